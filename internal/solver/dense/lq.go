package dense

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An lq is a wide matrix A as [L 0]·Qᵀ, with L a square lower triangle.
type lq struct {
	upper      kernel.Matrix // Lᵀ
	reflectors []kernel.Reflector
	cols       int
}

func newLQ(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix) (*lq, error) {
	f := &lq{upper: kernel.New(a.Rows, a.Rows), cols: a.Cols}
	var err error
	f.reflectors, err = m.Absorb(ctx, f.upper, a.Clone())
	return f, err
}

// widen returns the shortest z with A·z = L·w.
func (f *lq) widen(w []float64) []float64 {
	z := make([]float64, f.cols)
	for j, head := range slices.Backward(w) {
		f.reflectors[j].ApplySplit(&head, z)
	}
	return z
}
