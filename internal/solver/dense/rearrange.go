package dense

import (
	"context"
	"errors"
	"fmt"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// zeroColumn stands, in a list of columns, for one that is all zeros.
const zeroColumn = -1

// Rearranged returns an accumulator of the same rows whose column j is a's column
// columns[j], or all zeros where that is −1. Its response k is a's response
// responses[k]; nil keeps them as they are.
func (a *Accumulator) Rearranged(columns, responses []int) (*Accumulator, error) {
	if responses == nil {
		responses = solver.Sequence(0, a.responses())
	}
	if err := a.checkLayout(columns, responses); err != nil {
		return nil, err
	}
	b := &Accumulator{Orthogonal: a.Orthogonal, Responses: len(responses), n: a.n}
	if a.n == 0 {
		return b, nil
	}
	if err := affordAccumulator(a.n, len(columns), len(responses)); err != nil {
		return nil, err
	}
	ctx := context.Background()
	a = a.clone()
	if err := a.flush(ctx); err != nil {
		return nil, err
	}
	from := a.sources(columns, responses)
	b.shift = make([]float64, len(from)-1)
	pickOrZero(b.shift, append([]float64{0}, a.shift...), from[1:])

	isGram := a.summed() && !a.Orthogonal
	if isGram && b.n > b.height() {
		b.setGram(a.sum, from)
		return b, nil
	}

	// The rows of an R factor have the inner products of the data's, and stand in for them.
	rows := a.pending
	b.fromGram = a.fromGram || isGram
	if a.summed() {
		rows = a.sum
	}
	if isGram {
		var err error
		rows, err = gramRoot(ctx, a.sum)
		if err != nil {
			return nil, err
		}
	}
	b.setPending(rows, from)
	return b, b.flush(ctx)
}

func (a *Accumulator) checkLayout(columns, responses []int) error {
	switch {
	case len(columns) == 0:
		return solver.ErrNoColumns
	case len(responses) == 0:
		return errors.New("an accumulator needs a response")
	}
	for _, j := range columns {
		if j < zeroColumn || a.n > 0 && j >= a.Cols() {
			return fmt.Errorf("the accumulator has no column %d, counted from 0", j)
		}
	}
	for _, k := range responses {
		if k < 0 || k >= a.responses() {
			return fmt.Errorf("the accumulator has no response %d, counted from 0", k)
		}
	}
	return nil
}

// sources returns, for each element of a row in the new layout, its place in one of a's.
func (a *Accumulator) sources(columns, responses []int) []int {
	from := []int{0}
	for _, j := range columns {
		if j != zeroColumn {
			j++
		}
		from = append(from, j)
	}
	for _, k := range responses {
		from = append(from, 1+a.Cols()+k)
	}
	return from
}

// pickOrZero sets each element of the zero vector to that of row which from names, if any.
func pickOrZero(zero, row []float64, from []int) {
	for k, j := range from {
		if j != zeroColumn {
			zero[k] = row[j]
		}
	}
}

// setPending makes the rows pending, in the new layout. Until they are summed there
// must be n of them, so zero rows make up the number.
func (a *Accumulator) setPending(rows kernel.Matrix, from []int) {
	count := rows.Rows
	if a.n <= a.height() {
		count = a.n
	}
	a.pending = kernel.New(count, a.width())
	for i := range rows.Rows {
		pickOrZero(a.pending.Row(i), rows.Row(i), from)
	}
}

// setGram sets the sum to the Gram matrix g, in the new layout.
func (a *Accumulator) setGram(g kernel.Matrix, from []int) {
	a.allocateSum()
	last := a.height() - 1
	for i := range last {
		for j := i; j < len(from); j++ {
			row, col := min(from[i], from[j]), max(from[i], from[j])
			if row != zeroColumn {
				a.sum.Set(i, j, g.At(row, col))
			}
		}
	}
	pickOrZero(a.sum.Row(last)[last:], g.Row(g.Rows-1), from[last:])
}
