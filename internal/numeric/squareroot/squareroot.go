// Package squareroot factorises a symmetric matrix that may be singular.
package squareroot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// RankTolerance is the share of a's first pivot under which a later one is rounding.
func RankTolerance(a kernel.Matrix) float64 {
	return 8 * finite.Epsilon * float64(max(a.Rows, a.Cols))
}

// Semidefinite returns L of full row rank with LᵀL = p, by Cholesky's method with
// pivoting (Higham, 1990). It overwrites p.
//
// The method stops at a negative pivot as it does at zero. To tell them apart, misfit
// is the largest element of p − LᵀL, with p scaled to a unit diagonal. It may be NaN.
func Semidefinite(m *kernel.Multiplier, p kernel.Matrix) (l kernel.Matrix, misfit float64) {
	n := p.Rows
	scale, ok := toUnitDiagonal(p)
	if !ok {
		return kernel.New(0, n), math.Inf(1)
	}
	u := p.Clone()
	order := make([]int, n)
	var lapack gonum.Implementation
	rank, _ := lapack.Dpstrf(blas.Upper, n, u.Data, u.Stride, order, RankTolerance(p), make([]float64, 2*n))
	l = kernel.New(rank, n)
	for i := range rank {
		for k := i; k < n; k++ {
			l.Set(i, order[k], u.At(i, k))
		}
	}

	m.Add(p, -1, kernel.Columns(l), kernel.Columns(l))
	for _, left := range p.Data {
		misfit = max(misfit, math.Abs(left))
	}
	for i := range rank {
		floats.Mul(l.Row(i), scale)
	}
	return l, misfit
}

// toUnitDiagonal divides p's rows and columns by the factors that it returns. It
// fails at a zero on the diagonal of a row that is not zero, which makes p indefinite.
func toUnitDiagonal(p kernel.Matrix) (scale []float64, ok bool) {
	scale = slices.Repeat([]float64{1}, p.Rows)
	for j := range scale {
		switch {
		case p.At(j, j) != 0:
			scale[j] = math.Sqrt(math.Abs(p.At(j, j)))
		case floats.Norm(p.Row(j), 1) != 0:
			return nil, false
		}
	}
	for i := range p.Rows {
		for j, v := range p.Row(i) {
			p.Set(i, j, v/scale[i]/scale[j])
		}
	}
	return scale, true
}
