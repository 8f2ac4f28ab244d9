package sparse

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// maxConjugateSteps is where conjugate gradients give up on a λ.
const maxConjugateSteps = 5000

var errSlow = errors.New("conjugate gradients did not converge")

// conjugateGradients solves M·x = b, preconditioned by M's diagonal, until the
// residual has shrunk by the factor tol. It returns cholesky.ErrPivot if it meets
// a direction in which M is not positive.
func conjugateGradients(ctx context.Context, times func([]float64) []float64, diagonal, b []float64, tol float64) ([]float64, error) {
	x, r, z, p := make([]float64, len(b)), slices.Clone(b), make([]float64, len(b)), make([]float64, len(b))
	var rz, goal float64
	for step := range maxConjugateSteps {
		for i, d := range diagonal {
			z[i] = r[i] / d
		}
		previous := rz
		if rz = kernel.Dot(r, z); step == 0 {
			goal, previous = tol*tol*rz, rz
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
