package linsys

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/dense"
)

// An Accumulator takes rows in pieces and keeps all that a dense solver needs of
// them, in memory that grows with the square of the columns and not with the
// rows. Accumulators filled on different machines can be serialised and merged.
// The zero value is empty and ready. It serves one goroutine at a time.
type Accumulator struct {
	// Solver, which must not change once rows are added, is SolverGram by default.
	// SolverSVD takes about four times as long, and keeps the digits that
	// squaring loses, which cannot be recovered afterwards.
	Solver Solver

	// Responses is the number of values that y has for each row, one row after
	// another. 0 means 1. It must not change once rows are added.
	Responses int

	rows dense.Accumulator
}

var errNilAccumulator = errors.New("the accumulator is nil")

// Rows returns the number of rows of positive weight so far.
func (a *Accumulator) Rows() int {
	if a == nil {
		return 0
	}
	return a.rows.Rows()
}

// Cols returns the number of columns of X, or 0 while there are no rows.
func (a *Accumulator) Cols() int {
	if a.Rows() == 0 {
		return 0
	}
	return a.rows.Cols()
}

// Add adds rows; nil weights are all ones. After an error a is as it was.
func (a *Accumulator) Add(x mat.Matrix, y, weights []float64) error {
	if err := a.applyFields(); err != nil {
		return err
	}
	return a.rows.Add(solver.Piece{X: forSolvers(x), Y: y, Weights: weights})
}

// Merge adds all of b's rows, and leaves b as it is. An empty accumulator takes
// b's Solver and Responses where it has not set its own.
func (a *Accumulator) Merge(b *Accumulator) error {
	if a == nil {
		return errNilAccumulator
	}
	if b.Rows() == 0 {
		return nil
	}
	target := a
	if a.Rows() == 0 { // work on another, so that an error leaves a's fields alone
		target = &Accumulator{Solver: cmp.Or(a.Solver, b.Solver), Responses: cmp.Or(a.Responses, b.Responses)}
	}
	if err := target.applyFields(); err != nil {
		return err
	}
	if err := target.rows.Merge(&b.rows); err != nil {
		return err
	}
	*a = *target
	return nil
}

// Rearranged returns an accumulator of the same rows with its columns laid out
// anew, so that it can be merged with one whose columns differ. Its column j is a's
// column columns[j], or all zeros where that is −1. Its response k is a's response
// responses[k]; nil keeps them as they are. Whatever is not listed is dropped.
func (a *Accumulator) Rearranged(columns, responses []int) (*Accumulator, error) {
	if err := a.applyFields(); err != nil {
		return nil, err
	}
	rows, err := a.rows.Rearranged(columns, responses)
	if err != nil {
		return nil, err
	}
	return &Accumulator{Solver: a.Solver, Responses: rows.Responses, rows: *rows}, nil
}

// MarshalBinary returns the accumulator in a form that every later release reads,
// on any machine.
func (a *Accumulator) MarshalBinary() ([]byte, error) {
	if err := a.applyFields(); err != nil {
		return nil, err
	}
	return a.rows.MarshalBinary()
}

// UnmarshalBinary replaces a by what MarshalBinary wrote. After an error a is as it was.
func (a *Accumulator) UnmarshalBinary(data []byte) error {
	if a == nil {
		return errNilAccumulator
	}
	if err := a.rows.UnmarshalBinary(data); err != nil {
		return err
	}
	a.Solver = accumulatorSolver(a.rows.Orthogonal)
	a.Responses = a.rows.Responses
	return nil
}

// checkFields reports a field that is wrong, or has changed since rows were added.
func (a *Accumulator) checkFields() error {
	if a == nil {
		return errNilAccumulator
	}
	ok, orthogonal := a.Solver.accumulates()
	switch {
	case !ok:
		return fmt.Errorf("an accumulator's solver is gram or svd, not %q", a.Solver)
	case a.Responses < 0:
		return fmt.Errorf("an accumulator's Responses is %d, but must not be negative", a.Responses)
	case a.Rows() > 0 && (orthogonal != a.rows.Orthogonal || max(a.Responses, 1) != a.rows.Responses):
		return errors.New("an accumulator's Solver and Responses must not change once it has rows")
	}
	return nil
}

// applyFields checks the fields, and passes them on.
func (a *Accumulator) applyFields() error {
	if err := a.checkFields(); err != nil {
		return err
	}
	if a.Rows() == 0 {
		_, a.rows.Orthogonal = a.Solver.accumulates()
		a.rows.Responses = max(a.Responses, 1)
	}
	return nil
}

func (a *Accumulator) problem(s Settings) (*problem, error) {
	if a.Rows() == 0 {
		return nil, errors.New("too few rows: the accumulator is empty")
	}
	if err := a.checkFields(); err != nil {
		return nil, err
	}
	own := accumulatorSolver(a.rows.Orthogonal)
	asksAnother := !s.Solver.auto() && s.Solver != own
	const needsRows = "%s needs the rows, and only their sums for the %s solver were kept"
	switch {
	case s.LeaveOneOut:
		return nil, fmt.Errorf(needsRows, `Settings.Criterion = "loo"`, own)
	case s.Stochastic:
		return nil, fmt.Errorf(needsRows, "Settings.Stochastic", own)
	case asksAnother:
		return nil, fmt.Errorf(needsRows, fmt.Sprintf("Settings.Solver = %q", s.Solver), own)
	}
	s.Solver = own
	p, err := newRegression(s, a.Rows(), a.rows.Cols(), a.rows.Cols())
	if err != nil {
		return nil, err
	}
	p.Responses = a.rows.Responses
	p.accumulated = &a.rows
	return p, nil
}
