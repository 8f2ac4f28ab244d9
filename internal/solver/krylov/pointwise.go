package krylov

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

type pointwiseReduction struct{ *shared }

func (r pointwiseReduction) Response(_ context.Context, k int) (solver.Solver, error) {
	response := r.responses[k]
	if response.Err != nil {
		return nil, response.Err
	}
	return &pointwise{shared: r.shared, response: response, sample: firstSample(r.equations)}, nil
}

// pointwise solves the normal equations anew at each λ, for y and for each probe.
type pointwise struct {
	*shared
	sample
	response *normal.Response

	lastLambdas, lastBeta []float64 // of the last evaluation, for Solve
	outOfSteps            bool
}

func (s *pointwise) Info() solver.Info {
	info := s.info(s.response)
	info.Free = 0 // an estimate may fall below the true number
	info.OutOfSteps = s.outOfSteps
	return info
}

// note remembers whether err, which it returns, is for lack of steps.
func (s *pointwise) note(err error) error {
	s.outOfSteps = s.outOfSteps || errors.Is(err, errSlow)
	return err
}

func (s *pointwise) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	s.turn.Lock()
	defer s.turn.Unlock()
	before := s.method.steps.count()
	system, fit, err := s.fit(ctx, lambdas, order)
	if err != nil {
		return solver.Sums{}, err
	}
	work := 2 * s.method.x.work * float64(s.method.steps.count()-before) * float64(s.blocks())

	sums, err := system.Estimate(ctx, s.probes, order)
	if err != nil {
		return sums, s.note(err)
	}
	sums.RSS = fit.RSS
	sums.Objective = fit.Objective
	const evaluations = 10 // as many as a walk down to the floor may take
	sums.DearerBelow = evaluations*work > cheapWork(2*s.method.x.work)
	if err := s.response.Judge(&sums, lambdas); err != nil {
		return sums, err
	}
	s.lastLambdas = slices.Clone(lambdas)
	s.lastBeta = fit.Beta
	return sums, nil
}

func (s *pointwise) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if slices.Equal(lambdas, s.lastLambdas) {
		return s.response.Solution(s.lastBeta), nil
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	_, fit, err := s.fit(ctx, lambdas, 0)
	if err != nil {
		return solver.Solution{}, err
	}
	return s.response.Solution(fit.Beta), nil
}

// fit solves for y.
func (s *pointwise) fit(ctx context.Context, lambdas []float64, order int) (normal.System, normal.Fit, error) {
	rounding := s.penaltyRounding(lambdas)
	if rounding > solver.MaxRelativeError {
		return normal.System{}, normal.Fit{}, solver.PrecisionError(lambdas)
	}
	system, err := s.equations.At(lambdas).System(ctx)
	if err != nil {
		return system, normal.Fit{}, err
	}
	fit, err := system.Fit(ctx, s.response.Y, nil, order)
	fit.RSS.Noise += rounding * rounding * kernel.Dot(s.response.Y, s.response.Y)
	return system, fit, s.note(err)
}

// penaltyRounding returns the relative error in the part of the fit that a penalty
// leaves free. The rounding in λP·β falls there too, and no residual shows it.
func (s *pointwise) penaltyRounding(lambdas []float64) float64 {
	var rounding float64
	for k, p := range s.equations.Penalties {
		if p.Kind != solver.Ridge {
			rounding += finite.Epsilon * lambdas[k] / s.equations.Info.Ranges[k].Center
		}
	}
	return rounding
}
