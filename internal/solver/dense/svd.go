package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// The singular values of a = Q·B·Pᵀ are those of the bidiagonal B (Golub and Kahan,
// 1965). U is not formed: the rotations that diagonalise B are applied to Qᵀy, and
// the solution at one λ comes from B itself.

// svdSpectrum finds the spectrum of the square matrix a. It overwrites y, which has a
// column for each response.
func svdSpectrum(ctx context.Context, a, y kernel.Matrix) (spectrum, error) {
	a = a.Clone()
	unit := normalize(a, math.Sqrt(slices.Max(columnSquares(a))))
	d, e, q, p, err := kernel.Bidiagonalize(ctx, a)
	if err != nil {
		return spectrum{}, err
	}
	b := bidiagonal{d, e}

	q.ApplyTColumns(y)
	s2 := slices.Clone(d)
	var lapack gonum.Implementation
	work := make([]float64, 4*len(d))
	if !lapack.Dbdsqr(blas.Upper, len(d), 0, 0, y.Cols, s2, slices.Clone(e), nil, 1, nil, 1, y.Data, y.Stride, work) {
		return spectrum{}, errNoSpectrum
	}
	for i, s := range s2 {
		s2[i] = s * unit * s * unit
	}

	ridge := func(y []float64, lambda float64) []float64 {
		z := slices.Clone(y)
		q.ApplyT(z)
		b.damped(math.Sqrt(lambda)/unit, z).solve(z)
		p.Apply(z)
		kernel.Scale(z, 1/unit)
		return z
	}
	return spectrum{s2: s2, c: y, ridge: ridge}, nil
}
