package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An echelon is a Householder QR factorisation that passes over each column that
// the earlier ones span (Heath, 1982). Since no columns are exchanged, and each has
// a tolerance of its own, its decisions do not depend on the columns' units.
type echelon struct {
	r       kernel.Matrix // a row for each kept column
	q       kernel.Chain
	kept    []int
	skipped []int

	// leastPivot is the least ratio of a pivot to its column's size. Its inverse
	// estimates the condition number of the kept columns.
	leastPivot float64
}

// newEchelon overwrites a. Column j is passed over if no more than
// tolerances[j] is left of it.
func newEchelon(ctx context.Context, a kernel.Matrix, sizes, tolerances []float64) (*echelon, error) {
	e := &echelon{leastPivot: 1}
	scratch := make([]float64, a.Cols)
	for j := 0; j < a.Cols && ctx.Err() == nil; j++ {
		i := e.rank()
		column := a.Slice(i, a.Rows, j, j+1).Column(0)
		for k := range column {
			a.Set(i+k, j, 0)
		}
		if kernel.Norm(column) <= tolerances[j] {
			e.skipped = append(e.skipped, j)
			continue
		}
		h, pivot := kernel.Reflect(column[0], column[1:])
		h.ApplyColumns(a.Slice(i, a.Rows, j+1, a.Cols), scratch)
		a.Set(i, j, pivot)
		e.kept = append(e.kept, j)
		e.q = append(e.q, h)
		e.leastPivot = min(e.leastPivot, math.Abs(pivot)/sizes[j])
	}
	e.r = a.Slice(0, e.rank(), 0, a.Cols)
	return e, ctx.Err()
}

func (e *echelon) rank() int { return len(e.kept) }

// solve returns the x with r·x = b that is zero in the skipped columns.
func (e *echelon) solve(b []float64) []float64 {
	x := make([]float64, e.r.Cols)
	for i, j := range slices.Backward(e.kept) {
		row := e.r.Row(i)
		x[j] = (b[i] - kernel.Dot(row[j+1:], x[j+1:])) / row[j]
	}
	return x
}

// null returns the combination of the columns that vanishes and holds skipped column j once.
func (e *echelon) null(j int) []float64 {
	x := e.solve(e.r.Column(j))
	kernel.Scale(x, -1)
	x[j] = 1
	return x
}
