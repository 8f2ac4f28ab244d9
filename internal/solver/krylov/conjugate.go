package krylov

// The method of conjugate gradients (Hestenes and Stiefel, 1952), preconditioned
// by the matrix's diagonal.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// maxConjugateSteps is where conjugate gradients give up on a λ.
const maxConjugateSteps = 5000

var errSlow = errors.New("conjugate gradients did not converge")

// conjugateGradients solves M·x = b until the residual has shrunk by the factor
// tolerance. It returns cholesky.ErrPivot if it meets a direction in which M is not positive.
func conjugateGradients(ctx context.Context, times func([]float64) []float64, diagonal, b []float64, tolerance float64) ([]float64, error) {
	x := make([]float64, len(b))
	r := slices.Clone(b)         // the residual
	z := make([]float64, len(b)) // that, preconditioned
	p := make([]float64, len(b)) // the direction
	var rz, goal float64
	for step := range maxConjugateSteps {
		for i, d := range diagonal {
			z[i] = r[i] / d
		}
		previous := rz
		rz = kernel.Dot(r, z)
		if step == 0 {
			goal = tolerance * tolerance * rz
			previous = rz
		}
		if rz <= goal || ctx.Err() != nil {
			return x, ctx.Err()
		}
		kernel.Scale(p, rz/previous)
		kernel.Axpy(p, 1, z)
		q := times(p)
		curvature := kernel.Dot(p, q)
		if !(curvature > 0) {
			return x, cholesky.ErrPivot
		}
		kernel.Axpy(x, rz/curvature, p)
		kernel.Axpy(r, -rz/curvature, q)
	}
	return x, errSlow
}

// conjugate is conjugate gradients as a [normal.Method].
type conjugate struct{}

func (conjugate) Direct() bool { return false }

func (conjugate) Plan(context.Context, *normal.Equations) error { return nil }

func (conjugate) Inverse(_ context.Context, m normal.Matrix) (normal.Inverse, error) {
	return inverse{m}, nil
}

// RaisedInverse need raise nothing, since the iteration stays in M's range.
func (c conjugate) RaisedInverse(ctx context.Context, m normal.Matrix) (normal.Inverse, error) {
	return c.Inverse(ctx, m)
}

// Invert tests m's definiteness by solving once.
func (conjugate) Invert(ctx context.Context, m *csr.Matrix) (func(b []float64) []float64, error) {
	diagonal := make([]float64, m.Rows)
	for i := range diagonal {
		diagonal[i] = m.At(i, i)
	}
	_, err := conjugateGradients(ctx, m.MulVec, diagonal, normal.Irregular(m.Rows), finite.Epsilon)
	if errors.Is(err, cholesky.ErrPivot) {
		return nil, err
	}
	solve := func(b []float64) []float64 {
		x, err := conjugateGradients(context.Background(), m.MulVec, diagonal, b, finite.Epsilon)
		if err != nil {
			kernel.Scale(x, math.NaN()) // which the outer iteration then meets
		}
		return x
	}
	return solve, ctx.Err()
}

// inverse solves with M by conjugate gradients.
type inverse struct{ m normal.Matrix }

func (v inverse) Solve(ctx context.Context, tolerance float64, rhs ...[]float64) ([][]float64, error) {
	xs := make([][]float64, len(rhs))
	for k, b := range rhs {
		var err error
		xs[k], err = conjugateGradients(ctx, v.m.Times, v.m.Diagonal, b, tolerance)
		if errors.Is(err, errSlow) {
			err = fmt.Errorf("%w: %w in %d steps; solver sparse may", solver.PrecisionError(v.m.Asked), err, maxConjugateSteps)
		}
		if err != nil {
			return xs, err
		}
	}
	return xs, nil
}
