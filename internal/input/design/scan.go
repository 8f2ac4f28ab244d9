package design

import (
	"context"
	"slices"
)

// batchValues bounds a batch to 1 MiB, since indicators can be many times their text.
const batchValues = 1 << 17

// tally counts the rows of a pass.
type tally struct {
	rows       int
	incomplete int
	weightless int // complete, and of weight 0
}

// used counts the rows that bear on the fit.
func (t tally) used() int { return t.rows - t.incomplete - t.weightless }

// scan makes a pass over the rows, and checks and counts them on the way.
func (f *frame) scan(ctx context.Context, visit func(*batch) error) error {
	numbers := f.numbers()
	f.resetCounts(numbers)
	inPlace := f.predictorsLieTogether()
	batchRows := max(1, batchValues/max(1, f.storedWidth(), len(f.responses)))

	b := batch{responses: len(f.responses)}
	var visitErr error
	err := f.align(ctx, batchRows, func(n int) error {
		b.first = f.tally.rows
		b.totals = f.data.block.LeftOut
		switch {
		case inPlace:
			b.x = f.predictorsInPlace(n)
		case f.isSparse():
			f.listPredictors(&b, n)
		default:
			b.x = f.expandPredictors(b.x.Data, n)
		}
		b.y = f.gatherResponses(b.y, n)
		b.weights = f.weights.gather(b.weights, n)
		if err := f.checkRows(&b, numbers); err != nil {
			return err
		}
		visitErr = visit(&b)
		return visitErr
	})
	if visitErr != nil {
		return visitErr // no fault of the rows
	}
	if err == nil && len(f.responses) > 0 {
		err = f.checkSomeUsed()
	}
	f.failure = err
	return err
}

func (f *frame) resetCounts(numbers []*variable) {
	f.tally = tally{}
	for _, v := range numbers {
		v.missing = 0
	}
	for _, v := range f.predictors {
		v.counts = make([]int, len(v.field().Levels))
	}
}

// numbers returns the variables in which a value can be missing.
func (f *frame) numbers() []*variable {
	all := slices.Concat([]*variable{f.x}, f.predictors, []*variable{f.weights}, f.responses)
	return slices.DeleteFunc(all, func(v *variable) bool { return v == nil || v.hasLevels() })
}
