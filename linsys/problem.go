package linsys

import (
	"errors"
	"fmt"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/dense"
	"github.com/gcvselect/gcvselect/internal/solver/series"
)

// A problem is data and settings that have been checked against each other.
type problem struct {
	solver.Problem
	asked        Solver
	exact        bool    // Settings.Exact
	sparseStream bool    // Stream.Sparse
	exactRemedy  string  // seam.Notes.ExactRemedy
	sparseIsSlow bool    // it gave way for its cost, and not for lack of memory
	sparseBudget float64 // the cost at which the sparse solver gives way

	accumulated *dense.Accumulator // stands in for the rows

	// These are of a Series. Unless it is posed as a regression, the knots stand in for the rows.
	knots    *series.Knots
	ar1      float64
	columnOf []int // in the regression, for each point
}

// pose checks the data against the settings, which may be nil.
func pose(data Data, settings *Settings) (*problem, error) {
	var s Settings
	if settings != nil {
		s = *settings
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	switch data {
	case nil, (*Regression)(nil), (*Stream)(nil), (*Series)(nil):
		return nil, errors.New("the data is nil")
	}
	return data.problem(s)
}

// newProblem returns a problem that has its settings, but no rows or penalties yet.
func newProblem(s Settings) *problem {
	return &problem{
		asked: s.Solver,
		exact: s.Exact,
		Problem: solver.Problem{
			Responses:   1,
			NoIntercept: s.NoIntercept,
			Standardize: s.Standardize,
			LeaveOneOut: s.LeaveOneOut,
			Likelihood:  s.Likelihood,
			Variances:   s.SE,
			Stochastic:  s.Stochastic,
			Probes:      s.Probes,
			Seed:        s.Seed,
			Step:        s.ProgressSteps,
			Memory:      solver.NewMemoryLimit(s.MaxMemory),
		},
	}
}

// bytesPerColumn covers the few vectors that every solver keeps.
const bytesPerColumn = 64

// newRegression binds the penalties to the first xCols of cols columns.
func newRegression(s Settings, rows, xCols, cols int) (*problem, error) {
	if xCols <= 0 {
		return nil, solver.ErrNoColumns
	}
	if err := s.checkForRegression(); err != nil {
		return nil, err
	}
	p := newProblem(s)
	p.Rows = rows
	p.Cols = cols
	if err := p.Memory.Afford("this many columns", bytesPerColumn*float64(cols)); err != nil {
		return nil, err
	}
	span, err := penalizedColumns(s.Unpenalized, xCols)
	if err != nil {
		return nil, err
	}
	if err := checkShape(s.Shape, len(span)); err != nil {
		return nil, err
	}
	if len(s.Penalties) == 0 {
		s.Penalties = []Penalty{Ridge()}
	}
	for k, penalty := range s.Penalties {
		bound, err := penalty.bind(span, xCols, s.Shape)
		if err != nil && len(s.Penalties) > 1 {
			return nil, fmt.Errorf("penalty %d: %w", k+1, err)
		}
		if err != nil {
			return nil, err
		}
		p.Penalties = append(p.Penalties, bound)
	}
	return p, nil
}

// penalizedColumns returns, in order, the columns that are not listed as unpenalised.
func penalizedColumns(unpenalized []int, cols int) ([]int, error) {
	free, err := marked("unpenalised", unpenalized, cols)
	if err != nil {
		return nil, err
	}
	span := make([]int, 0, cols)
	for j := range cols {
		if !free[j] {
			span = append(span, j)
		}
	}
	return span, nil
}

// marked returns which of cols columns are listed.
func marked(whose string, list []int, cols int) ([]bool, error) {
	marks := make([]bool, cols)
	for _, j := range list {
		if j < 0 || j >= cols {
			return nil, fmt.Errorf("%s column %d is not among X's, which are 0 to %d", whose, j, cols-1)
		}
		marks[j] = true
	}
	return marks, nil
}
