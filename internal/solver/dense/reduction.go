package dense

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// gramError is the rounding error of a Gram matrix, relative to the product of
// its columns' norms.
const gramError = 4 * finite.Epsilon

// gramResolution, 16·√gramError, is the share of a column that must be left after
// a projection for squares to tell it from none.
const gramResolution = 0x1p-21

// A reduction is a short matrix with the same inner products as the weighted
// columns of [X y], which are centred if there is an intercept.
type reduction struct {
	kernel.Matrix
	n       int
	weight  float64 // Σw
	squared bool    // it came through a Gram matrix

	// For each column: its mean, its standard deviation, and the norm that its
	// rounding errors are relative to.
	means, deviations, sizes []float64

	// Unless the rows were summed, this leads back to them from [intercept; Matrix].
	chain kernel.Chain
}

// denseBytes estimates what the dense solvers need for ridge.
func denseBytes(rows, cols int) float64 {
	short := float64(min(rows, cols+2))
	return 8 * short * (2*float64(cols+2) + 3*short)
}

// affordDense refuses a dense solution of the given number of rows.
func (p *problem) affordDense(rows int) error {
	bytes, cols := denseBytes(rows, p.Cols), float64(p.Cols)
	if p.LeaveOneOut {
		bytes += 8 * float64(rows) * cols * float64(3+len(p.Penalties))
	}
	for _, f := range p.Penalties {
		if f.Entries != nil {
			bytes += 8 * cols * (2*float64(f.Entries.Rows) + 2*cols)
		} else if !p.OnlyRidge() {
			bytes += 8 * 3 * cols * cols
		}
	}
	return p.Memory.Afford("a dense solver", bytes)
}

// reduce reads the rows once, for SolverGram or SolverSVD.
func (p *problem) reduce(ctx context.Context, method Method) (*reduction, error) {
	if err := p.affordDense(p.Rows); err != nil {
		return nil, err
	}
	a := &Accumulator{Orthogonal: method != Gram, expected: p.Rows, keepRows: p.LeaveOneOut}
	if p.accumulator != nil {
		a = p.accumulator.clone()
	} else if err := p.Scan(ctx, func(piece solver.Piece, first int) error { return a.add(ctx, piece, first, p.affordDense) }); err != nil {
		return nil, err
	}
	if a.n == 0 {
		return nil, solver.ErrNoRows
	}
	if err := a.flush(ctx); err != nil {
		return nil, err
	}
	r, rows := &reduction{n: a.n, squared: a.sum.Rows > 0 && !a.Orthogonal}, a.sum
	switch {
	case r.squared:
		var err error
		if rows, err = gramRoot(ctx, a.sum); err != nil {
			return nil, err
		}
	case a.sum.Rows == 0: // one reflection centres the columns, and leaves their means in the first row
		rows = a.pending
		h, top := kernel.Reflect(rows.At(0, 0), rows.Column(0)[1:])
		inStrips(rows, func(strip kernel.Matrix, _ int) { h.ApplyColumns(strip, make([]float64, strip.Cols)) })
		rows.Set(0, 0, top)
		r.chain = kernel.Chain{h}
	}
	r.Matrix = rows.Slice(1, rows.Rows, 1, rows.Cols)
	r.measure(rows.Row(0), a.shift)
	for j, size := range r.sizes {
		if size < finite.Smallest && (size > 0 || r.means[j] != 0 && math.Abs(r.means[j]) < finite.Smallest) {
			return nil, solver.Underflow(j, p.Cols)
		}
	}
	if p.NoIntercept {
		top := rows.At(0, 0)
		r.Matrix = rows.Slice(0, rows.Rows, 1, rows.Cols)
		for j, mean := range r.means {
			r.Set(0, j, top*mean)
			r.sizes[j] = math.Hypot(r.sizes[j], top*mean)
		}
	}
	return r, nil
}

// measure sets the columns' statistics. head is the row that centring took off.
func (r *reduction) measure(head, shift []float64) {
	r.weight, r.means = head[0]*head[0], slices.Clone(shift)
	kernel.Axpy(r.means, 1/head[0], head[1:])
	r.deviations, r.sizes = columnSquares(r.Matrix), make([]float64, len(shift))
	for j, squares := range r.deviations {
		r.deviations[j], r.sizes[j] = math.Sqrt(squares/r.weight), math.Sqrt(squares+head[j+1]*head[j+1])
	}
}

func columnSquares(m kernel.Matrix) []float64 {
	squares := make([]float64, m.Cols)
	inStrips(m, func(strip kernel.Matrix, first int) {
		for i := range strip.Rows {
			kernel.AddSquares(squares[first:first+strip.Cols], strip.Row(i))
		}
	})
	return squares
}

// inStrips works on strips of m's columns, on all cores.
func inStrips(m kernel.Matrix, work func(strip kernel.Matrix, first int)) {
	parallel.Ranges(m.Cols, 2048, parallel.Workers(), func(_, lo, hi int) { work(m.Slice(0, m.Rows, lo, hi), lo) })
}

// gramRoot returns an upper triangle whose Gram matrix is g, but for rounding.
// Where rounding has made g indefinite, its diagonal is raised by as much.
func gramRoot(ctx context.Context, g kernel.Matrix) (kernel.Matrix, error) {
	for jitter := 0.0; jitter < 1; jitter = max(4*jitter, gramError) {
		r := g.Clone()
		for j := range g.Rows {
			if r.Set(j, j, g.At(j, j)*(1+jitter)); g.At(j, j) == 0 {
				r.Set(j, j, 1)
			}
		}
		err := cholesky.Dense(ctx, r)
		if errors.Is(err, cholesky.ErrPivot) {
			continue
		}
		for j := range g.Rows {
			if g.At(j, j) == 0 {
				r.Set(j, j, 0)
			}
		}
		return r, err
	}
	return g, solver.ErrPrecision
}

// absorb replaces the triangle r by that of r stacked on rows.
func absorb(ctx context.Context, m *kernel.Multiplier, r, rows kernel.Matrix) error {
	const block = 768
	for lo := 0; lo < rows.Rows; lo += block {
		if _, err := m.Absorb(ctx, r, rows.Slice(lo, min(lo+block, rows.Rows), 0, rows.Cols).Transposed()); err != nil {
			return err
		}
	}
	return nil
}

// addGram adds aᵀa, or aaᵀ if outer, to the upper triangle of sum, in steps
// short enough to be cancelled between.
func addGram(ctx context.Context, m *kernel.Multiplier, sum, a kernel.Matrix, outer bool) error {
	depth, step := a.Rows, max(1, (1<<32)/(sum.Rows*sum.Rows+1)/kernel.Depth())*kernel.Depth()
	if outer {
		depth = a.Cols
	}
	for lo := 0; lo < depth && ctx.Err() == nil; lo += step {
		if hi := min(lo+step, depth); outer {
			m.AddGram(sum, kernel.Rows(a.Slice(0, a.Rows, lo, hi)))
		} else {
			m.AddGram(sum, kernel.Columns(a.Slice(lo, hi, 0, a.Cols)))
		}
	}
	return ctx.Err()
}
