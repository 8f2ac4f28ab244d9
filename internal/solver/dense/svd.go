package dense

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// svdSpectrum finds the spectrum of the square matrix a from a = Q·B·Pᵀ with B
// bidiagonal. It forms Vᵀ only if vectors is set, and never U.
func svdSpectrum(ctx context.Context, a kernel.Matrix, y []float64, vectors bool) (spectrum, error) {
	a = a.Clone()
	unit := normalize(a, math.Sqrt(slices.Max(columnSquares(a))))
	d, e, q, p, err := kernel.Bidiagonalize(ctx, a)
	if err != nil {
		return spectrum{}, err
	}
	g := slices.Clone(y)
	q.ApplyT(g)
	sp := spectrum{s2: slices.Clone(d), c: slices.Clone(g)}
	if vectors {
		sp.vt = kernel.Identity(a.Rows)
	}
	var lapack gonum.Implementation
	if !lapack.Dbdsqr(blas.Upper, len(d), sp.vt.Cols, 0, 1, sp.s2, slices.Clone(e), sp.vt.Data, max(1, sp.vt.Stride), nil, 1, sp.c, 1, make([]float64, 4*len(d))) {
		return spectrum{}, errNoSpectrum
	}
	for i, s := range sp.s2 {
		if sp.s2[i] = s * unit * s * unit; vectors {
			p.Apply(sp.vt.Row(i))
		}
	}
	sp.ridge = func(lambda float64) []float64 {
		z := dampedSolve(d, e, g, math.Sqrt(lambda)/unit)
		p.Apply(z)
		kernel.Scale(z, 1/unit)
		return z
	}
	return sp, nil
}

var errNoSpectrum = fmt.Errorf("%w: its singular values did not converge", solver.ErrPrecision)

// dampedSolve minimises ‖Bz − g‖² + μ²‖z‖² for the upper bidiagonal B, by
// rotating μI into it (Eldén, 1977).
func dampedSolve(d, e, g []float64, mu float64) []float64 {
	z, diagonal, above := make([]float64, len(d)), make([]float64, len(d)), make([]float64, len(d))
	damping, spill := mu, 0.0 // the row being rotated away: its one element and its right-hand side
	for i := range d {
		diagonal[i] = math.Hypot(d[i], damping)
		cos, sin := d[i]/diagonal[i], damping/diagonal[i]
		z[i], spill = cos*g[i]+sin*spill, cos*spill-sin*g[i]
		if i < len(e) {
			above[i], damping = cos*e[i], math.Hypot(mu, sin*e[i])
			spill *= -sin * e[i] / damping
		}
	}
	solveBidiagonal(diagonal, above, z)
	return z
}

// solveBidiagonal replaces x by B⁻¹x for the upper bidiagonal B.
func solveBidiagonal(diagonal, above, x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		if x[i] /= diagonal[i]; i > 0 {
			x[i-1] -= above[i-1] * x[i]
		}
	}
}
