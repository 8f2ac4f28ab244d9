package linsys

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A System is a problem that has been reduced, and answers for any λ. It serves
// one goroutine at a time.
type System struct {
	door

	problem   *problem
	reduction *Reduction
	response  int

	route   *route
	solver  solver.Solver
	earlier int // factorisations by solvers that Refine has replaced
}

// New checks and reduces data that has one response. Nil settings are the defaults.
func New(ctx context.Context, data Data, settings *Settings) (*System, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	p, err := pose(data, settings)
	if err != nil {
		return nil, err
	}
	if p.Responses > 1 {
		return nil, fmt.Errorf("the data has %d responses; gcv.FitResponses and linsys.Reduce take several", p.Responses)
	}
	reduction, err := p.reduce(ctx)
	if err != nil {
		return nil, err
	}
	return reduction.System(ctx, 0)
}

// Refine moves to a more accurate solver, and reports whether the settings, the
// data and memory allow one. It may read the data again. Under SolverAuto, gram
// gives way to svd, or to sparse for a large sparse X, and sparse gives way to svd
// on a small problem. Where the columns' units differ greatly, svd moves on to a
// QR factorisation for each λ.
func (s *System) Refine(ctx context.Context) (bool, error) {
	if err := s.ready(ctx); err != nil {
		return false, err
	}
	before := s.solver.Info()
	routes := s.problem.betterRoutes(s.route, before)
	better, err := s.reduction.refine(ctx, routes)
	if errors.Is(err, ErrMemory) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	answers, err := better.reduction.Response(ctx, s.response)
	if err != nil {
		return false, err
	}
	n := answers.Info().N
	if n != before.N {
		return false, dataChanged(before.N, n)
	}
	s.route = better.route
	s.solver = answers
	s.earlier += before.Factorizations
	return true, nil
}

// Info describes the system.
func (s *System) Info() Info {
	if s == nil || s.solver == nil {
		return Info{}
	}
	own := s.solver.Info()
	info := Info{
		Solver:         s.route.name,
		N:              own.N,
		Free:           own.Free,
		Cheap:          own.Cheap,
		Estimated:      own.Estimated,
		Flat:           own.Flat,
		ScaleRatio:     own.ScaleRatio,
		Factorizations: own.Factorizations + s.earlier,
	}
	for _, r := range own.Ranges {
		info.Ranges = append(info.Ranges, Range(r))
	}
	return info
}

// Evaluate returns the sums at one λ for each penalty, with their derivatives in
// log λ up to order 0, 1 or 2. It keeps nothing for the next call, so each costs
// what it would alone; except that the iterative solver takes its one run on as far as λ needs.
func (s *System) Evaluate(ctx context.Context, lambdas []float64, order int) (Point, error) {
	sums, err := s.sums(ctx, lambdas, order)
	return newPoint(sums), err
}

func (s *System) sums(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	if err := s.check(ctx, lambdas); err != nil {
		return solver.Sums{}, err
	}
	if order < 0 || order > 2 || order > 0 && slices.Contains(lambdas, 0) {
		return solver.Sums{}, fmt.Errorf("derivatives in log λ are of order 1 or 2 and need λ > 0, not of order %d at %g", order, lambdas)
	}
	sums, err := s.solver.Evaluate(ctx, lambdas, order)
	if err != nil {
		return solver.Sums{}, err
	}
	if math.IsNaN(sums.RSS.Value() + sums.RDF.Value() + sums.Error) {
		return solver.Sums{}, solver.PrecisionError(lambdas)
	}
	return sums, nil
}

// Solve returns the fit at one λ for each penalty.
func (s *System) Solve(ctx context.Context, lambdas []float64) (Solution, error) {
	if err := s.check(ctx, lambdas); err != nil {
		return Solution{}, err
	}
	fit, err := s.solver.Solve(ctx, lambdas)
	if err != nil {
		return Solution{}, err
	}
	if !finite.Is(fit.Intercept) || !finite.All(fit.Coefficients) || !finite.All(fit.Fitted) {
		return Solution{}, solver.PrecisionError(lambdas)
	}
	if s.problem.knots != nil {
		return s.seriesSolution(ctx, lambdas, fit)
	}
	return Solution{Intercept: fit.Intercept, Coefficients: fit.Coefficients}, nil
}

// Spectrum returns the problem's, or an empty one if the solver has none.
func (s *System) Spectrum() Spectrum {
	if s == nil {
		return Spectrum{}
	}
	spectral, ok := s.solver.(solver.Spectral)
	if !ok {
		return Spectrum{}
	}
	values, coordinates := spectral.Spectrum()
	return Spectrum{Values: slices.Clone(values), Coordinates: slices.Clone(coordinates)}
}

var errNilContext = errors.New("the context is nil")

// ready refuses a system that did not come from New, and a nil context.
func (s *System) ready(ctx context.Context) error {
	switch {
	case s == nil || s.solver == nil:
		return errors.New("the system is nil or empty; linsys.New makes one")
	case ctx == nil:
		return errNilContext
	}
	return nil
}

func (s *System) check(ctx context.Context, lambdas []float64) error {
	if err := s.ready(ctx); err != nil {
		return err
	}
	count := max(1, len(s.problem.Penalties))
	if len(lambdas) != count {
		return fmt.Errorf("there are %d values of λ for %d penalties", len(lambdas), count)
	}
	for _, lambda := range lambdas {
		if lambda < 0 || !finite.Is(lambda) {
			return fmt.Errorf("lambda is %g, but must be finite and not negative", lambda)
		}
	}
	return ctx.Err()
}
