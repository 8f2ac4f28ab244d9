package design

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/gcv"
)

// apply visits a + xᵀβ and the response's distance from it, for every row of
// DATA. They are NaN for a row that is left out, a row of totals too.
func (f *frame) apply(ctx context.Context, a float64, beta []float64, visit func(fitted, residual float64) error) error {
	inMatrix := len(f.matrixColumns)
	ofMatrix, err := f.matrixTimes(beta[:inMatrix])
	if err != nil {
		return err
	}
	err = f.scan(ctx, func(b *batch) error {
		for i, complete := range b.complete {
			fitted := math.NaN()
			if complete {
				fitted = a + b.times(i, beta[inMatrix:])
			}
			if ofMatrix != nil {
				fitted += ofMatrix[b.first+i]
			}
			residual := math.NaN()
			if b.y != nil {
				residual = b.y[i] - fitted
			}
			if err := visit(fitted, residual); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return f.visitTotals(visit)
}

// matrixTimes returns the product of f.matrix and beta, or nil if there is no matrix.
func (f *frame) matrixTimes(beta []float64) ([]float64, error) {
	if f.matrix == nil {
		return nil, nil
	}
	part, err := gcv.NewModel(&gcv.Result{Coefficients: beta})
	if err != nil {
		return nil, err
	}
	return part.Predict(f.matrix)
}

// visitTotals gives a closing row of totals its place in the output, which then
// lines up with the file.
func (f *frame) visitTotals(visit func(fitted, residual float64) error) error {
	if f.data.summary.TotalsLine == 0 {
		return nil
	}
	return visit(math.NaN(), math.NaN())
}
