package dense

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// A row r = √w·[1, x − s] moves from the shift s to s′ by adding r₀·d, where
// d = [0, s − s′]. The rows of an R factor move in the same way, since they are
// combinations of such rows. A Gram matrix G, with first row g, becomes
//
//	G + d·gᵀ + g·dᵀ + G₀₀·d·dᵀ.

// Merge adds all of b's rows, and leaves b as it is.
func (a *Accumulator) Merge(b *Accumulator) error {
	if b == nil || b.n == 0 {
		return nil
	}
	if err := a.accepts(b.Cols()); err != nil {
		return err
	}
	if a.Orthogonal != b.Orthogonal {
		return errors.New("accumulators for solvers gram and svd cannot be merged")
	}
	if a.responses() != b.responses() {
		return fmt.Errorf("accumulators of %d and of %d responses cannot be merged", a.responses(), b.responses())
	}
	if err := a.canCount(b.n); err != nil {
		return err
	}
	b = b.clone() // it may be a itself
	if a.n == 0 {
		a.shift = slices.Clone(b.shift)
	}
	d := make([]float64, a.width())
	kernel.Affine(d[1:], 1, b.shift, a.shift)

	a.stageMoved(b.pending, d)
	switch {
	case a.Orthogonal:
		a.stageMoved(b.sum, d)
	case b.summed():
		a.allocateSum()
		a.addMovedGram(b.sum, d)
	}
	a.n += b.n
	a.fromGram = a.fromGram || b.fromGram
	return a.flush(context.Background())
}

// stageMoved makes the rows pending, moved by d.
func (a *Accumulator) stageMoved(rows kernel.Matrix, d []float64) {
	for i := range rows.Rows {
		row := a.extend(1).Row(0)
		copy(row, rows.Row(i))
		kernel.Axpy(row, row[0], d)
	}
}

// addMovedGram adds the Gram matrix g, moved by d, to the sum.
func (a *Accumulator) addMovedGram(g kernel.Matrix, d []float64) {
	last := g.Rows - 1
	first := g.Row(0)
	for i := range last {
		row := a.sum.Row(i)[i:]
		kernel.Axpy(row, 1, g.Row(i)[i:])
		kernel.Axpy(row, d[i], first[i:])
		kernel.Axpy(row, first[i]+d[i]*first[0], d[i:])
	}
	squares := a.sum.Row(last)
	for j := last; j < g.Cols; j++ {
		squares[j] += g.At(last, j) + d[j]*(2*first[j]+d[j]*first[0])
	}
}
