package dense

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An echelon is a QR factorisation that passes over each column that the
// earlier ones span. Its decisions do not depend on the columns' units.
type echelon struct {
	r       kernel.Matrix // a row for each kept column
	kept    []int
	skipped []int
	chain   kernel.Chain
	margin  float64 // the least ratio of a pivot to its column's size
}

// newEchelon overwrites a. Column j is passed over if no more than
// tolerances[j] is left of it.
func newEchelon(ctx context.Context, a kernel.Matrix, sizes, tolerances []float64) (*echelon, error) {
	e, scratch := &echelon{margin: 1}, make([]float64, a.Cols)
	for j := 0; j < a.Cols && ctx.Err() == nil; j++ {
		i := len(e.kept)
		column := a.Slice(i, a.Rows, j, j+1).Column(0)
		for k := range column {
			a.Set(i+k, j, 0)
		}
		if kernel.Norm(column) <= tolerances[j] {
			e.skipped = append(e.skipped, j)
			continue
		}
		h, top := kernel.Reflect(column[0], column[1:])
		h.ApplyColumns(a.Slice(i, a.Rows, j+1, a.Cols), scratch)
		a.Set(i, j, top)
		e.kept, e.chain, e.margin = append(e.kept, j), append(e.chain, h), min(e.margin, math.Abs(top)/sizes[j])
	}
	e.r = a.Slice(0, len(e.kept), 0, a.Cols)
	return e, ctx.Err()
}

// solve returns the x with r·x = b that is zero in the skipped columns.
func (e *echelon) solve(b []float64) []float64 {
	x := make([]float64, e.r.Cols)
	for i := len(e.kept) - 1; i >= 0; i-- {
		j, row := e.kept[i], e.r.Row(i)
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

// An lq is a wide matrix A as [L 0]·Qᵀ, with L square.
type lq struct {
	upper      kernel.Matrix // Lᵀ
	reflectors []kernel.Reflector
	cols       int
}

func newLQ(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix) (f lq, err error) {
	f = lq{upper: kernel.New(a.Rows, a.Rows), cols: a.Cols}
	f.reflectors, err = m.Absorb(ctx, f.upper, a.Clone())
	return f, err
}

// widen returns the shortest z with A·z = L·w.
func (f lq) widen(w []float64) []float64 {
	z := make([]float64, f.cols)
	for j := len(w) - 1; j >= 0; j-- {
		head := w[j]
		f.reflectors[j].ApplySplit(&head, z)
	}
	return z
}
