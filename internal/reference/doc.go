// Package reference solves small penalised least squares problems by brute force,
// for tests. It shares no code with the solvers: it forms the hat matrix
//
//	H = X·M⁻¹·XᵀW,   M = XᵀWX + Σ λₖLₖᵀLₖ,
//
// in arithmetic so long that rounding does not show.
//
//	reference.go     the problem, and what its hat matrix gives
//	variance.go      the inverse of M
//	series.go        a series, with its spline and its correlated noise
//	number.go        the long arithmetic
//	differences.go   the penalty of a series, from its definition
package reference
