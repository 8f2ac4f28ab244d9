// Package cholesky factorises symmetric matrices, dense and sparse, as UᵀSU with
// U upper triangular and S a diagonal of signs known beforehand.
//
// It can work in truncated power series: factorising M₀ + s·M₁ that way gives
// the derivatives of log|det| in s, which are traces of powers of M₀⁻¹M₁,
// without forming any inverse. With k terms that costs k(k+1)/2 plain factorisations.
//
// A sparse matrix takes three steps: [Analyze] once for its pattern,
// [Factor.Factorize] for each set of values, and [Factor.Solve].
//
//	analysis.go    the fronts' rows, and where each entry goes
//	supernodes.go  grouping the pivots into fronts
//	schedule.go    sharing the fronts among the cores
//	factor.go      the multifrontal factorisation
//	assembly.go    adding fronts into each other
//	block*.go      its inner loops
//	front.go       its dense step, which also serves a dense matrix
//	series.go      arithmetic in power series
//	solve.go       substitution
//	inverse.go     the inverse, where the factor has entries
//	quadratic.go   xᵀM⁻¹x for a sparse x
package cholesky
