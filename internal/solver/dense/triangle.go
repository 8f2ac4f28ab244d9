package dense

import (
	"context"
	"errors"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// The Gram matrix and the R factor of rows [X Y] are held as trapezoids, since no
// solver needs the product of one response with another. With three responses:
//
//	x x x  y y y
//	  x x  y y y
//	    x  y y y
//	       t t t
//
// The triangle x and one response's column y, t are that response's own Gram matrix
// or R factor. So t is its sum of squares, or the norm of what X leaves of it.

// addGram adds the Gram matrix of the rows to the trapezoid sum.
func addGram(ctx context.Context, m *kernel.Multiplier, sum, rows kernel.Matrix) error {
	// The leading square takes the first response along at no cost.
	side := sum.Rows
	square := sum.Slice(0, side, 0, side)
	products := sum.Slice(0, side-1, side, sum.Cols)
	step := gramStep(side, sum.Cols)
	for lo := 0; lo < rows.Rows && ctx.Err() == nil; lo += step {
		hi := min(lo+step, rows.Rows)
		m.AddGram(square, kernel.Columns(rows.Slice(lo, hi, 0, side)))
		if sum.Cols > side {
			others := rows.Slice(lo, hi, side, rows.Cols)
			m.Add(products, 1, kernel.Columns(rows.Slice(lo, hi, 0, side-1)), kernel.Columns(others))
			addColumnSquares(sum.Row(side - 1)[side:], others)
		}
	}
	return ctx.Err()
}

// addColumnSquares adds the diagonal of mᵀm to sums. It sums in stretches, as the
// matrix kernel does, so that rounding grows no faster than in a Gram matrix.
func addColumnSquares(sums []float64, m kernel.Matrix) {
	for lo := 0; lo < m.Rows; lo += kernel.Depth() {
		stretch := m.Slice(lo, min(lo+kernel.Depth(), m.Rows), 0, m.Cols)
		kernel.Axpy(sums, 1, columnSquares(stretch))
	}
}

// outerGram returns the upper triangle of aaᵀ. If a is a triangle, it passes over
// the zeros, which are two thirds of the work.
func outerGram(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix) (kernel.Matrix, error) {
	gram := kernel.New(a.Rows, a.Rows)
	if !isUpperTriangle(a) {
		return gram, m.AddGramContext(ctx, gram, kernel.Rows(a))
	}
	for lo := 0; lo < a.Cols && ctx.Err() == nil; lo += kernel.LongestSpan {
		hi := min(lo+kernel.LongestSpan, a.Cols)
		m.AddGram(gram.Slice(0, hi, 0, hi), kernel.Rows(a.Slice(0, hi, lo, hi)))
	}
	return gram, ctx.Err()
}

// isUpperTriangle reports whether a is square, and zero under its diagonal.
func isUpperTriangle(a kernel.Matrix) bool {
	if a.Rows != a.Cols {
		return false
	}
	for i := range a.Rows {
		if !allZero(a.Row(i)[:i]) {
			return false
		}
	}
	return true
}

// gramStep returns how many vectors to add to a Gram matrix of the given size
// between two looks at the context.
func gramStep(rows, cols int) int {
	const operations = 1 << 32 // about a tenth of a second
	vectors := min(operations/(int64(rows)*int64(cols)+1), math.MaxInt32/2)
	return max(1, int(vectors)/kernel.Depth()) * kernel.Depth()
}

// gramRoot returns the trapezoid R whose Gram matrix is g, but for rounding. Where
// rounding has made g indefinite, its diagonal is raised by as much.
func gramRoot(ctx context.Context, g kernel.Matrix) (kernel.Matrix, error) {
	var m kernel.Multiplier
	for raise := 0.0; raise < 1; raise = max(4*raise, gramError) {
		r, err := raisedCholesky(ctx, &m, g, raise)
		if !errors.Is(err, cholesky.ErrPivot) {
			return r, err
		}
	}
	return g, solver.ErrPrecision
}

// raisedCholesky factorises the trapezoid g with its diagonal raised by the given
// share. A zero column has a 1 on the diagonal meanwhile, and is zero again after.
func raisedCholesky(ctx context.Context, m *kernel.Multiplier, g kernel.Matrix, raise float64) (kernel.Matrix, error) {
	last := g.Rows - 1
	r := g.Clone()
	square := r.Slice(0, last, 0, last)
	var zero []int
	for j := range last {
		square.Set(j, j, g.At(j, j)*(1+raise))
		if g.At(j, j) == 0 {
			square.Set(j, j, 1)
			zero = append(zero, j)
		}
	}
	if err := cholesky.Dense(ctx, square); err != nil {
		return g, err
	}
	clear(r.Row(last))

	fitted := r.Slice(0, last, last, r.Cols)
	m.SolveUpperT(square, fitted)
	for k, explained := range columnSquares(fitted) {
		total := g.At(last, last+k)
		left := total*(1+raise) - explained
		hasDigits := total >= finite.Smallest*finite.Smallest // else it is refused, or zero
		if hasDigits && !(left > 0) {
			return g, cholesky.ErrPivot
		}
		r.Set(last, last+k, math.Sqrt(max(left, 0)))
	}
	for _, j := range zero {
		r.Set(j, j, 0)
	}
	return r, nil
}

// absorb replaces the trapezoid r by the R factor of r stacked on rows.
func absorb(ctx context.Context, m *kernel.Multiplier, r, rows kernel.Matrix) error {
	const blockRows = 768 // few enough that a panel of reflectors stays in the cache
	last := r.Rows - 1
	for lo := 0; lo < rows.Rows; lo += blockRows {
		columns := rows.Slice(lo, min(lo+blockRows, rows.Rows), 0, rows.Cols).Transposed()
		if _, err := m.Absorb(ctx, r.Slice(0, last, 0, r.Cols), columns); err != nil {
			return err
		}
		for j := last; j < r.Cols; j++ {
			r.Set(last, j, math.Hypot(r.At(last, j), kernel.Norm(columns.Row(j))))
		}
	}
	return nil
}
