package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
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
	x       kernel.Matrix
	rows    []int
	roots   []float64 // √w, for each of rows
	weights []float64 // for each of X's rows
	weight  float64   // Σw
	pivot   int       // the row of X with the most weight

	means, deviations []float64
	shift             []float64 // the means, or zeros if there is no intercept
	scale             []float64 // nil unless the columns are standardised
}

func newWideColumns(p *solver.Problem, x kernel.Matrix, weight float64) *wideColumns {
	b := &wideColumns{Problem: p, x: x, weight: weight}
	b.weights = p.InMemory.Weights
	if b.weights == nil {
		b.weights = slices.Repeat([]float64{1}, x.Rows)
	}
	_, b.rows = positiveRows(*p.InMemory, x.Rows)
	for _, i := range b.rows {
		b.roots = append(b.roots, math.Sqrt(b.weights[i]))
	}
	b.pivot = floats.MaxIdx(b.weights)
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
	b.measure(lo, hi)

	const rowsTogether = 8 // which stay in the first-level cache until they are packed
	var scratch [rowsTogether * kernel.LongestSpan]float64
	for first := 0; first < len(b.rows); first += rowsTogether {
		made := kernel.Matrix{Rows: min(rowsTogether, len(b.rows)-first), Cols: hi - lo, Stride: hi - lo, Data: scratch[:]}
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
func (b *wideColumns) measure(lo, hi int) {
	pivot := b.x.Row(b.pivot)[lo:hi]
	sums := b.means[lo:hi]
	squares := b.deviations[lo:hi]
	b.Reads(lo, hi).AddMoments(sums, squares, pivot, b.weights)
	for j := lo; j < hi; j++ {
		offset := sums[j-lo] / b.weight
		variance := squares[j-lo]/b.weight - offset*offset
		b.means[j] = pivot[j-lo] + offset
		b.deviations[j] = math.Sqrt(max(variance, 0))
		if b.scale != nil {
			b.scale[j] = b.StandardScale(b.deviations[j], b.means[j])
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
	factors := make([]float64, b.x.Rows)
	for k, i := range b.rows {
		factors[i] = b.roots[k] * x[k]
	}
	product := make([]float64, b.x.Cols)
	inStrips(b.x, func(strip kernel.Matrix, first int) {
		unwanted := make([]float64, strip.Cols)
		strip.AddMoments(product[first:], unwanted, b.shift[first:], factors)
	})
	if b.scale != nil {
		floats.Mul(product, b.scale)
	}
	return product
}

// firstColumn returns a copy of x's.
func firstColumn(x mat.Matrix) mat.Matrix {
	column := mat.Col(nil, 0, x)
	return mat.NewDense(len(column), 1, column)
}
