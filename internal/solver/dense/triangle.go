package dense

import (
	"context"
	"errors"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// addGram adds aᵀa to the upper triangle of sum.
func addGram(ctx context.Context, m *kernel.Multiplier, sum, a kernel.Matrix) error {
	step := gramStep(sum.Rows)
	for lo := 0; lo < a.Rows && ctx.Err() == nil; lo += step {
		m.AddGram(sum, kernel.Columns(a.Slice(lo, min(lo+step, a.Rows), 0, a.Cols)))
	}
	return ctx.Err()
}

// addOuterGram adds aaᵀ to the upper triangle of sum.
func addOuterGram(ctx context.Context, m *kernel.Multiplier, sum, a kernel.Matrix) error {
	step := gramStep(sum.Rows)
	for lo := 0; lo < a.Cols && ctx.Err() == nil; lo += step {
		m.AddGram(sum, kernel.Rows(a.Slice(0, a.Rows, lo, min(lo+step, a.Cols))))
	}
	return ctx.Err()
}

// gramStep returns how many vectors to add to a Gram matrix of the given side
// between two looks at the context.
func gramStep(side int) int {
	const operations = 1 << 32 // about a tenth of a second
	vectors := min(operations/(int64(side)*int64(side)+1), math.MaxInt32/2)
	return max(1, int(vectors)/kernel.Depth()) * kernel.Depth()
}

// gramRoot returns an upper triangle whose Gram matrix is g, but for rounding.
// Where rounding has made g indefinite, its diagonal is raised by as much.
func gramRoot(ctx context.Context, g kernel.Matrix) (kernel.Matrix, error) {
	for raise := 0.0; raise < 1; raise = max(4*raise, gramError) {
		r, err := raisedCholesky(ctx, g, raise)
		if !errors.Is(err, cholesky.ErrPivot) {
			return r, err
		}
	}
	return g, solver.ErrPrecision
}

// raisedCholesky factorises g with its diagonal raised by the given share. A zero
// column has a 1 on the diagonal while it is factorised, and is zero again after.
func raisedCholesky(ctx context.Context, g kernel.Matrix, raise float64) (kernel.Matrix, error) {
	r := g.Clone()
	var zero []int
	for j := range g.Rows {
		r.Set(j, j, g.At(j, j)*(1+raise))
		if g.At(j, j) == 0 {
			r.Set(j, j, 1)
			zero = append(zero, j)
		}
	}
	err := cholesky.Dense(ctx, r)
	for _, j := range zero {
		r.Set(j, j, 0)
	}
	return r, err
}

// absorb replaces the triangle r by the R factor of r stacked on rows.
func absorb(ctx context.Context, m *kernel.Multiplier, r, rows kernel.Matrix) error {
	const blockRows = 768 // few enough that a panel of reflectors stays in the cache
	for lo := 0; lo < rows.Rows; lo += blockRows {
		block := rows.Slice(lo, min(lo+blockRows, rows.Rows), 0, rows.Cols)
		if _, err := m.Absorb(ctx, r, block.Transposed()); err != nil {
			return err
		}
	}
	return nil
}
