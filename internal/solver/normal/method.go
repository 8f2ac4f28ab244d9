package normal

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// A Method is a way to solve with M. Where it finds a matrix not to be positive
// definite, it returns cholesky.ErrPivot.
type Method interface {
	// Direct reports whether the method factorises M. If it does not, it needs only
	// products, and a matrix-free X or penalty stays so.
	Direct() bool

	// Invert returns a function that solves with m, a symmetric matrix of a
	// penalty's own whose diagonal is positive.
	Invert(ctx context.Context, m *csr.Matrix) (func(b []float64) []float64, error)

	// Plan prepares for e's design. It is called again whenever columns are dropped.
	Plan(ctx context.Context, e *Equations) error

	// Inverse returns a way to solve with m. It serves until the next is asked for.
	Inverse(ctx context.Context, m Matrix) (Inverse, error)

	// RaisedInverse is Inverse for an m that may be singular. To succeed it may
	// raise m's diagonal by a little more than rounding.
	RaisedInverse(ctx context.Context, m Matrix) (Inverse, error)
}

// An Inverse solves with M at one λ. Unless the problem is matrix-free, several
// goroutines may use it at once.
type Inverse interface {
	// Solve returns M⁻¹b for each b. An iteration stops when the residual has shrunk
	// by the factor tolerance; if it fails, it returns what it has with the error.
	Solve(ctx context.Context, tolerance float64, rhs ...[]float64) ([][]float64, error)
}
