package linsys

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/memory"
)

// A solver answers for any λ.
type solver interface {
	info() Info
	evaluate(ctx context.Context, lambdas []float64, order int) (Point, error)
	solve(ctx context.Context, lambdas []float64) (Solution, error)
}

// A System is a problem that has been reduced, and answers for any λ. It serves
// one goroutine at a time.
type System struct {
	problem *problem
	solver  solver
	earlier int // factorisations by solvers that Refine has replaced
}

// New checks and reduces the data. Nil settings are the defaults.
func New(ctx context.Context, data Data, settings *Settings) (*System, error) {
	var s Settings
	if settings != nil {
		s = *settings
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if data == nil || data == (*Regression)(nil) || data == (*Stream)(nil) || data == (*Series)(nil) {
		return nil, errors.New("the data is nil")
	}
	s.MaxMemory = memory.Limit(s.MaxMemory) // so that the machine is asked once
	p, err := data.problem(s)
	if err != nil {
		return nil, err
	}
	first, err := p.firstSolver(ctx)
	if err != nil {
		return nil, err
	}
	return &System{problem: p, solver: first}, nil
}

// firstSolver builds the solver that was asked for, or the one likely to be fastest.
func (p *problem) firstSolver(ctx context.Context) (solver, error) {
	switch {
	case p.series != nil:
		return newBanded(ctx, p)
	case p.Solver == SolverGram || p.Solver == SolverSVD:
		return p.dense(ctx, p.Solver, false)
	case p.LeaveOneOut:
		return p.dense(ctx, SolverSVD, false)
	case !p.auto() || p.Stochastic || p.suitsSparse():
		if s, err := newSparse(ctx, p); !errors.Is(err, errDenseIsCheaper) {
			return s, err
		}
	}
	if !p.onlyRidge() { // such a penalty's standard form is seldom fit to be squared
		return p.dense(ctx, SolverSVD, false)
	}
	return p.dense(ctx, SolverGram, false)
}

func (p *problem) dense(ctx context.Context, kind Solver, stack bool) (solver, error) {
	r, err := p.reduce(ctx, kind)
	if err != nil {
		return nil, err
	}
	s, err := p.toStandard(ctx, r)
	if err != nil {
		return nil, err
	}
	if stack || len(p.forms) > 1 {
		return newStacked(ctx, s, kind)
	}
	return newSpectral(ctx, s, kind)
}

// Refine moves to a more accurate solver, and reports whether the settings, the
// data and memory allow one. It may read the data again. Under SolverAuto, gram
// gives way to svd, or to sparse for a large sparse X, and sparse gives way to svd
// on a small problem. Where the columns' units differ greatly, svd moves on to a
// QR factorisation for each λ.
func (s *System) Refine(ctx context.Context) (bool, error) {
	p, before, stack := s.problem, s.Info(), false
	switch current := s.solver.(type) {
	case *spectral:
		if stack = current.solver == SolverSVD; stack && !current.unevenColumns() || !stack && !p.auto() {
			return false, nil
		}
	default:
		if !p.auto() || p.Stochastic || before.Solver != SolverGram && (before.Solver != SolverSparse || p.cols > denseColumns) {
			return false, nil
		}
	}
	var next solver
	err := ErrMemory
	if before.Solver == SolverGram && p.cols > denseColumns && p.suitsSparse() { // its factor is blind to the columns' units
		factored := *p
		factored.Solver = SolverSparse
		next, err = newSparse(ctx, &factored)
	}
	if errors.Is(err, ErrMemory) {
		next, err = p.dense(ctx, SolverSVD, stack)
	}
	if errors.Is(err, ErrMemory) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if n := next.info().N; n != before.N {
		return false, fmt.Errorf("the data changed while it was read: it had %d rows, then %d", before.N, n)
	}
	s.solver, s.earlier = next, before.Factorizations
	return true, nil
}

// Info describes the system.
func (s *System) Info() Info {
	info := s.solver.info()
	info.Ranges, info.Factorizations = slices.Clone(info.Ranges), info.Factorizations+s.earlier
	return info
}

// Evaluate returns the sums at one λ for each penalty, with their derivatives in
// log λ up to order 0, 1 or 2. It keeps nothing for the next call, so each costs
// what it would alone.
func (s *System) Evaluate(ctx context.Context, lambdas []float64, order int) (Point, error) {
	if err := s.check(ctx, lambdas); err != nil {
		return Point{}, err
	}
	if order < 0 || order > 2 || order > 0 && slices.Contains(lambdas, 0) {
		return Point{}, fmt.Errorf("derivatives in log λ are of order 1 or 2 and need λ > 0, not of order %d at %g", order, lambdas)
	}
	p, err := s.solver.evaluate(ctx, lambdas, order)
	if err == nil && math.IsNaN(p.RSS.Value()+p.RDF.Value()+p.Error) {
		err = precisionError(lambdas)
	}
	if err != nil {
		return Point{}, err
	}
	return p, nil
}

// Solve returns the fit at one λ for each penalty.
func (s *System) Solve(ctx context.Context, lambdas []float64) (Solution, error) {
	if err := s.check(ctx, lambdas); err != nil {
		return Solution{}, err
	}
	solution, err := s.solver.solve(ctx, lambdas)
	if err == nil && (notFinite(solution.Intercept) || slices.ContainsFunc(solution.Coefficients, notFinite) || slices.ContainsFunc(solution.Fitted, notFinite)) {
		return Solution{}, precisionError(lambdas)
	}
	if err == nil && s.problem.pointOf != nil {
		solution = Solution{Fitted: pick(solution.Coefficients, s.problem.pointOf)}
	}
	return solution, err
}

func (s *System) check(ctx context.Context, lambdas []float64) error {
	if count := max(1, len(s.problem.forms)); len(lambdas) != count {
		return fmt.Errorf("there are %d values of λ for %d penalties", len(lambdas), count)
	}
	for _, lambda := range lambdas {
		if !(lambda >= 0) || math.IsInf(lambda, 1) {
			return fmt.Errorf("lambda is %g, but must be finite and not negative", lambda)
		}
	}
	return ctx.Err()
}
