// Package normal holds what the sparse and the iterative solver share: the normal
// equations
//
//	M·β = Xᵀy,   M = XᵀX + Σ λₖPₖ,
//
// of a problem whose X is sparse or known only by its products. Here X and y are
// weighted: each row has been multiplied by √w, and X ends in the intercept's
// column. Each solver brings its own [Method] of solving with M.
//
// What depends on X alone:
//
//	method.go     what a solver must bring
//	equations.go  setting up, and where each λ matters
//	rows.go       the weighted rows, as they are read
//	design.go     X, scaled and with its intercept
//	penalty.go    products with a penalty
//	dependent.go  dropping the columns that others span
//	matrix.go     M at one λ
//	probes.go     random vectors, and the traces that they estimate
//
// What depends on y:
//
//	response.go   one response, and the checks on its sums
//	fit.go        solving for it, with iterative refinement
//	slopes.go     the fit's derivatives in log λ
package normal
