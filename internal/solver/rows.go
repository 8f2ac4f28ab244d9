package solver

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
)

// A Piece is some of a problem's rows.
type Piece struct {
	X, Covariates mat.Matrix // Covariates may be nil
	Y             []float64  // a value for each response, row after row
	Weights       []float64  // nil is all ones
}

// A Stream calls visit with each piece in turn, and returns visit's first error.
type Stream func(ctx context.Context, visit func(Piece) error) error

// Scan visits the rows in pieces of checked shape. first is the place of a
// piece's first row among all, by which an error names a row.
func (p *Problem) Scan(ctx context.Context, visit func(piece Piece, first int) error) error {
	if p.InMemory != nil {
		return visit(*p.InMemory, 0)
	}
	seen := 0
	return p.Stream(ctx, func(piece Piece) error {
		if err := piece.CheckShape(p.Responses); err != nil {
			return err
		}
		rows, cols := piece.Dims()
		if rows == 0 {
			return nil
		}
		if cols != p.Cols {
			return fmt.Errorf("a piece has %d columns, but the stream has %d", cols, p.Cols)
		}
		first := seen
		seen += rows
		return visit(piece, first)
	})
}

// CheckShape reports a part of the piece that is missing or of the wrong size.
func (p Piece) CheckShape(responses int) error {
	rows, _, err := matrices.Dims(p.X)
	if err != nil {
		return fmt.Errorf("the predictors: %w", err)
	}
	if len(p.Y)/responses != rows || len(p.Y)%responses != 0 {
		if responses > 1 {
			return fmt.Errorf("there are %d rows of %d responses, but y has %d values", rows, responses, len(p.Y))
		}
		return fmt.Errorf("there are %d rows, but y has %d values", rows, len(p.Y))
	}
	if p.Weights != nil && len(p.Weights) != rows {
		return fmt.Errorf("there are %d rows, but %d weights", rows, len(p.Weights))
	}
	if p.Covariates == nil {
		return nil
	}
	covariateRows, _, err := matrices.Dims(p.Covariates)
	if err != nil {
		return fmt.Errorf("the covariates: %w", err)
	}
	if covariateRows != rows {
		return fmt.Errorf("there are %d rows, but the covariates have %d", rows, covariateRows)
	}
	return nil
}

// Dims returns the numbers of rows and of columns, covariates included.
func (p Piece) Dims() (rows, cols int) {
	rows, cols = p.X.Dims()
	if p.Covariates != nil {
		_, covariates := p.Covariates.Dims()
		cols += covariates
	}
	return rows, cols
}

// MatrixFree reports whether X is known only by its products.
func (p Piece) MatrixFree() bool {
	_, free := p.X.(*matrices.Free)
	return free
}

// Reader returns a reader of the rows of [X Covariates].
func (p Piece) Reader() matrices.RowReader {
	readX := matrices.Rows(p.X)
	if p.Covariates == nil {
		return readX
	}
	readCovariates := matrices.Rows(p.Covariates)
	_, xCols := p.X.Dims()
	_, cols := p.Dims()
	return func(scratch []float64, i int) []float64 {
		copy(scratch, readX(scratch, i))
		copy(scratch[xCols:], readCovariates(scratch[xCols:], i))
		return scratch[:cols]
	}
}

// WeightAt returns weight i, where nil weights are all ones.
func WeightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// CheckRow reports what is wrong with row i, whose predictors are x and whose
// responses are ys. The values of a row of weight 0 do not matter.
func CheckRow(i int, weight float64, x []float64, ys ...float64) error {
	if weight < 0 || !finite.InRange(weight) {
		return fmt.Errorf("weight %d is %g; weights must be finite and not negative", i, weight)
	}
	if weight == 0 {
		return nil
	}
	growth := math.Sqrt(max(weight, 1))
	for j, v := range x {
		if !finite.InRange(v * growth) {
			return fmt.Errorf("matrix X has %g in row %d, column %d, counted from 0; %s", v, i, j, finite.Rule)
		}
	}
	for _, y := range ys {
		if !finite.InRange(y * growth) {
			return fmt.Errorf("y has %g in row %d, counted from 0; %s", y, i, finite.Rule)
		}
	}
	return nil
}
