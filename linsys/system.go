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
	if n := answers.Info().N; n != before.N {
		return false, dataChanged(before.N, n)
	}
	s.route = better.route
	s.solver = answers
	s.earlier += before.Factorizations
	return true, nil
}

// UseProbes raises the number of random probes to count or a few more, and reports
// whether it rose. Only the iterative solver adds any, unless Settings.Probes was
// given, and it stops at 100.
func (s *System) UseProbes(count int) bool {
	if s == nil {
		return false
	}
	sampler, ok := s.solver.(solver.Sampler)
	return ok && sampler.UseProbes(count)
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
		ExactRemedy:    s.problem.exactRemedy,
		OutOfSteps:     own.OutOfSteps,
		Squared:        s.route.squared,
		Orthogonal:     s.route.orthogonal,
		BarePRESS:      s.route.barePRESS,
		Remedy:         s.route.remedy,
		Flat:           own.Flat,
		ScaleRatio:     own.ScaleRatio,
		Series:         s.problem.knots != nil,
		AR1:            own.AR1,
		NoiseLogDet:    own.NoiseLogDet,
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
	if err := s.check(ctx, lambdas); err != nil {
		return Point{}, err
	}
	if order < 0 || order > 2 || order > 0 && slices.Contains(lambdas, 0) {
		return Point{}, fmt.Errorf("derivatives in log λ are of order 1 or 2 and need λ > 0, not of order %d at %g", order, lambdas)
	}
	sums, err := s.solver.Evaluate(ctx, lambdas, order)
	if err != nil {
		return Point{}, err
	}
	if math.IsNaN(sums.RSS.Value() + sums.RDF.Value() + sums.Error) {
		return Point{}, solver.PrecisionError(lambdas)
	}
	return newPoint(sums), nil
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
	return Solution{
		Intercept:    fit.Intercept,
		Coefficients: fit.Coefficients,
		Size:         s.size(fit.Coefficients),
	}, nil
}

// size returns Solution.Size.
func (s *System) size(coefficients []float64) float64 {
	penalized := s.problem.Penalized()
	var size float64
	for j, norm := range s.solver.Info().Norms {
		if j < len(penalized) && penalized[j] {
			size += (norm * coefficients[j]) * (norm * coefficients[j])
		}
	}
	return math.Sqrt(size)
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
