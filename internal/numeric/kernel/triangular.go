package kernel

import "context"

// A QR factorisation that takes its rows in pieces, by Householder reflections in
// panels (Golub and Van Loan, Matrix Computations, §5.2.3), and substitution with
// its triangle.

// Absorb replaces the upper triangle r by the triangle of the QR factorisation
// of r stacked on btᵀ. Reflector j acts on row j of r and on all of btᵀ, and is
// stored in row j of bt. The cost is 2·bt.Cols·r.Rows², and a third of that if
// bt is a lower triangle.
//
// r may be wider than tall, and bt has a row for each of its columns. The columns
// past the triangle are only reflected, and what is left of them stays in bt.
func (m *Multiplier) Absorb(ctx context.Context, r, bt Matrix) ([]Reflector, error) {
	const panel = 24 // reflectors applied together: the width of the widest tile
	n := r.Rows
	reflectors := make([]Reflector, n)
	width := 0 // the columns of bt that the reflectors have reached
	for lo := 0; lo < n; lo += panel {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		hi := min(lo+panel, n)
		width = bt.Slice(lo, hi, 0, bt.Cols).filledWidth(width)
		bt := bt.Slice(0, r.Cols, 0, width)
		for j := lo; j < hi; j++ {
			row := r.Row(j)
			reflectors[j], row[j] = Reflect(row[j], bt.Row(j))
			for k := j + 1; k < hi; k++ {
				reflectors[j].ApplySplit(&row[k], bt.Row(k))
			}
		}
		m.reflectPanel(reflectors[lo:hi], r.Slice(lo, hi, hi, r.Cols), bt.Slice(lo, r.Cols, 0, width))
	}
	return reflectors, nil
}

// reflectPanel applies a panel of reflectors to the columns that follow it, which
// are [r; B]. The rows of bt are the reflectors' vectors vⱼ, and then Bᵀ.
// Reflector j adds wⱼ to row rⱼ and vⱼwⱼ to B, where
//
//	wⱼ = −τⱼ·(rⱼ + vⱼᵀB + Σ vⱼᵀvᵢ·wᵢ),   summed over i < j.
func (m *Multiplier) reflectPanel(panel []Reflector, r, bt Matrix) {
	count := len(panel)
	v := bt.Slice(0, count, 0, bt.Cols)
	rest := bt.Slice(count, bt.Rows, 0, bt.Cols)
	products := m.Product(Rows(bt), Rows(v)).Transposed() // [VᵀV VᵀB]
	w := products.Slice(0, count, count, bt.Rows)
	for j, h := range panel {
		row := w.Row(j)
		Axpy(row, 1, r.Row(j))
		Combine(row, products.Row(j)[:j], w)
		Scale(row, -h.Tau)
		Axpy(r.Row(j), 1, row)
	}
	m.Add(rest, 1, Columns(w), Columns(v))
}

// SolveUpper replaces x by r⁻¹x for the upper triangle r.
func SolveUpper(r Matrix, x []float64) {
	for i := r.Rows - 1; i >= 0; i-- {
		row := r.Row(i)
		x[i] = (x[i] - Dot(row[i+1:r.Rows], x[i+1:])) / row[i]
	}
}

// SolveUpperT replaces b by r⁻ᵀb for the upper triangle r. It solves for the
// upper half of b, takes that from the lower half in one product, and solves for the rest.
func (m *Multiplier) SolveUpperT(r, b Matrix) {
	const tooSmallToPack = 16
	n := r.Rows
	if b.Cols == 1 {
		solveColumnUpperT(r, b)
		return
	}
	if n == 1 {
		Scale(b.Row(0), 1/r.At(0, 0))
	}
	if n <= 1 {
		return
	}
	half := n / 2
	width := b.Slice(0, half, 0, b.Cols).filledWidth(0) // zeros past it stay so, and change nothing below
	top := b.Slice(0, half, 0, width)
	bottom := b.Slice(half, n, 0, width)
	m.SolveUpperT(r.Slice(0, half, 0, half), top)
	if n > tooSmallToPack {
		m.Add(bottom, -1, Columns(r.Slice(0, half, half, n)), Columns(top))
	} else {
		for i := range half {
			for k, v := range r.Row(i)[half:n] {
				Axpy(bottom.Row(k), -v, top.Row(i))
			}
		}
	}
	m.SolveUpperT(r.Slice(half, n, half, n), b.Slice(half, n, 0, b.Cols))
}

// solveColumnUpperT is SolveUpperT for one column, which would not repay packing r.
func solveColumnUpperT(r, b Matrix) {
	x := b.Slice(0, r.Rows, 0, 1).Column(0)
	for i := range x {
		x[i] /= r.At(i, i)
		b.Set(i, 0, x[i])
		Axpy(x[i+1:], -x[i], r.Row(i)[i+1:])
	}
}

// filledWidth returns the number of columns up to the last that is not all zero,
// or least if that is more.
func (m Matrix) filledWidth(least int) int {
	for i := m.Rows - 1; i >= 0; i-- {
		row := m.Row(i)
		for len(row) > least && row[len(row)-1] == 0 {
			row = row[:len(row)-1]
		}
		least = max(least, len(row))
	}
	return least
}
