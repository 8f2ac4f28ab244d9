package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// gramSpectrum finds the spectrum of a, which is square or wide, from
// aaᵀ = Q·T·Qᵀ with T tridiagonal. No singular vector is formed.
func gramSpectrum(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix, y []float64) (spectrum, error) {
	k := kernel.New(a.Rows, a.Rows)
	if err := addGram(ctx, m, k, a, true); err != nil {
		return spectrum{}, err
	}
	var largest float64
	for i := range k.Rows {
		largest = max(largest, k.At(i, i))
	}
	unit := normalize(k, largest)
	d, e, q, err := kernel.Tridiagonalize(ctx, k)
	if err != nil {
		return spectrum{}, err
	}
	g := slices.Clone(y)
	q.ApplyT(g)

	sp := spectrum{s2: slices.Clone(d), c: slices.Clone(g)}
	if !kernel.Diagonalize(sp.s2, e, sp.c) {
		return spectrum{}, errNoSpectrum
	}
	for i, s2 := range sp.s2 {
		sp.s2[i] = max(0, s2) * unit
	}

	// z = aᵀ(aaᵀ + λI)⁻¹y
	sp.ridge = func(lambda float64) []float64 {
		diagonal, below := bidiagonalRoot(d, e, min(lambda/unit, math.MaxFloat64))
		x := slices.Clone(g)
		for i := range x {
			if x[i] /= diagonal[i]; i < len(below) {
				x[i+1] -= below[i] * x[i]
			}
		}
		solveBidiagonal(diagonal, below, x)
		q.Apply(x)
		kernel.Scale(x, 1/unit)
		return a.MulVecT(x)
	}
	return sp, nil
}

// normalize divides m by a power of two near size, which it returns, so that
// squaring m's elements neither overflows nor underflows.
func normalize(m kernel.Matrix, size float64) float64 {
	_, exponent := math.Frexp(size)
	unit := math.Ldexp(1, exponent)
	for i := range m.Rows {
		kernel.Scale(m.Row(i), 1/unit)
	}
	return unit
}

// bidiagonalRoot returns the lower Cholesky factor of T + σI, for the tridiagonal
// T of about unit size. It raises σ from `least` until the factor exists.
func bidiagonalRoot(d, e []float64, least float64) (diagonal, below []float64) {
	diagonal, below = make([]float64, len(d)), make([]float64, len(e))
	for sigma := least; ; sigma = max(2*sigma, finite.Epsilon) {
		pivot := d[0] + sigma
		for i := 0; pivot > 0; i++ {
			if diagonal[i] = math.Sqrt(pivot); i == len(e) {
				return diagonal, below
			}
			below[i] = e[i] / diagonal[i]
			pivot = d[i+1] + sigma - below[i]*below[i]
		}
		if math.IsInf(sigma, 1) { // T holds a NaN, which the caller will meet
			return diagonal, below
		}
	}
}
