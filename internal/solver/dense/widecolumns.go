package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// wideColumns is the matrix B of wide.go, with a row for each of X's of positive weight:
//
//	B[k, j] = √wₖ·(X[rows[k], j] − shift[j])·scale[j].
//
// It is the kernel's source of B's rows. A block of columns is measured when it is
// packed, so that X comes from memory only once. Its shift and scale are known after that.
type wideColumns struct {
	*solver.Problem
	x      kernel.Matrix
	rows   []int
	roots  []float64 // √w, for each of rows
	weight float64   // Σw
	pivot  int       // the row of X with the most weight

	means, deviations []float64
	shift             []float64 // the means, or zeros if there is no intercept
	scale             []float64 // nil unless the columns are standardised
}

// rowsTogether is how many rows of a block are made at once. They stay in the first-level cache.
const rowsTogether = 8

// A blockScratch holds that many.
type blockScratch [rowsTogether * kernel.LongestSpan]float64

func (s *blockScratch) matrix(rows, cols int) kernel.Matrix {
	return kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: s[:]}
}

func newWideColumns(p *solver.Problem, x kernel.Matrix, weight float64) *wideColumns {
	b := &wideColumns{Problem: p, x: x, weight: weight}
	_, b.rows = positiveRows(*p.InMemory, x.Rows)
	for _, i := range b.rows {
		b.roots = append(b.roots, math.Sqrt(solver.WeightAt(p.InMemory.Weights, i)))
	}
	b.pivot = b.rows[floats.MaxIdx(b.roots)]
	b.means = make([]float64, x.Cols)
	b.deviations = make([]float64, x.Cols)
	b.shift = b.means
	if p.NoIntercept {
		b.shift = make([]float64, x.Cols)
	}
	if p.Standardize {
		b.scale = make([]float64, x.Cols)
	}
	return b
}

func (b *wideColumns) Dims() (lanes, depth int) { return len(b.rows), b.x.Cols }

func (b *wideColumns) Reads(lo, hi int) kernel.Matrix { return b.x.Slice(0, b.x.Rows, lo, hi) }

func (b *wideColumns) Pack(p *kernel.Panels, lo, hi int) {
	var scratch blockScratch
	b.measure(lo, hi, &scratch)
	for first := 0; first < len(b.rows); first += rowsTogether {
		made := scratch.matrix(min(rowsTogether, len(b.rows)-first), hi-lo)
		for k := range made.Rows {
			b.row(made.Row(k), first+k, lo)
		}
		p.SetRows(first, made)
	}
}

// row sets dst to row k of B, from column lo on.
func (b *wideColumns) row(dst []float64, k, lo int) {
	kernel.Affine(dst, b.roots[k], b.x.Row(b.rows[k])[lo:], b.shift[lo:])
	if b.scale != nil {
		floats.Mul(dst, b.scale[lo:lo+len(dst)])
	}
}

// measure finds the means, deviations and scales of columns [lo, hi), from the sums of
// their differences from the pivot row. A constant column's are exactly zero. The
// pivot is at most √n deviations from the mean, which bounds the cancellation.
func (b *wideColumns) measure(lo, hi int, scratch *blockScratch) {
	pivot := b.x.Row(b.pivot)[lo:hi]
	sums := b.means[lo:hi]
	squares := b.deviations[lo:hi]
	for first := 0; first < len(b.rows); first += rowsTogether {
		made := scratch.matrix(min(rowsTogether, len(b.rows)-first), hi-lo)
		roots := b.roots[first : first+made.Rows]
		for k, root := range roots {
			kernel.Affine(made.Row(k), root, b.x.Row(b.rows[first+k])[lo:], pivot)
			kernel.AddSquares(squares, made.Row(k))
		}
		kernel.Combine(sums, roots, made)
	}
	for j := lo; j < hi; j++ {
		offset := sums[j-lo] / b.weight
		variance := squares[j-lo]/b.weight - offset*offset
		b.means[j] = pivot[j-lo] + offset
		b.deviations[j] = math.Sqrt(max(variance, 0))
		if b.scale != nil {
			b.scale[j] = solver.InverseDeviation(b.deviations[j], b.means[j])
		}
	}
}

// statistics returns what centre would, before standardising, but for the matrix itself.
func (b *wideColumns) statistics(n int) *centred {
	c := &centred{
		Matrix:     kernel.Matrix{Cols: b.x.Cols},
		n:          n,
		weight:     b.weight,
		means:      slices.Clone(b.means),
		deviations: b.deviations,
		sizes:      scaled(b.deviations, math.Sqrt(b.weight)),
		tooSmall:   make([]bool, b.x.Cols),
	}
	for j, size := range c.sizes {
		c.tooSmall[j] = underflows(size, c.means[j])
	}
	if b.NoIntercept {
		c.sizes = c.rawSizes(b.x.Cols)
	}
	return c
}

// mulVecT returns Bᵀx.
func (b *wideColumns) mulVecT(x []float64) []float64 {
	const stripCols = 1024 // the sums, the shift and a row stay in the first-level cache
	product := make([]float64, b.x.Cols)
	parallel.Ranges(b.x.Cols, stripCols, parallel.Workers(), func(_, lo, hi int) {
		row := make([]float64, hi-lo)
		for k, v := range x {
			b.row(row, k, lo)
			kernel.Axpy(product[lo:hi], v, row)
		}
	})
	return product
}

// firstColumn returns a copy of x's.
func firstColumn(x mat.Matrix) mat.Matrix {
	column := mat.Col(nil, 0, x)
	return mat.NewDense(len(column), 1, column)
}
