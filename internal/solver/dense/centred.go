package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// The accumulator's first column is √w. Once its rows are rotated so that this
// column is zero below the first row, they read
//
//	[ ±√Σw   ±√Σw·(mean − shift) ]
//	[   0             C          ]
//
// and C has the inner products of the weighted columns about their means.

// centred is a short matrix with the same inner products as the weighted columns
// of [X y], for each response y. They are taken about their means if there is an intercept.
type centred struct {
	kernel.Matrix
	n       int     // the rows of positive weight
	weight  float64 // Σw
	squared bool    // it came through a Gram matrix

	// For each column: its mean, its standard deviation, and its size, which is the
	// norm that its rounding errors are relative to.
	means, deviations, sizes []float64

	// tooSmall marks the columns that cannot be squared, and yet are not zero.
	tooSmall []bool

	// centring leads from [the first row; C] back to the data's rows, unless those were summed.
	centring kernel.Chain
}

// centre overwrites a.
func centre(ctx context.Context, p *solver.Problem, a *Accumulator) (*centred, error) {
	if a.n == 0 {
		return nil, solver.ErrNoRows
	}
	if err := a.flush(ctx); err != nil {
		return nil, err
	}
	c := &centred{n: a.n, squared: a.fromGram || a.summed() && !a.Orthogonal}
	rows := a.sum
	switch {
	case a.summed() && !a.Orthogonal:
		var err error
		rows, err = gramRoot(ctx, a.sum)
		if err != nil {
			return nil, err
		}
	case !a.summed():
		rows = a.pending
		c.centring = kernel.Chain{reflectFirstColumn(rows)}
	}
	c.Matrix = rows.Slice(1, rows.Rows, 1, rows.Cols)
	c.measure(rows.Row(0), a.shift)
	j := slices.Index(c.tooSmall[:p.Cols], true)
	if j >= 0 {
		return nil, solver.Underflow(j, p.Cols)
	}
	if p.NoIntercept {
		c.restoreMeans(rows)
	}
	return c, nil
}

// reflectFirstColumn reflects the rows so that the first column is zero below its
// first element. It does not write those zeros.
func reflectFirstColumn(rows kernel.Matrix) kernel.Reflector {
	h, top := kernel.Reflect(rows.At(0, 0), rows.Column(0)[1:])
	inStrips(rows, func(strip kernel.Matrix, _ int) {
		h.ApplyColumns(strip, make([]float64, strip.Cols))
	})
	rows.Set(0, 0, top)
	return h
}

// measure sets the columns' statistics. first is the row that centring took off.
func (c *centred) measure(first, shift []float64) {
	rootWeight, offsets := first[0], first[1:]
	c.weight = rootWeight * rootWeight
	c.means = slices.Clone(shift)
	kernel.Axpy(c.means, 1/rootWeight, offsets)
	c.deviations = make([]float64, c.Cols)
	c.sizes = make([]float64, c.Cols)
	c.tooSmall = make([]bool, c.Cols)
	for j, squares := range columnSquares(c.Matrix) {
		c.deviations[j] = math.Sqrt(squares / c.weight)
		c.sizes[j] = math.Sqrt(squares + offsets[j]*offsets[j])
		c.tooSmall[j] = underflows(c.sizes[j], c.means[j])
	}
}

// underflows reports whether a column cannot be squared, and yet is not zero.
func underflows(size, mean float64) bool { return tiny(size) || size == 0 && tiny(mean) }

func tiny(v float64) bool { return v != 0 && math.Abs(v) < finite.Smallest }

// norms returns the weighted norms of X's columns, about their means if there is an intercept.
func (c *centred) norms(p *solver.Problem) []float64 {
	norms := slices.Clone(c.deviations[:p.Cols])
	for j := range norms {
		if p.NoIntercept {
			norms[j] = math.Hypot(norms[j], c.means[j])
		}
		norms[j] *= math.Sqrt(c.weight)
	}
	return norms
}

// restoreMeans takes back the first of the rows, with the shift undone.
func (c *centred) restoreMeans(rows kernel.Matrix) {
	rootWeight := rows.At(0, 0)
	c.Matrix = rows.Slice(0, rows.Rows, 1, rows.Cols)
	for j, mean := range c.means {
		c.Set(0, j, rootWeight*mean)
		c.sizes[j] = math.Hypot(c.sizes[j], rootWeight*mean)
	}
}

// rawSizes returns the sizes of the first cols columns with their means in them,
// which the rounding of the data itself is relative to.
func (c *centred) rawSizes(cols int) []float64 {
	raw := make([]float64, cols)
	for j := range raw {
		raw[j] = math.Hypot(c.sizes[j], c.means[j]*math.Sqrt(c.weight))
	}
	return raw
}

// standardize divides the penalised columns by their standard deviations, if that
// is asked for, and returns the factors.
func (c *centred) standardize(p *solver.Problem) []float64 {
	if !p.Standardize {
		return nil
	}
	scale := slices.Repeat([]float64{1}, p.Cols)
	for j, penalized := range p.Penalized() {
		if penalized {
			scale[j] = p.StandardScale(c.deviations[j], c.means[j])
		}
		c.means[j] *= scale[j]
		c.sizes[j] *= scale[j]
	}
	scaleColumns(c.Slice(0, c.Rows, 0, p.Cols), scale)
	return scale
}
