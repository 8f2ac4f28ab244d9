package cholesky

// The dense factorisation is recursive (Gustavson, 1997): eliminate the upper half
// of the rows, take them from the lower half in one matrix product, and go on with
// that. Nearly all the arithmetic is then in large products. Row i of U is
//
//	Uᵢ = sᵢ·(Aᵢ − Σ sⱼ·Uⱼᵢ·Uⱼ) / √|pivot|,   summed over j < i,
//
// where every number is a power series and every product is truncated.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// ErrPivot reports a pivot that is zero or has the wrong sign.
var ErrPivot = errors.New("the matrix is not positive definite")

// A front is a dense symmetric matrix of series, in its upper triangle. Term k of
// row i is row i·terms+k of the storage.
type front struct {
	data                []float64
	size, stride, terms int
	padded              bool      // with tileSide rows and columns past its size, which may be overwritten
	signs               []float64 // of the pivots
	logDet              Series    // of the pivots so far
	workers             int
	left, right         kernel.Panels
}

func (f *front) row(i, term int) []float64 {
	return f.data[(i*f.terms+term)*f.stride:][:f.size]
}

// block returns one term of rows [lo, hi), from column `from` on.
func (f *front) block(lo, hi, from, term int) kernel.Matrix {
	stride := f.terms * f.stride
	return kernel.Matrix{
		Rows:   hi - lo,
		Cols:   f.size - from,
		Stride: stride,
		Data:   f.data[lo*stride+term*f.stride+from:],
	}
}

// tileSide is a multiple of the side of every kernel's tile. A product's ragged edges are slow.
const tileSide = 8

func wholeTiles(length int) int { return (length + tileSide - 1) / tileSide * tileSide }

// fewRows are eliminated one at a time, since a product would not repay its packing.
const fewRows = 8

// eliminate turns rows [lo, hi) into rows of U. It leaves later rows alone.
func (f *front) eliminate(ctx context.Context, lo, hi int) error {
	if hi-lo <= fewRows {
		for i := lo; i < hi; i++ {
			f.subtractRows(lo, i)
			if !f.divideRow(i) {
				return ErrPivot
			}
		}
		return nil
	}
	middle := hi - (hi-lo+tileSide)/(2*tileSide)*tileSide // so that the rows that are updated fill whole tiles
	if err := cmp.Or(ctx.Err(), f.eliminate(ctx, lo, middle)); err != nil {
		return err
	}
	f.update(lo, middle, hi)
	return f.eliminate(ctx, middle, hi)
}

// subtractRows takes the few finished rows [lo, i) from row i.
func (f *front) subtractRows(lo, i int) {
	if lo == i {
		return
	}
	var weights [fewRows]float64
	for a := range f.terms {
		for j := lo; j < i; j++ {
			weights[j-lo] = -f.signs[j] * f.row(j, a)[i]
		}
		for k := a; k < f.terms; k++ {
			kernel.Combine(f.row(i, k)[i:], weights[:i-lo], f.block(lo, i, i, k-a))
		}
	}
}

// divideRow divides row i by the root of its pivot, and reports whether that has the right sign.
func (f *front) divideRow(i int) bool {
	d := f.row(i, 0)[i]
	if !(d*f.signs[i] > 0) || math.IsInf(d, 0) {
		return false
	}
	var x Series // the pivot is d·(1 + x₁s + x₂s² + x₃s³)
	for k := 1; k < f.terms; k++ {
		x[k] = f.row(i, k)[i] / d
	}
	f.logDet.add(x.logarithm())
	f.logDet[0] += math.Log(math.Abs(d))

	// Each term needs the lower ones as they were, so the highest goes first.
	scale := f.signs[i] / math.Sqrt(math.Abs(d))
	inverseRoot := x.inverseRoot()
	terms := kernel.Matrix{Stride: f.stride, Data: f.data[i*f.terms*f.stride+i:]}
	var weights Series
	for k := f.terms - 1; k >= 0; k-- {
		row := f.row(i, k)[i:]
		kernel.Scale(row, scale)
		for a := range k {
			weights[a] = scale * inverseRoot[k-a]
		}
		kernel.Combine(row, weights[:k], terms)
	}
	return true
}

// update takes the finished rows [lo, middle) from rows [middle, hi).
//
// Term k loses Σ UₐᵀS·Uₖ₋ₐ. With the terms packed in rising order on the left and
// in falling order on the right, that sum is a single product.
func (f *front) update(lo, middle, hi int) {
	if middle == hi {
		return
	}
	cols := f.size - middle
	if f.padded {
		cols = wholeTiles(cols)
	}
	stride := f.terms * f.stride
	target := kernel.Matrix{Rows: hi - middle, Cols: cols, Stride: stride}

	most := kernel.Depth() / f.terms
	for lo < middle {
		pieces := (middle - lo + most - 1) / most
		count := (middle - lo) / pieces // evenly, since a shallow product is slow
		f.left.Reset(f.terms*count, hi-middle)
		f.right.Reset(f.terms*count, cols)
		for j := range count {
			for k := range f.terms {
				row := f.data[(lo+j)*stride+k*f.stride+middle:][:cols]
				f.left.SetStep(k*count+j, f.signs[lo+j], row)
				f.right.SetStep((f.terms-1-k)*count+j, 1, row)
			}
		}
		for k := range f.terms {
			left := kernel.Span{Panels: &f.left, Depth: (k + 1) * count}
			right := kernel.Span{Panels: &f.right, From: (f.terms - 1 - k) * count}
			target.Data = f.data[middle*stride+k*f.stride+middle:]
			kernel.AddUpper(target, -1, left, right, f.workers)
		}
		lo += count
	}
}

// Dense replaces the positive definite matrix in a's upper triangle by its
// Cholesky factor, with zeros below.
func Dense(ctx context.Context, a kernel.Matrix) error {
	f := front{
		data:    a.Data,
		size:    a.Rows,
		stride:  a.Stride,
		terms:   1,
		signs:   slices.Repeat([]float64{1}, a.Rows),
		workers: parallel.Workers(),
	}
	defer f.left.Release()
	defer f.right.Release()
	err := f.eliminate(ctx, 0, a.Rows)
	for i := range a.Rows {
		clear(a.Row(i)[:i])
	}
	return err
}
