package dense

import (
	"cmp"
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

	// mixedUneven says that columns of very different sizes were mixed.
	mixedUneven bool
}

type narrowedGroup struct {
	before ridgeGroup
	after  []int // its columns once narrowed
	factor *lq   // nil if it was narrow enough
}

// A ridgeGroup is some columns that lie under the same ridge penalties.
type ridgeGroup struct{ columns, penalties []int }

// ridgeGroups parts the listed columns of X into the fewest groups, which hold their places in the list.
func (s *standardForm) ridgeGroups(list []int) []ridgeGroup {
	at := positions(list, s.Cols)
	under := make([][]int, len(list)) // each column's penalties
	for k, penalty := range s.Penalties {
		for _, j := range penalty.Span {
			if at[j] < len(list) {
				under[at[j]] = append(under[at[j]], k)
			}
		}
	}
	var groups []ridgeGroup
	for j, penalties := range under {
		g := slices.IndexFunc(groups, func(group ridgeGroup) bool { return slices.Equal(group.penalties, penalties) })
		if g < 0 {
			g = len(groups)
			groups = append(groups, ridgeGroup{penalties: penalties})
		}
		groups[g].columns = append(groups[g].columns, j)
	}
	return groups
}

// splitBySize parts each group of a's columns into bands of about one size, from the
// largest down. Narrowing mixes the columns' rounding errors, but then only within a band.
func (s *standardForm) splitBySize(groups []ridgeGroup) []ridgeGroup {
	const bandRatio = 100 // two digits, against a factorisation that grows with the number of bands
	var bands []ridgeGroup
	for _, group := range groups {
		columns := slices.Clone(group.columns)
		slices.SortStableFunc(columns, func(i, j int) int { return cmp.Compare(s.sizes[j], s.sizes[i]) })
		for len(columns) > 0 {
			end := 1
			for end < len(columns) && bandRatio*s.sizes[columns[end]] >= s.sizes[columns[0]] {
				end++
			}
			bands = append(bands, ridgeGroup{columns[:end], group.penalties})
			columns = columns[end:]
		}
	}
	return bands
}

// narrow makes each group of a's columns no wider than a has rows.
func (s *standardForm) narrow(ctx context.Context, m *kernel.Multiplier, groups []ridgeGroup) error {
	n := &narrowing{cols: s.a.Cols}
	var parts []kernel.Matrix
	var sizes []float64
	for _, before := range groups {
		group := narrowedGroup{before: before}
		part := gather(s.a, before.columns)
		partSizes := solver.Pick(s.sizes, before.columns)
		if part.Cols > part.Rows {
			var err error
			group.factor, err = newLQ(ctx, m, part)
			if err != nil {
				return err
			}
			part = group.factor.lower()
			n.mixedUneven = n.mixedUneven || uneven(partSizes)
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

// mixedUneven reports whether narrowing has mixed columns of very different sizes,
// which s.sizes then no longer shows.
func (s *standardForm) mixedUneven() bool { return s.narrowing != nil && s.narrowing.mixedUneven }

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
		solver.Place(z, group.before.columns, part)
	}
	return z
}
