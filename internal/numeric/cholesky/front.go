// Package cholesky factorises symmetric matrices, dense and sparse, as UᵀSU with
// U upper triangular and S a diagonal of signs known beforehand.
//
// It can work in truncated power series: factorising M₀ + s·M₁ that way gives
// the derivatives of log|det| in s, which are traces of powers of M₀⁻¹M₁,
// without forming any inverse. With k terms that costs k(k+1)/2 plain factorisations.
package cholesky

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// ErrPivot reports a pivot that is zero or has the wrong sign.
var ErrPivot = errors.New("the matrix is not positive definite")

// Series holds the coefficients of 1, s, s² and s³.
type Series [4]float64

// A front is a dense symmetric matrix of series, in its upper triangle. Term k of
// row i is row i·terms+k of the storage.
type front struct {
	data                []float64
	size, stride, terms int
	signs               []float64 // of the pivots
	logDet              Series
	workers             int
	left, right         kernel.Panels
}

func (f *front) row(i, term int) []float64 {
	return f.data[(i*f.terms+term)*f.stride:][:f.size]
}

// block returns one term of rows [lo, hi), from column `from` on.
func (f *front) block(lo, hi, from, term int) kernel.Matrix {
	stride := f.terms * f.stride
	return kernel.Matrix{Rows: hi - lo, Cols: f.size - from, Stride: stride, Data: f.data[lo*stride+term*f.stride+from:]}
}

// eliminate turns rows [lo, hi) into rows of U. It leaves later rows alone.
func (f *front) eliminate(ctx context.Context, lo, hi int) error {
	const narrow = 8
	if hi-lo <= narrow {
		for i := lo; i < hi; i++ {
			if !f.pivot(lo, i) {
				return ErrPivot
			}
		}
		return nil
	}
	middle := lo + (hi-lo+narrow)/(2*narrow)*narrow
	if err := cmp.Or(ctx.Err(), f.eliminate(ctx, lo, middle)); err != nil {
		return err
	}
	f.update(lo, middle, hi)
	return f.eliminate(ctx, middle, hi)
}

// pivot takes the finished rows [lo, i) from row i, and divides it by the root
// of its pivot.
func (f *front) pivot(lo, i int) bool {
	var weights [8]float64
	for a := 0; a < f.terms && lo < i; a++ {
		for j := lo; j < i; j++ {
			weights[j-lo] = -f.signs[j] * f.row(j, a)[i]
		}
		for k := a; k < f.terms; k++ {
			kernel.Combine(f.row(i, k)[i:], weights[:i-lo], f.block(lo, i, i, k-a))
		}
	}
	d := f.row(i, 0)[i]
	if !(d*f.signs[i] > 0) || math.IsInf(d, 0) {
		return false
	}

	// The pivot is d·(1 + x₁s + x₂s² + x₃s³).
	var x Series
	for k := 1; k < f.terms; k++ {
		x[k] = f.row(i, k)[i] / d
	}
	f.logDet[0] += math.Log(math.Abs(d))
	f.logDet[1] += x[1]
	f.logDet[2] += x[2] - x[1]*x[1]/2
	f.logDet[3] += x[3] - x[1]*x[2] + x[1]*x[1]*x[1]/3

	scale := f.signs[i] / math.Sqrt(math.Abs(d))
	inverseRoot := Series{1, -x[1] / 2, -x[2]/2 + 0.375*x[1]*x[1], -x[3]/2 + 0.75*x[1]*x[2] - 0.3125*x[1]*x[1]*x[1]}
	for k := f.terms - 1; k >= 0; k-- {
		row := f.row(i, k)[i:]
		kernel.Scale(row, scale)
		for a := range k {
			weights[a] = scale * inverseRoot[k-a]
		}
		kernel.Combine(row, weights[:k], kernel.Matrix{Stride: f.stride, Data: f.data[i*f.terms*f.stride+i:]})
	}
	return true
}

// update takes the finished rows [lo, middle) from rows [middle, hi).
//
// Term k loses Σ UₐᵀS·Uₖ₋ₐ. With the terms packed in rising order on the left and
// in falling order on the right, that sum is a single product.
func (f *front) update(lo, middle, hi int) {
	for width := kernel.Depth() / f.terms; lo < middle && middle < hi; lo += width {
		width = min(width, middle-lo)
		f.left.Reset(f.terms*width, hi-middle)
		f.right.Reset(f.terms*width, f.size-middle)
		for j := range width {
			for k := range f.terms {
				row := f.row(lo+j, k)[middle:]
				f.left.SetStep(k*width+j, f.signs[lo+j], row)
				f.right.SetStep((f.terms-1-k)*width+j, 1, row)
			}
		}
		for k := range f.terms {
			left := kernel.Span{Panels: &f.left, Depth: (k + 1) * width}
			right := kernel.Span{Panels: &f.right, From: (f.terms - 1 - k) * width}
			kernel.AddUpper(f.block(middle, hi, middle, k), -1, left, right, f.workers)
		}
	}
}

// Dense replaces the positive definite matrix in a's upper triangle by its
// Cholesky factor, with zeros below.
func Dense(ctx context.Context, a kernel.Matrix) error {
	f := front{data: a.Data, size: a.Rows, stride: a.Stride, terms: 1, signs: make([]float64, a.Rows), workers: parallel.Workers()}
	for i := range f.signs {
		f.signs[i] = 1
	}
	err := f.eliminate(ctx, 0, a.Rows)
	for i := range a.Rows {
		clear(a.Row(i)[:i])
	}
	return err
}
