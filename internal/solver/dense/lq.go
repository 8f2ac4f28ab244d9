package dense

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// An lq is a wide matrix A as L·V, where L is a square lower triangle and V has
// orthonormal rows. A's columns are taken from the largest down, which keeps the
// rounding of the large ones out of the small (Cox and Higham, 1998).
type lq struct {
	upper kernel.Matrix // Lᵀ
	q     kernel.Chain  // V is the first rows of Qᵀ
	order []int         // of A's columns
}

func newLQ(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix) (*lq, error) {
	squares := columnSquares(a)
	f := &lq{order: solver.Sequence(0, a.Cols)}
	slices.SortFunc(f.order, func(i, j int) int { return cmp.Or(cmp.Compare(squares[j], squares[i]), i-j) })
	var err error
	f.upper, f.q, err = reduceRows(ctx, m, copyColumns(a, f.order))
	return f, err
}

// lower returns L.
func (f *lq) lower() kernel.Matrix { return f.upper.Transposed() }

// widen returns Vᵀw, which is the shortest z with A·z = L·w.
func (f *lq) widen(w []float64) []float64 {
	sorted := make([]float64, len(f.order))
	copy(sorted, w)
	f.q.Apply(sorted)
	z := make([]float64, len(sorted))
	solver.Place(z, f.order, sorted)
	return z
}

// vectors returns V.
func (f *lq) vectors(ctx context.Context, m *kernel.Multiplier) (kernel.Matrix, error) {
	v := kernel.New(len(f.q), len(f.order))
	for i := range v.Rows {
		v.Set(i, i, 1)
	}
	for hi := v.Rows; hi > 0; hi -= panelSize {
		lo := max(hi-panelSize, 0) // the earlier rows are still zero where this panel acts
		if err := applyToRows(ctx, m, f.q[lo:hi], v.Slice(lo, v.Rows, 0, v.Cols)); err != nil {
			return v, err
		}
	}
	sorted := make([]float64, v.Cols)
	for i := range v.Rows {
		copy(sorted, v.Row(i))
		solver.Place(v.Row(i), f.order, sorted)
	}
	return v, nil
}
