package design

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/gcv"
)

// batch is consecutive rows as numbers. It is valid during the visit that receives it.
type batch struct {
	first      int            // the number of rows before it
	x          blas64.General // the predictors, with levels as indicators
	y, weights []float64      // nil where the frame has none
	complete   []bool         // no number of the row is missing
}

// batchValues bounds a batch, since indicators can be many times their text.
const batchValues = 1 << 17

func (b *batch) row(i int) []float64 { return b.x.Data[i*b.x.Stride:][:b.x.Cols] }

func (b *batch) weight(i int) float64 {
	if b.weights == nil {
		return 1
	}
	return b.weights[i]
}

// dropIncomplete moves the complete rows together.
func (b *batch) dropIncomplete() {
	n := slices.Index(b.complete, false)
	if n < 0 {
		return
	}
	for i := n; i < b.x.Rows; i++ {
		if b.complete[i] {
			copy(b.row(n), b.row(i))
			if b.y[n] = b.y[i]; b.weights != nil {
				b.weights[n] = b.weights[i]
			}
			n++
		}
	}
	b.x.Rows, b.y, b.weights = n, b.y[:n], b.weights[:min(n, len(b.weights))]
}

// tally counts the rows of a pass.
type tally struct {
	rows       int
	incomplete int
	weightless int // complete, and of weight 0
}

// scan makes a pass over the rows, and checks and counts them on the way.
func (f *frame) scan(ctx context.Context, visit func(*batch) error) error {
	f.tally = tally{}
	numbers := f.numbers()
	for _, v := range numbers {
		v.missing = 0
	}
	for _, v := range f.predictors {
		v.counts = make([]int, len(v.field().Levels))
	}
	var b batch
	var visitErr error
	inPlace := f.predictorsLieTogether()
	err := f.align(ctx, max(1, batchValues/max(1, f.width)), func(n int) error {
		if inPlace {
			b.x = blas64.General{Rows: n, Cols: f.width, Stride: len(f.data.fields), Data: f.data.block.Values[f.predictors[0].index:]}
		} else {
			f.expand(&b.x, n)
		}
		b.first, b.y, b.weights = f.tally.rows, f.response.gather(b.y, n), f.weights.gather(b.weights, n)
		if err := f.checkRows(&b, numbers); err != nil {
			return err
		}
		visitErr = visit(&b)
		return visitErr
	})
	if err == nil && f.response != nil {
		err = f.checkSomeUsed()
	}
	if visitErr == nil {
		f.failure = err
	}
	return err
}

// numbers returns the variables in which a value can be missing.
func (f *frame) numbers() []*variable {
	return slices.DeleteFunc(slices.Concat([]*variable{f.x}, f.predictors, []*variable{f.weights, f.response}),
		func(v *variable) bool { return v == nil || v.hasLevels() })
}

// predictorsLieTogether reports whether DATA's blocks hold the predictors as a
// batch does, so that they need no copying.
func (f *frame) predictorsLieTogether() bool {
	for k, v := range f.predictors {
		if v.sheet != f.data || v.hasLevels() || v.index != f.predictors[0].index+k {
			return false
		}
	}
	return len(f.predictors) > 0
}

// expand copies n rows of the predictors to x. A level that is not known has no indicator.
func (f *frame) expand(x *blas64.General, n int) {
	*x = blas64.General{Rows: n, Cols: f.width, Stride: f.width, Data: slices.Grow(x.Data[:0], n*f.width)[:n*f.width]}
	clear(x.Data)
	for _, v := range f.predictors {
		hasLevels := v.hasLevels()
		for i := range n {
			if at, value := i*f.width+v.start, v.at(i); !hasLevels {
				x.Data[at] = value
			} else if level := int(value); level >= 0 {
				x.Data[at+level] = 1
				v.counts[level]++
			}
		}
	}
}

// gather returns the next n values in the space of buffer, or nil if v is nil.
func (v *variable) gather(buffer []float64, n int) []float64 {
	if v == nil {
		return nil
	}
	buffer = slices.Grow(buffer[:0], n)[:n]
	for i := range buffer {
		buffer[i] = v.at(i)
	}
	return buffer
}

// largest is the size past which the solvers refuse a number, since they square it.
const largest = 1e140

// checkRows fills b.complete.
func (f *frame) checkRows(b *batch, numbers []*variable) error {
	b.complete = b.complete[:0]
	for i := range b.x.Rows {
		weight := b.weight(i)
		if weight < 0 {
			return f.cellError(f.weights, i, fmt.Sprintf("the weight %g is negative; correct it, or write 0 to leave the row out", weight))
		}
		// One sum clears most rows.
		size := blas64.Asum(blas64.Vector{N: b.x.Cols, Inc: 1, Data: b.row(i)}) + weight
		if b.y != nil {
			size += math.Abs(b.y[i])
		}
		complete := size <= largest && f.x == nil
		if !complete {
			var err error
			if complete, err = f.checkCells(i, numbers); err != nil {
				return err
			}
		}
		if b.complete = append(b.complete, complete); !complete {
			f.tally.incomplete++
		} else if weight == 0 {
			f.tally.weightless++
		}
	}
	f.tally.rows += b.x.Rows
	return nil
}

func (f *frame) checkCells(i int, numbers []*variable) (complete bool, err error) {
	complete = true
	for _, v := range numbers {
		switch value := v.at(i); {
		case math.Abs(value) > largest:
			return false, f.cellError(v, i, fmt.Sprintf("%g is over the limit of %g; change the column's units, or write NA if it marks a missing value", value, largest))
		case math.IsNaN(value) && f.spec.RefuseMissing:
			return false, f.cellError(v, i, "the value is missing; fill it in, or use --missing drop to go on without it")
		case math.IsNaN(value):
			v.missing++
			complete = false
		}
	}
	return complete, nil
}

// cellError names the cell of v in row i of the batch being checked.
func (f *frame) cellError(v *variable, i int, problem string) error {
	if s := v.sheet; s.table != nil {
		return s.file.Errorf(s.block.Lines[i], "column %s: %s", v.quoted(), problem)
	}
	return v.sheet.file.Errorf(0, "row %d, column %d: %s", f.tally.rows+i+1, v.field().Column+1, problem)
}

func (f *frame) checkSomeUsed() error {
	switch t := f.tally; {
	case t.rows > t.incomplete+t.weightless:
		return nil
	case t.weightless > 0:
		return f.weights.sheet.file.Errorf(0, "column %s gives every row the weight 0; choose another with -w", f.weights.quoted())
	}
	return f.data.file.Errorf(0, "every row has a missing number (%s); fill them in, or leave the emptiest columns out with --drop", f.missingByColumn())
}

// apply visits a + xᵀβ and the response's distance from it, for every row of
// DATA. They are NaN for a row that is left out, a row of totals too.
func (f *frame) apply(ctx context.Context, a float64, beta []float64, visit func(fitted, residual float64) error) error {
	inMatrix := len(f.matrixColumns)
	var ofMatrix []float64
	if f.matrix != nil {
		part, err := gcv.NewModel(&gcv.Result{Coefficients: beta[:inMatrix]})
		if err == nil {
			ofMatrix, err = part.Predict(f.matrix)
		}
		if err != nil {
			return err
		}
	}
	err := f.scan(ctx, func(b *batch) error {
		for i, complete := range b.complete {
			fitted, y := math.NaN(), math.NaN()
			if complete {
				fitted = a + floats.Dot(b.row(i), beta[inMatrix:])
			}
			if ofMatrix != nil {
				fitted += ofMatrix[b.first+i]
			}
			if b.y != nil {
				y = b.y[i]
			}
			if err := visit(fitted, y-fitted); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && f.data.summary.TotalsLine > 0 {
		return visit(math.NaN(), math.NaN())
	}
	return err
}
