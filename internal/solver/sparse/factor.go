package sparse

import (
	"context"
	"errors"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A factor is the sparse Cholesky factor of M, which is computed again in the same
// space for each λ. It is a [normal.Method], and the [normal.Inverse] at the last λ.
type factor struct {
	memory  solver.MemoryLimit
	budget  float64
	inverts bool // so that memory must be found for the inverse too

	penalties []*csr.Matrix // their parts of M
	auxiliary []int         // how many unknowns of its own each penalty has
	order     []int

	numeric *cholesky.Factor
	count   int // of factorisations
}

func (f *factor) Direct() bool { return true }

// Invert gives m a factor of its own.
func (f *factor) Invert(ctx context.Context, m *csr.Matrix) (func(b []float64) []float64, error) {
	order, err := ordering.BestWithin(ctx, m, f.allow)
	if err != nil {
		return nil, err
	}
	analysis, err := cholesky.Analyze([]*csr.Matrix{m}, order, m.Rows, f.afford)
	if err != nil {
		return nil, err
	}
	own := analysis.NewFactor()
	_, err = own.Factorize(ctx, []float64{1}, nil, 1)
	return func(b []float64) []float64 { return own.Solve(b)[0] }, err
}

func (f *factor) Inverse(ctx context.Context, m normal.Matrix) (normal.Inverse, error) {
	_, err := f.factorize(ctx, m.Lambdas, raising{})
	return f, err
}

// RaisedInverse raises the diagonal by the least share that lets the factorisation end.
func (f *factor) RaisedInverse(ctx context.Context, m normal.Matrix) (normal.Inverse, error) {
	const (
		leastRaise = 1e-13 // a few hundred roundings
		mostRaise  = 1e-6  // a matrix that needs more is indefinite, and not merely singular
	)
	for raise := leastRaise; ; raise *= 100 {
		_, err := f.factorize(ctx, m.Lambdas, raising{penalized: raise, unpenalized: raise})
		if !errors.Is(err, cholesky.ErrPivot) {
			return f, err
		}
		if raise > mostRaise {
			return nil, solver.PrecisionError(m.Lambdas)
		}
	}
}

// factorize makes a plain factorisation, and returns the log determinant.
func (f *factor) factorize(ctx context.Context, lambdas []float64, raise raising) (float64, error) {
	f.count++
	series, err := f.numeric.Factorize(ctx, partWeights(lambdas, raise), nil, 1)
	return series[0], err
}

func (f *factor) Solve(ctx context.Context, _ float64, rhs ...[]float64) ([][]float64, error) {
	return f.numeric.Solve(rhs...), ctx.Err()
}
