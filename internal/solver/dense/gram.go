package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// The squared singular values of a are the eigenvalues of aaᵀ = Q·T·Qᵀ, with T
// tridiagonal. No eigenvector is formed: the rotations that diagonalise T are
// applied to Qᵀy, and the solution at one λ comes from T itself, as
//
//	z = aᵀ(aaᵀ + λI)⁻¹y = aᵀ·Q·(T + λI)⁻¹·Qᵀy.

// gramSpectrum finds the spectrum of a, which is square or wide. It overwrites y, which
// has a column for each response.
func gramSpectrum(ctx context.Context, m *kernel.Multiplier, a, y kernel.Matrix) (spectrum, error) {
	gram, err := outerGram(ctx, m, a)
	if err != nil {
		return spectrum{}, err
	}
	return spectrumFromGram(ctx, gram, y, a.MulVecT)
}

// spectrumFromGram is gramSpectrum, given the upper triangle of aaᵀ, which it
// overwrites, and the product with aᵀ.
func spectrumFromGram(ctx context.Context, gram, y kernel.Matrix, mulVecT func([]float64) []float64) (spectrum, error) {
	var largest float64
	for i := range gram.Rows {
		largest = max(largest, gram.At(i, i))
	}
	unit := normalize(gram, largest)
	d, e, q, err := kernel.Tridiagonalize(ctx, gram)
	if err != nil {
		return spectrum{}, err
	}

	s2 := slices.Clone(d)
	q.ApplyTColumns(y)
	if !kernel.DiagonalizeColumns(s2, e, y) {
		return spectrum{}, errNoSpectrum
	}
	for i, eigenvalue := range s2 {
		s2[i] = max(0, eigenvalue) * unit
	}

	ridge := func(y []float64, lambda float64) []float64 {
		x := slices.Clone(y)
		q.ApplyT(x)
		root := shiftedRoot(d, e, min(lambda/unit, math.MaxFloat64))
		root.solveT(x)
		root.solve(x)
		q.Apply(x)
		kernel.Scale(x, 1/unit)
		return mulVecT(x)
	}
	return spectrum{s2: s2, c: y, ridge: ridge}, nil
}

// shiftedRoot returns the Cholesky factor of T + σI, where T is of about unit size,
// with diagonal d and off-diagonal e. Rounding can leave T a little indefinite, so σ
// is raised from least until the factor exists.
func shiftedRoot(d, e []float64, least float64) bidiagonal {
	root := newBidiagonal(len(d))
	sigma := least
	for !root.factorize(d, e, sigma) && finite.Is(sigma) { // only a NaN in T fails at every σ
		sigma = max(2*sigma, finite.Epsilon)
	}
	return root
}
