package linsys

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// Data is a [Regression], a [Stream], an [*Accumulator] or a [Series]. The first
// three may hold several responses, for [Reduce] or gcv.FitResponses.
type Data interface {
	// problem checks the data against the settings.
	problem(s Settings) (*problem, error)
}

// Regression is data in memory. It is neither copied nor changed, and must stay
// as it is while a System uses it.
type Regression struct {
	// X has a row for each observation. A [*Sparse] goes to a dense solver only if that
	// is asked for, cheaper or more accurate, and a [*MatrixFree] is only multiplied by.
	X mat.Matrix
	Y []float64

	// Weights are not negative; nil is all ones. A row of weight 0 is left out.
	Weights []float64

	// Covariates, if not nil, are further columns, which no penalty touches.
	Covariates mat.Matrix

	// Responses is how many values Y holds for each row, row after row. 0 means 1.
	Responses int
}

func (r Regression) problem(s Settings) (*problem, error) {
	responses, err := countResponses(r.Responses)
	if err != nil {
		return nil, err
	}
	piece := solver.Piece{X: forSolvers(r.X), Covariates: forSolvers(r.Covariates), Y: r.Y, Weights: r.Weights}
	if err := piece.CheckShape(responses); err != nil {
		return nil, err
	}
	rows, cols := piece.Dims()
	_, xCols := piece.X.Dims()
	p, err := newRegression(s, rows, xCols, cols)
	if err != nil {
		return nil, err
	}
	p.Responses = responses
	p.InMemory = &piece
	return p, nil
}

// Stream is data that is read in pieces, so that it need not fit in memory.
type Stream struct {
	// Cols is the number of columns of X. Rows is a rough number of rows, or 0;
	// it serves only to refuse early what memory cannot hold.
	Rows, Cols int

	// Sparse says that the pieces are mostly zeros and list their nonzeros, as a [*Sparse]
	// does. SolverAuto may then gather those in memory, in place of a dense reduction.
	Sparse bool

	// Scan calls visit with every piece in turn, from one goroutine, and returns
	// visit's first error. A piece is not used after visit returns; nil weights
	// are all ones. Scan is called again, and must give the same rows, when a more
	// accurate solver needs another pass.
	Scan func(ctx context.Context, visit func(x mat.Matrix, y, weights []float64) error) error

	// Responses is how many values y holds for each row, row after row. 0 means 1.
	Responses int
}

func (r Stream) problem(s Settings) (*problem, error) {
	if r.Scan == nil {
		return nil, errors.New("the stream has no Scan")
	}
	p, err := newRegression(s, max(r.Rows, 0), r.Cols, r.Cols)
	if err != nil {
		return nil, err
	}
	p.sparseStream = r.Sparse
	p.Stream = r.checkedPasses()
	p.Responses, err = countResponses(r.Responses)
	return p, err
}

// checkedPasses returns Scan as the solvers take it. A pass that has other rows
// than the one before ends in an error that says so.
func (r Stream) checkedPasses() solver.Stream {
	const unknown = -1
	before := unknown
	return func(ctx context.Context, visit func(solver.Piece) error) error {
		rows := 0
		err := r.Scan(ctx, func(x mat.Matrix, y, weights []float64) error {
			piece := solver.Piece{X: forSolvers(x), Y: y, Weights: weights}
			if err := visit(piece); err != nil {
				return err
			}
			rows += countingRows(piece)
			return nil
		})
		if err != nil {
			return err
		}
		if before != unknown && rows != before {
			return dataChanged(before, rows)
		}
		before = rows
		return nil
	}
}

// countingRows returns how many of a checked piece's rows have a positive weight.
func countingRows(piece solver.Piece) int {
	rows, _ := piece.Dims()
	for _, weight := range piece.Weights {
		if weight == 0 {
			rows--
		}
	}
	return rows
}

func dataChanged(before, now int) error {
	return fmt.Errorf("the data changed while it was read: it had %d rows, then %d", before, now)
}

// countResponses checks a field Responses, and returns the number that it stands for.
func countResponses(field int) (int, error) {
	if field < 0 {
		return 0, fmt.Errorf("there cannot be %d responses", field)
	}
	return max(field, 1), nil
}
