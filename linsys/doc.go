// Package linsys solves penalised least squares problems,
//
//	minimise  Σ wᵢ(yᵢ − a − zᵢᵀθ − xᵢᵀβ)² + Σ λₖ·βᵀPₖβ.
//
// [New] reduces the [Data] once. The [System] that it returns then gives, for
// any λ, the sums that criteria such as GCV are made of, with their exact
// derivatives in log λ, and the coefficients on demand. Package gcv chooses λ.
//
// For data with several responses, [Reduce] does the work that they share, and
// gives a System for each. [System.Covariance] is what standard errors come from.
package linsys

// The files:
//
//	settings.go     what to fit, and how
//	data.go         rows in memory, and streamed
//	series.go       a series to smooth
//	spline.go       its fit as a function
//	correlation.go  its noise, where that is not white
//	accumulator.go  rows that are pushed
//	matrices.go     sparse and matrix-free matrices
//	penalty.go      the penalties, and their checks
//	shape.go        coefficients on a grid, and their differences
//	problem.go      data and settings, checked against each other
//	choice.go       which solver runs, and which replaces it when digits run out
//	reduction.go    the work that all responses share
//	system.go       one response's reduced problem
//	inside.go       what only package gcv sees of it
//	covariance.go   what its standard errors come from
//	point.go        what it answers with
