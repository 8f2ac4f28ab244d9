package linsys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/memory"
)

const (
	epsilon = 0x1p-52

	// Values are squared and summed, which these bounds keep in range.
	largestValue, smallestValue = 1e140, 1e-140
	finiteRule                  = "values must be finite and under 1e140 in size"

	maxProbes = 100000
)

// A problem is data and settings that have been checked against each other.
// One of its four sources is set.
type problem struct {
	Settings
	rows, cols int // a Stream's rows are a guess; cols counts the covariates
	forms      []form

	regression  *Regression
	stream      *Stream
	accumulator *Accumulator
	series      *knots

	pointOf []int // for a Series posed as a regression: each point's column
}

// Validate reports settings that are wrong whatever the data. [New] calls it too.
func (s *Settings) Validate() error {
	if s == nil {
		return nil
	}
	for _, p := range s.Penalties {
		if err := p.validate(); err != nil {
			return err
		}
	}
	random := s.Stochastic || s.Solver == SolverIterative
	switch {
	case !slices.Contains([]Solver{"", SolverAuto, SolverGram, SolverSVD, SolverSparse, SolverIterative, SolverBanded}, s.Solver):
		return fmt.Errorf("solver %q is none of auto, gram, svd, sparse, iterative and banded", s.Solver)
	case s.Probes < 0 || s.Probes == 1 || s.Probes > maxProbes:
		return fmt.Errorf("probes is %d, but must be from 2 to %d", s.Probes, maxProbes)
	case s.MaxMemory < 0:
		return errors.New("max-memory must not be negative")
	case s.Stochastic && (s.Solver == SolverGram || s.Solver == SolverSVD || s.Solver == SolverBanded):
		return fmt.Errorf("solver %s gives the exact edf at no extra cost; a stochastic edf is for solvers sparse and iterative", s.Solver)
	case s.LeaveOneOut && (random || s.Solver != "" && s.Solver != SolverAuto && s.Solver != SolverSVD):
		return errors.New("criterion loo needs the leverage of every row, which only solver svd gives, with the exact edf")
	case s.Likelihood && random:
		return errors.New("criterion reml needs a determinant, which solvers gram, svd and sparse give, with the exact edf")
	}
	return nil
}

// newProblem binds the penalties to the first xCols of cols columns.
func newProblem(s Settings, rows, xCols, cols int) (*problem, error) {
	p := &problem{Settings: s, rows: rows, cols: cols}
	if xCols <= 0 {
		return nil, errNoColumns
	}
	if s.Solver == SolverBanded {
		return nil, errors.New("solver banded is for smoothing a series only; use sparse")
	}
	if err := p.afford("this many columns", 64*float64(cols)); err != nil {
		return nil, err
	}
	free, err := marked("unpenalised", s.Unpenalized, xCols)
	if err != nil {
		return nil, err
	}
	span := make([]int, 0, xCols)
	for j := range xCols {
		if !free[j] {
			span = append(span, j)
		}
	}
	if len(s.Penalties) == 0 {
		s.Penalties = []Penalty{Ridge()}
	}
	for k, penalty := range s.Penalties {
		f, err := penalty.bind(span, xCols)
		if err != nil && len(s.Penalties) > 1 {
			err = fmt.Errorf("penalty %d: %w", k+1, err)
		}
		if err != nil {
			return nil, err
		}
		p.forms = append(p.forms, f)
	}
	return p, nil
}

func (r Regression) problem(s Settings) (*problem, error) {
	rows, cols, err := r.shape()
	if err != nil {
		return nil, err
	}
	_, xCols := r.X.Dims()
	p, err := newProblem(s, rows, xCols, cols)
	if err == nil {
		p.regression = &r
	}
	return p, err
}

func (r Stream) problem(s Settings) (*problem, error) {
	if r.Scan == nil {
		return nil, errors.New("the stream has no Scan")
	}
	p, err := newProblem(s, max(r.Rows, 0), r.Cols, r.Cols)
	if err == nil {
		p.stream = &r
	}
	return p, err
}

// scan visits the rows in pieces of checked shape. It names a row at fault by
// its place among all.
func (p *problem) scan(ctx context.Context, visit func(piece Regression, first int) error) error {
	if p.regression != nil {
		return visit(*p.regression, 0)
	}
	first := 0
	return p.stream.Scan(ctx, func(x mat.Matrix, y, weights []float64) error {
		piece := Regression{X: x, Y: y, Weights: weights}
		rows, cols, err := piece.shape()
		if err != nil || rows == 0 {
			return err
		}
		if cols != p.cols {
			return fmt.Errorf("a piece has %d columns, but the stream has %d", cols, p.cols)
		}
		first += rows
		return visit(piece, first-rows)
	})
}

// shape returns the numbers of rows and of columns, covariates included.
func (r Regression) shape() (rows, cols int, err error) {
	if rows, cols, err = dims(r.X); err != nil {
		return 0, 0, fmt.Errorf("the predictors: %w", err)
	}
	if len(r.Y) != rows {
		return 0, 0, fmt.Errorf("there are %d rows, but y has %d values", rows, len(r.Y))
	}
	if r.Weights != nil && len(r.Weights) != rows {
		return 0, 0, fmt.Errorf("there are %d rows, but %d weights", rows, len(r.Weights))
	}
	if r.Covariates == nil {
		return rows, cols, nil
	}
	zRows, zCols, err := dims(r.Covariates)
	if err != nil {
		return 0, 0, fmt.Errorf("the covariates: %w", err)
	}
	if zRows != rows {
		return 0, 0, fmt.Errorf("there are %d rows, but the covariates have %d", rows, zRows)
	}
	return rows, cols + zCols, nil
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// checkRow reports what is wrong with row i, whose values are x and y.
func checkRow(i int, x []float64, y, weight float64) error {
	if !(weight >= 0 && weight <= largestValue) {
		return fmt.Errorf("weight %d is %g; weights must be finite and not negative", i, weight)
	}
	if weight == 0 {
		return nil
	}
	root := math.Sqrt(max(weight, 1))
	for j, v := range x {
		if !(math.Abs(v)*root <= largestValue) {
			return fmt.Errorf("matrix X has %g in row %d, column %d, counted from 0; %s", v, i, j, finiteRule)
		}
	}
	if !(math.Abs(y)*root <= largestValue) {
		return fmt.Errorf("y has %g in row %d, counted from 0; %s", y, i, finiteRule)
	}
	return nil
}

// underflow is the error for column j of [X y], where X has cols.
func underflow(j, cols int) error {
	name := fmt.Sprintf("predictor %d, counted from 1,", j+1)
	if j == cols {
		name = "the response"
	}
	return fmt.Errorf("%s has values under 1e-140 in size, too small to be squared; change its units", name)
}

var (
	errNoColumns = errors.New("there are no columns to fit")
	errNoRows    = errors.New("too few rows: none has a positive weight")
)

func tooFewRows(n, free int) error {
	return fmt.Errorf("too few rows: %d with positive weight, where the unpenalised terms (%d) need at least %d", n, free, free+1)
}

// afford refuses work that needs more bytes than are allowed.
func (s *Settings) afford(work string, bytes float64) error {
	if limit := float64(memory.Limit(s.MaxMemory)); bytes > limit {
		return fmt.Errorf("%w: %s needs about %s, and max-memory is %s", ErrMemory, work, memory.Format(bytes), memory.Format(limit))
	}
	return nil
}

func (s *Settings) probes() int { return cmp.Or(s.Probes, 100) }

func (s *Settings) auto() bool { return s.Solver == "" || s.Solver == SolverAuto }

// penalised returns which columns some penalty acts on.
func (p *problem) penalised() []bool {
	is := make([]bool, p.cols)
	for _, f := range p.forms {
		for _, j := range f.span {
			is[j] = true
		}
	}
	return is
}

func (p *problem) onlyRidge() bool {
	return !slices.ContainsFunc(p.forms, func(f form) bool { return f.kind != ridgeKind })
}

// scaleRatio returns Info.ScaleRatio for columns of the given standard deviations.
func (p *problem) scaleRatio(deviations []float64) float64 {
	ratio := 1.0
	for _, f := range p.forms {
		low, high := math.Inf(1), 0.0
		for _, j := range f.span {
			if d := deviations[j]; d > 0 && f.kind == ridgeKind && !p.Standardize {
				low, high = min(low, d), max(high, d)
			}
		}
		ratio = max(ratio, high/low)
	}
	return ratio
}
