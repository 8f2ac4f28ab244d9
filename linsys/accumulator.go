package linsys

import (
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

	rows dense.Accumulator
}

// Rows returns the number of rows of positive weight so far.
func (a *Accumulator) Rows() int { return a.rows.Rows() }

// Add adds rows; nil weights are all ones. After an error a is as it was.
func (a *Accumulator) Add(x mat.Matrix, y, weights []float64) error {
	if err := a.applySolver(); err != nil {
		return err
	}
	return a.rows.Add(solver.Piece{X: forSolvers(x), Y: y, Weights: weights})
}

// Merge adds all of b's rows, and leaves b as it is.
func (a *Accumulator) Merge(b *Accumulator) error {
	if b == nil || b.Rows() == 0 {
		return nil
	}
	if err := a.applySolver(); err != nil {
		return err
	}
	return a.rows.Merge(&b.rows)
}

// MarshalBinary returns the accumulator in a form that every later release reads,
// on any machine.
func (a *Accumulator) MarshalBinary() ([]byte, error) {
	if err := a.applySolver(); err != nil {
		return nil, err
	}
	return a.rows.MarshalBinary()
}

// UnmarshalBinary replaces a by what MarshalBinary wrote. After an error a is as it was.
func (a *Accumulator) UnmarshalBinary(data []byte) error {
	if err := a.rows.UnmarshalBinary(data); err != nil {
		return err
	}
	a.Solver = accumulatorSolver(a.rows.Orthogonal)
	return nil
}

// applySolver checks the field Solver and passes it on.
func (a *Accumulator) applySolver() error {
	ok, orthogonal := a.Solver.accumulates()
	if !ok {
		return fmt.Errorf("an accumulator's solver is gram or svd, not %q", a.Solver)
	}
	a.rows.Orthogonal = orthogonal
	return nil
}

func (a *Accumulator) problem(s Settings) (*problem, error) {
	if a == nil || a.Rows() == 0 {
		return nil, errors.New("too few rows: the accumulator is empty")
	}
	own := accumulatorSolver(a.rows.Orthogonal)
	asksAnother := !s.Solver.auto() && s.Solver != own
	if asksAnother || s.Stochastic || s.LeaveOneOut {
		return nil, fmt.Errorf("the accumulator serves solver %s, without loo or a stochastic edf; the others need the rows, as a Stream", own)
	}
	s.Solver = own
	p, err := newRegression(s, a.Rows(), a.rows.Cols(), a.rows.Cols())
	if err != nil {
		return nil, err
	}
	p.accumulated = &a.rows
	return p, nil
}
