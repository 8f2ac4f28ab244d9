// Package series smooths a series in time proportional to its length.
//
// The Whittaker smoother and the smoothing spline are both the mean of a state that
// moves at random from knot to knot, given readings of it with noise. One Kalman
// filter serves both, with white or AR(1) noise. It never adds λ times the penalty
// to the weights, so it keeps its digits at any λ, where the normal equations lose
// the data as λ·4^order nears 1e16.
//
//	points.go       the series as it was given, and its checks
//	knots.go        the same in order of x, with ties merged
//	dynamics.go     how the state moves: the two smoothers' models
//	noise.go        how the readings' noise is correlated
//	model.go        both laid out in segments that are filtered side by side
//	filter.go       the filter's steps, forward and back
//	run.go          the filter over the whole series, and its sums
//	smoother.go     past and future together, at each knot
//	banded.go       the solver, and what it says of itself
//	sums.go         the sums that criteria need, and their rounding
//	press.go        the leave-one-out error
//	fit.go          fitted values, their variances, and the spline's pieces
//	correlation.go  a test of whether the noise is white
package series
