// Package sparse is the solver that makes a sparse Cholesky factorisation of
//
//	M = XᵀWX + Σ λₖPₖ
//
// for each λ. Package normal holds the equations; this one holds the factor, and
// what only a factor can give: exact traces, the determinant and the inverse.
//
// What depends on X alone:
//
//	reduction.go    setting up, for all the responses
//	plan.go         M's parts, and their order of elimination
//	cost.go         what the search will cost, and declining it
//	factor.go       the factor at one λ
//	traces.go       edf and its derivatives, without an inverse
//	determinant.go  the log determinant, for the likelihood
//	limit.go        its value at infinite λ, and the penalties' ranks
//
// What depends on y:
//
//	evaluate.go     the solver of one response
//	point.go        the sums at one λ
//	leverage.go     leave-one-out, by selected inversion
//	sharing.go      one factor for all the responses that ask for a λ
package sparse
