package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// If the penalties treat a group of columns alike, as ridge does, rotating the
// group changes no penalty. So a group A with more columns than rows can be
// replaced by the square L of A = [L 0]·Qᵀ. The coefficients of the zero columns are zero.

// A narrowing is such a change of a's columns.
type narrowing struct {
	groups []narrowedGroup
	cols   int // before
}

type narrowedGroup struct {
	before, after []int // its columns
	factor        *lq   // nil if it was narrow enough
}

// narrow makes each group of a's columns no wider than a has rows.
func (s *standardForm) narrow(ctx context.Context, m *kernel.Multiplier, groups [][]int) error {
	n := &narrowing{cols: s.a.Cols}
	var parts []kernel.Matrix
	var sizes []float64
	for _, columns := range groups {
		group := narrowedGroup{before: columns}
		part := gather(s.a, columns)
		partSizes := solver.Pick(s.sizes, columns)
		if part.Cols > part.Rows {
			var err error
			group.factor, err = newLQ(ctx, m, part)
			if err != nil {
				return err
			}
			part = group.factor.upper.Transposed()
			partSizes = mixedSizes(partSizes, part.Cols)
		}
		group.after = solver.Sequence(len(sizes), part.Cols)
		n.groups = append(n.groups, group)
		parts = append(parts, part)
		sizes = append(sizes, partSizes...)
	}
	s.a = beside(parts...)
	s.sizes = sizes
	s.narrowing = n
	return nil
}

// mixedSizes returns the sizes of so many mixtures of columns. Each has the rounding of them all.
func mixedSizes(sizes []float64, mixtures int) []float64 {
	share := kernel.Norm(sizes) / math.Sqrt(float64(mixtures))
	return slices.Repeat([]float64{max(slices.Max(sizes), share)}, mixtures)
}

// widen returns the coefficients of the columns as they were, given those of the narrowed ones.
func (n *narrowing) widen(narrowed []float64) []float64 {
	z := make([]float64, n.cols)
	for _, group := range n.groups {
		part := solver.Pick(narrowed, group.after)
		if group.factor != nil {
			part = group.factor.widen(part)
		}
		solver.Place(z, group.before, part)
	}
	return z
}
