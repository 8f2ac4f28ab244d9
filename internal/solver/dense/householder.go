package dense

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// Householder reflections of a matrix's rows, a panel of them at a time, so that
// most of the work is in matrix products (Golub and Van Loan, Matrix Computations,
// §5.2.3). With the panel's vectors vⱼ as the rows of V, a row x becomes x − wᵀV, where
//
//	wⱼ = τⱼ·(vⱼᵀx − Σ vⱼᵀvᵢ·wᵢ),   summed over the reflectors i that came before j.

// panelSize is how many reflectors are applied together.
const panelSize = 24

// reflectPanel applies the reflectors, first to last, to each row. They all end at its last element.
func reflectPanel(m *kernel.Multiplier, panel []kernel.Reflector, rows kernel.Matrix) {
	if rows.Rows == 0 {
		return
	}
	length := 0
	for _, h := range panel {
		length = max(length, len(h.V)+1)
	}
	v := kernel.New(len(panel), length)
	for j, h := range panel {
		head := length - len(h.V) - 1
		v.Set(j, head, 1)
		copy(v.Row(j)[head+1:], h.V)
	}
	rows = rows.Slice(0, rows.Rows, rows.Cols-length, rows.Cols)
	products := m.Product(kernel.Rows(v), kernel.Rows(v))
	w := m.Product(kernel.Rows(rows), kernel.Rows(v)).Transposed()
	for j, h := range panel {
		kernel.Combine(w.Row(j), scaled(products.Row(j)[:j], -1), w)
		kernel.Scale(w.Row(j), h.Tau)
	}
	m.Add(rows, -1, kernel.Columns(w), kernel.Columns(v))
}

// applyTToRows multiplies each row by the chain's transpose.
func applyTToRows(ctx context.Context, m *kernel.Multiplier, q kernel.Chain, rows kernel.Matrix) error {
	for panel := range slices.Chunk(q, panelSize) {
		if ctx.Err() == nil {
			reflectPanel(m, panel, rows)
		}
	}
	return ctx.Err()
}

// applyToRows multiplies each row by the chain.
func applyToRows(ctx context.Context, m *kernel.Multiplier, q kernel.Chain, rows kernel.Matrix) error {
	reversed := slices.Clone(q)
	slices.Reverse(reversed)
	return applyTToRows(ctx, m, reversed, rows)
}

// reduceRows factorises a, which has no more rows than columns, as [L 0]·Qᵀ. It
// returns the upper triangle Lᵀ, and overwrites a, which then holds q.
func reduceRows(ctx context.Context, m *kernel.Multiplier, a kernel.Matrix) (upper kernel.Matrix, q kernel.Chain, err error) {
	upper = kernel.New(a.Rows, a.Rows)
	for lo := 0; lo < a.Rows && ctx.Err() == nil; lo += panelSize {
		hi := min(lo+panelSize, a.Rows)
		for i := lo; i < hi; i++ {
			row := a.Row(i)
			q[lo:].ApplyT(row)
			var h kernel.Reflector
			h, row[i] = kernel.Reflect(row[i], row[i+1:])
			q = append(q, h)
			for k, v := range row[:i+1] {
				upper.Set(k, i, v)
			}
		}
		reflectPanel(m, q[lo:], a.Slice(hi, a.Rows, 0, a.Cols))
	}
	return upper, q, ctx.Err()
}
