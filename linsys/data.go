package linsys

import (
	"context"

	"gonum.org/v1/gonum/mat"
)

// Data is a [Regression], a [Stream], an [*Accumulator] or a [Series].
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
}

// Stream is data that is read in pieces, so that it need not fit in memory.
type Stream struct {
	// Cols is the number of columns of X. Rows is a rough number of rows, or 0;
	// it serves only to refuse early what memory cannot hold.
	Rows, Cols int

	// Scan calls visit with every piece in turn, from one goroutine, and returns
	// visit's first error. A piece is not used after visit returns; nil weights
	// are all ones. Scan is called again, and must give the same rows, when a more
	// accurate solver needs another pass.
	Scan func(ctx context.Context, visit func(x mat.Matrix, y, weights []float64) error) error
}

// Series is a problem for the Whittaker smoother: a coefficient for each
// distinct X, and a penalty on their differences. It has no separate intercept.
type Series struct {
	// X, in any order and with ties, says where each point lies; nil is evenly
	// spaced. The differences are Order! times the divided differences on X
	// rescaled to a mean gap of 1, so X's units do not matter.
	X []float64

	// Y is NaN where it is missing. Such a point keeps its place and is filled in.
	Y []float64

	// Weights are not negative; nil is all ones.
	Weights []float64

	// Order is that of the differences, 2 by default.
	Order int
}
