package design

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// checkRows refuses values that cannot be fitted, fills b.complete, and adds the
// rows to the tally.
func (f *frame) checkRows(b *batch, numbers []*variable) error {
	b.complete = b.complete[:0]
	for i := range b.x.Rows {
		complete, err := f.checkRow(b, i, numbers)
		if err != nil {
			return err
		}
		b.complete = append(b.complete, complete)
		switch {
		case !complete:
			f.tally.incomplete++
		case b.weight(i) == 0:
			f.tally.weightless++
		}
	}
	f.tally.rows += b.x.Rows
	return nil
}

func (f *frame) checkRow(b *batch, i int, numbers []*variable) (complete bool, err error) {
	weight := b.weight(i)
	if weight < 0 {
		return false, f.cellError(f.weights, i, "the weight %g is negative; correct it, or write 0 to leave the row out", weight)
	}
	// One sum clears most rows, since a NaN or an oversized value spoils it. It
	// cannot speak for x, which is no part of a batch.
	if f.x == nil && b.sumOfSquares(i) < finite.Largest*finite.Largest {
		return true, nil
	}
	return f.checkCells(i, numbers)
}

// sumOfSquares covers all the numbers in row i.
func (b *batch) sumOfSquares(i int) float64 {
	x := b.row(i)
	weight := b.weight(i)
	sum := kernel.Dot(x, x) + weight*weight
	for _, y := range b.ys(i) {
		sum += y * y
	}
	return sum
}

func (f *frame) checkCells(i int, numbers []*variable) (complete bool, err error) {
	complete = true
	for _, v := range numbers {
		value := v.at(i)
		switch {
		case math.Abs(value) > finite.Largest:
			return false, f.cellError(v, i,
				"%g is over the limit of %g; change the column's units, or write NA if it marks a missing value", value, finite.Largest)
		case math.IsNaN(value) && f.spec.RefuseMissing:
			return false, f.cellError(v, i, "the value is missing; fill it in, or use --missing drop to go on without it")
		case math.IsNaN(value):
			v.missing++
			onlyAGap := f.ownGaps && slices.Contains(f.responses, v)
			complete = complete && onlyAGap
		}
	}
	return complete, nil
}

// cellError names the cell of v in row i of the batch being checked.
func (f *frame) cellError(v *variable, i int, format string, args ...any) error {
	s := v.sheet
	problem := fmt.Sprintf(format, args...)
	if s.isTable() {
		return s.file.Errorf(s.block.Lines[i], "column %s: %s", v.quoted(), problem)
	}
	return s.errorf("row %d, column %d: %s", f.tally.rows+i+1, v.column()+1, problem)
}

func (f *frame) checkSomeUsed() error {
	switch {
	case f.tally.used() > 0, f.isPiece:
		return nil
	case f.tally.weightless > 0 && f.weights != nil:
		return f.weights.sheet.errorf("column %s gives every row the weight 0; choose another with -w", f.weights.quoted())
	}
	return f.data.errorf("every row has a missing number (%s); fill them in, or leave the emptiest columns out with --drop",
		f.missingByColumn())
}
