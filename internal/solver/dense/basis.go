package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A basis writes the coefficients as β = T·z + N·v, such that the penalties
// leave v free and hold all of z. A single penalty becomes ‖z‖².
//
// With the root [R₁ R₂] of the penalties' sum, on the columns [held, null],
//
//	β[held] = R₁⁻¹(z − R₂·v[null]),   β[null] = v[null],   β[plain] = v[plain].
type basis struct {
	held, null, plain []int
	r1, r2            kernel.Matrix // empty if all penalties are ridge, for R₁ = I
	roots             []root        // each penalty's own, unless all are ridge
}

// newBasis leaves out ridge columns of size zero, whose coefficients are zero.
func (p *problem) newBasis(ctx context.Context, m *kernel.Multiplier, sizes []float64) (*basis, error) {
	b := &basis{}
	var span []int
	for j, penalised := range p.Penalized() {
		if !penalised {
			b.plain = append(b.plain, j)
		} else if sizes[j] > 0 || !p.OnlyRidge() {
			span = append(span, j)
		}
	}
	if b.held = span; p.OnlyRidge() {
		return b, nil
	}
	var parts []kernel.Matrix
	for _, f := range p.Penalties {
		r, err := penaltyRoot(ctx, m, f)
		if err != nil {
			return nil, err
		}
		if b.roots = append(b.roots, r); r.Rows > 0 && len(p.Penalties) > 1 {
			parts = append(parts, r.over(positions(span, p.Cols), len(span), 1/r.largest()).Transposed())
		}
	}
	sum := b.roots[0]
	if len(parts) > 0 {
		stack := beside(parts...).Transposed()
		sum = newRoot(stack, span, rankTolerance(stack))
	}
	b.held, b.null = sum.cols[:sum.Rows], sum.cols[sum.Rows:]
	b.r1, b.r2 = sum.Slice(0, sum.Rows, 0, sum.Rows), sum.Slice(0, sum.Rows, sum.Rows, sum.Cols)
	return b, ctx.Err()
}

// positions returns where each of n columns stands in list, or n if it does not.
func positions(list []int, n int) []int {
	at := slices.Repeat([]int{n}, n)
	for k, j := range list {
		at[j] = k
	}
	return at
}

// timesT returns x·T, given x's held columns.
func (b *basis) timesT(m *kernel.Multiplier, held kernel.Matrix) kernel.Matrix {
	if b.r1.Rows == 0 {
		return held
	}
	t := held.Transposed()
	m.SolveUpperT(b.r1, t)
	return t.Transposed()
}

// split returns x·T and x·N. The first may be a view of x.
func (b *basis) split(m *kernel.Multiplier, x kernel.Matrix) (held, free kernel.Matrix) {
	free = gather(x, slices.Concat(b.null, b.plain)).Clone()
	held = b.timesT(m, gather(x, b.held))
	if b.r1.Rows > 0 {
		m.Add(free.Slice(0, free.Rows, 0, len(b.null)), -1, kernel.Rows(held), kernel.Columns(b.r2))
	}
	return held, free
}

// join returns T·z + N·v, which has cols elements. A nil z is zero.
func (b *basis) join(z, v []float64, cols int) []float64 {
	beta, held := make([]float64, cols), make([]float64, len(b.held))
	if copy(held, z); b.r1.Rows > 0 {
		kernel.Axpy(held, -1, b.r2.MulVec(v))
		kernel.SolveUpper(b.r1, held)
	}
	solver.Place(beta, b.held, held)
	solver.Place(beta, slices.Concat(b.null, b.plain), v)
	return beta
}

// heldSizes returns what the rounding errors in the columns of x·T are relative
// to, given the same for x.
func (b *basis) heldSizes(sizes []float64) []float64 {
	held, largest := solver.Pick(sizes, b.held), 0.0
	for k := range b.r1.Rows {
		largest = max(largest, held[k])
		held[k] = largest / math.Abs(b.r1.At(k, k))
	}
	return held
}

// combinedSize returns the size of x·beta if nothing cancels, given that of x's columns.
func combinedSize(beta, sizes []float64) float64 {
	var sum float64
	for j, v := range beta {
		sum += v * sizes[j] * v * sizes[j]
	}
	return math.Sqrt(sum)
}
