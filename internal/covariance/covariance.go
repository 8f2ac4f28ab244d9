// Package covariance holds C = (AᵀWA + ΣλₖPₖ)⁻¹, where A is the design with its
// intercept. Times the residual variance, that is the covariance of the
// coefficients when the penalty is read as a prior (Wahba, 1983).
//
// C is in the data's units. It has a row for each coefficient and a last one for
// the intercept, which is zero if there is none. A solver gives it in a form that
// is no larger than the solver's own factors, and a saved model keeps that form.
//
//	covariance.go  the interface
//	stored.go      a matrix as JSON
//	lists.go       numbers in it
//	many.go        the matrices of many responses
//
// The dense solvers' form:
//
//	frame.go       its equations, and the part that does not depend on λ
//	family.go      passing vectors through that part
//	dense.go       the matrix at one λ
//	diagonal.go    its diagonal
//	posed.go       what a wide problem stores in place of a large triangle
//	arrays.go      the matrices in it
//
// The sparse solver's:
//
//	sparse.go      the matrix that it factorises
package covariance

import (
	"context"

	"gonum.org/v1/gonum/mat"
)

// A Matrix is C in one of its forms. Its methods may be called from several goroutines.
type Matrix interface {
	// Diagonal returns C's.
	Diagonal(ctx context.Context) ([]float64, error)

	// Quadratic returns aᵀCa for each a = [row of x, 1]. x has a column for each
	// coefficient. If it is a mat.NonZeroDoer, only its nonzeros are read.
	Quadratic(ctx context.Context, x mat.Matrix) ([]float64, error)

	// Stored returns what a saved model keeps.
	Stored() Stored
}
