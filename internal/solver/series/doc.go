// Package series smooths a series in time proportional to its length, with a
// Kalman filter.
//
//	points.go  the series as it was given, and its checks
//	knots.go   the same in order of x, with ties merged
//	banded.go  the solver: what it says of itself, and its sums
//	fit.go     the fitted values
//	filter.go  the model, and the filter's two steps
//	steady.go  the filter where only its mean still moves
//	run.go     the filter over a whole series, and the way back
package series
