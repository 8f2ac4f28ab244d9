package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/squareroot"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A basis writes the coefficients as β = T·z + N·v, such that the penalties leave
// v free and hold all of z. A single penalty becomes ‖z‖² (Eldén, 1977).
//
// The root of the penalties' sum is [R₁ R₂], with R₁ a triangle. R₁'s columns are
// called held, R₂'s null, and those that no penalty touches plain. Then
//
//	β[held] = R₁⁻¹(z − R₂·v[null]),   β[null] = v[null],   β[plain] = v[plain].
type basis struct {
	cols              int // all of X's
	held, null, plain []int
	r1, r2            kernel.Matrix // empty if all penalties are ridge, where R₁ = I
	roots             []root        // each penalty's own, unless all are ridge
}

// newBasis takes the sizes of X's columns. If all penalties are ridge, it leaves out
// the penalised columns of size zero, whose coefficients are zero.
func newBasis(ctx context.Context, m *kernel.Multiplier, p *solver.Problem, sizes []float64) (*basis, error) {
	b := &basis{cols: p.Cols}
	onlyRidge := p.OnlyRidge()
	var span []int
	for j, penalized := range p.Penalized() {
		switch {
		case !penalized:
			b.plain = append(b.plain, j)
		case sizes[j] > 0 || !onlyRidge:
			span = append(span, j)
		}
	}
	if onlyRidge {
		b.held = span
		return b, nil
	}

	for _, penalty := range p.Penalties {
		r, err := penaltyRoot(ctx, m, penalty)
		if err != nil {
			return nil, err
		}
		b.roots = append(b.roots, r)
	}
	sum := b.rootOfSum(span)
	rank := sum.Rows
	b.held, b.null = sum.cols[:rank], sum.cols[rank:]
	b.r1 = sum.Slice(0, rank, 0, rank)
	b.r2 = sum.Slice(0, rank, rank, sum.Cols)
	return b, ctx.Err()
}

// rootOfSum returns the root of the penalties' sum, over the columns in span. Several
// are first brought to one size, so that none is lost in the rounding of another.
func (b *basis) rootOfSum(span []int) root {
	if len(b.roots) == 1 {
		return b.roots[0]
	}
	var parts []kernel.Matrix
	for _, r := range b.roots {
		if r.Rows > 0 {
			parts = append(parts, r.over(span, b.cols, 1/r.largest()).Transposed())
		}
	}
	if len(parts) == 0 {
		return b.roots[0]
	}
	stack := beside(parts...).Transposed()
	return newRoot(stack, span, squareroot.RankTolerance(stack))
}

// selects reports whether T only picks the held columns.
func (b *basis) selects() bool { return b.r1.Rows == 0 }

// free returns the columns that v stands for.
func (b *basis) free() []int { return slices.Concat(b.null, b.plain) }

// timesT returns x·T, given x's held columns.
func (b *basis) timesT(m *kernel.Multiplier, held kernel.Matrix) kernel.Matrix {
	if b.selects() {
		return held
	}
	t := held.Transposed()
	m.SolveUpperT(b.r1, t)
	return t.Transposed()
}

// split returns x·T and x·N. The first may be a view of x.
func (b *basis) split(m *kernel.Multiplier, x kernel.Matrix) (held, free kernel.Matrix) {
	free = copyColumns(x, b.free())
	held = b.timesT(m, gather(x, b.held))
	if !b.selects() {
		null := free.Slice(0, free.Rows, 0, len(b.null))
		m.Add(null, -1, kernel.Rows(held), kernel.Columns(b.r2))
	}
	return held, free
}

// join returns T·z + N·v. A nil z is zero.
func (b *basis) join(z, v []float64) []float64 {
	held := make([]float64, len(b.held))
	copy(held, z)
	if !b.selects() {
		kernel.Axpy(held, -1, b.r2.MulVec(v))
		kernel.SolveUpper(b.r1, held)
	}
	beta := make([]float64, b.cols)
	solver.Place(beta, b.held, held)
	solver.Place(beta, b.free(), v)
	return beta
}

// heldSizes returns the sizes of the columns of x·T, given those of x. Substitution
// with R₁ carries the rounding of each column into all that follow it.
func (b *basis) heldSizes(sizes []float64) []float64 {
	held := solver.Pick(sizes, b.held)
	var largest float64
	for k := range b.r1.Rows {
		largest = max(largest, held[k])
		held[k] = largest / math.Abs(b.r1.At(k, k))
	}
	return held
}
