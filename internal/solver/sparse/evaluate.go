package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// An evaluator is the [solver.Solver] of one response.
type evaluator struct {
	*response
	lastLambdas, lastBeta []float64 // of the last evaluation, for Solve
}

func (e *evaluator) Info() solver.Info {
	r := e.shared
	r.mutex.Lock()
	defer r.mutex.Unlock()
	info := r.Info
	info.Free = r.free
	info.Estimated = r.Stochastic
	info.Cheap = r.cheap()
	info.Flat = e.Flat
	info.Factorizations = r.factor.count
	return info
}

func (e *evaluator) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	e.shared.mutex.Lock()
	defer e.shared.mutex.Unlock()
	sums, beta, err := e.evaluate(ctx, lambdas, order)
	if err != nil {
		return solver.Sums{}, err
	}
	e.lastLambdas = slices.Clone(lambdas)
	e.lastBeta = beta
	return sums, nil
}

func (e *evaluator) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if slices.Equal(lambdas, e.lastLambdas) {
		return e.Solution(e.lastBeta), nil
	}
	e.shared.mutex.Lock()
	defer e.shared.mutex.Unlock()
	system, err := e.shared.At(lambdas).System(ctx)
	if err != nil {
		return solver.Solution{}, err
	}
	fit, err := system.Fit(ctx, e.Y, nil, 0)
	if err != nil {
		return solver.Solution{}, err
	}
	return e.Solution(fit.Beta), nil
}

// evaluate factorises M, and returns the sums and the coefficients.
func (y *response) evaluate(ctx context.Context, lambdas []float64, order int) (sums solver.Sums, beta []float64, err error) {
	r := y.shared
	m := r.At(lambdas)
	var t traces
	if r.Stochastic {
		_, err = r.factor.Inverse(ctx, m)
	} else {
		t, err = r.factor.traces(ctx, m.Lambdas, order)
	}
	if err != nil {
		return sums, nil, m.Explain(err)
	}
	system := m.With(r.factor)
	fit, err := y.fit(ctx, system, order)
	if err != nil {
		return sums, nil, err
	}

	unknowns := float64(r.Unknowns())
	switch {
	case r.Stochastic:
		sums, err = system.Estimate(ctx, order)
		if err != nil {
			return sums, nil, err
		}
	case slices.Max(lambdas) == 0: // least squares, which may leave nothing
		sums.RDF = solver.Term{Base: float64(r.Info.N) - unknowns}
		sums.EDF = unknowns
		sums.LogDet = solver.Term{Change: math.Inf(1)}
	default:
		sums.RDF = r.freedom(t, order, fit.SolveError)
		sums.EDF = unknowns - t.sum
		if r.Likelihood {
			sums.LogDet = r.logDet(t, m.Lambdas, order, fit.SolveError)
		}
	}
	sums.RSS = fit.RSS
	sums.Objective = fit.Objective

	if err := y.Judge(&sums, lambdas); err != nil {
		return sums, nil, err
	}
	if y.rest > 0 { // its rounding is the same at every λ, so it refuses none
		restError := 2 * finite.Epsilon * kernel.Norm(y.Y) * math.Sqrt(y.rest)
		sums.Error = min(1, sums.Error+restError/sums.RSS.Value())
	}
	return sums, fit.Beta, nil
}

// fit fits the response, as a change from its anchor if it has one. The anchor's
// residual is orthogonal to X, so it only adds the rest to each sum.
func (y *response) fit(ctx context.Context, system normal.System, order int) (normal.Fit, error) {
	if y.anchor == nil {
		return system.Fit(ctx, y.Y, nil, order)
	}
	fit, err := system.Fit(ctx, make([]float64, len(y.Y)), y.anchor, order)
	fit.RSS.Base = y.rest
	fit.Objective.Base = y.rest
	return fit, err
}
