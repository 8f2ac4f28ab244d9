package covariance

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Dense is the dense solvers' form, which frame.go describes.
type Dense struct {
	// Frame is nil where [Share] has left it out. FrameOf is then the place, in that
	// list, of the matrix that has it.
	Frame   *Frame `json:"frame,omitempty"`
	FrameOf int    `json:"frame_of,omitempty"`

	Lambdas Floats    `json:"lambdas"`
	Core    *Triangle `json:"core,omitempty"` // nil if the frame is posed
}

func (d *Dense) open(coefficients int) (Matrix, error) {
	family, err := NewFamily(d.Frame, coefficients)
	if err != nil {
		return nil, err
	}
	return d.openIn(family)
}

func (d *Dense) openIn(family *Family) (Matrix, error) {
	if family.frame.Posed != nil {
		return family.solvePosed(d.Lambdas)
	}
	return family.At(d.Lambdas, d.Core)
}

// denseMatrix is the member of a family at one λ.
type denseMatrix struct {
	family         *Family
	lambdas        []float64
	core           *Triangle
	divideByCore   substitution
	priorVariances []float64 // 1/λ outside each block's vectors
}

func (c *denseMatrix) Stored() Stored {
	d := &Dense{Frame: c.family.stored, Lambdas: c.lambdas}
	if d.Frame.Posed == nil {
		d.Core = c.core
	}
	return Stored{Dense: d}
}

// finish returns aᵀCa for each vector of the batch.
func (c *denseMatrix) finish(m *kernel.Multiplier, p projection) []float64 {
	w := p.coordinates.Clone()
	c.divideByCore(m, w)
	values := columnSquares(w)
	kernel.Axpy(values, 1, p.fixed)
	for b, squares := range p.outside {
		if squares != nil {
			kernel.Axpy(values, c.priorVariances[b], squares)
		}
	}
	return values
}

func (c *denseMatrix) Quadratic(ctx context.Context, x mat.Matrix) ([]float64, error) {
	values, err := c.family.quadratics(ctx, []*denseMatrix{c}, x)
	if err != nil {
		return nil, err
	}
	return values[0], nil
}

// quadratics is Quadratic for several members of the family. It projects each row once.
func (f *Family) quadratics(ctx context.Context, members []*denseMatrix, x mat.Matrix) ([][]float64, error) {
	rows, cols, err := matrices.Dims(x)
	if err != nil {
		return nil, err
	}
	if cols != f.coefficients {
		return nil, fmt.Errorf("the rows have %d columns, but there are %d coefficients", cols, f.coefficients)
	}
	values := make([][]float64, len(members))
	for k := range values {
		values[k] = make([]float64, rows)
	}

	read, workers := sharedReader(x)
	multipliers := make([]kernel.Multiplier, workers)
	parallel.Ranges(rows, f.batchSize(), workers, func(worker, lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		batch := kernel.New(hi-lo, cols)
		for i := range batch.Rows {
			copy(batch.Row(i), read(batch.Row(i), lo+i))
		}
		m := &multipliers[worker]
		p := f.project(m, batch, slices.Repeat([]float64{1}, batch.Rows))
		for k, member := range members {
			copy(values[k][lo:hi], member.finish(m, p))
		}
	})
	return values, ctx.Err()
}

// sharedReader returns a reader of x's rows, and how many goroutines may use it at
// once. A caller's own type of matrix may not be safe to share.
func sharedReader(x mat.Matrix) (read matrices.RowReader, workers int) {
	switch x.(type) {
	case *mat.Dense:
		return matrices.Rows(x), parallel.Workers()
	case mat.NonZeroDoer:
		return matrices.Rows(matrices.Sparse{Matrix: matrices.Compressed(x)}), parallel.Workers()
	}
	return matrices.Rows(x), 1
}

// checkFinite refuses variances that have overflowed.
func checkFinite(variances []float64) error {
	if !finite.All(variances) {
		return errors.New("a variance is too large for double precision; change the columns' units")
	}
	return nil
}
