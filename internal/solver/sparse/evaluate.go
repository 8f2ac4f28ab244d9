package sparse

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// An evaluator is the [solver.Solver] of one response.
type evaluator struct {
	shared         *reduction
	index          int // of the response
	factorizations int // that have served it, the reduction's too

	lastLambdas, lastBeta []float64 // of the last call that succeeded
}

func (e *evaluator) response() *response { return e.shared.responses[e.index] }

func (e *evaluator) Info() solver.Info {
	r := e.shared
	info := r.Info
	info.Free = r.free
	info.Estimated = r.Stochastic
	info.Cheap = r.cheap()
	info.Flat = e.response().Flat
	info.Factorizations = e.factorizations
	return info
}

func (e *evaluator) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	o := e.shared.evaluate(ctx, e.index, lambdas, order)
	e.factorizations += o.factorizations
	if o.err != nil {
		return solver.Sums{}, o.err
	}
	e.lastLambdas = slices.Clone(lambdas)
	e.lastBeta = o.beta
	return o.sums, nil
}

func (e *evaluator) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	y := e.response()
	if e.lastBeta != nil && slices.Equal(lambdas, e.lastLambdas) {
		return y.Solution(e.lastBeta), nil
	}
	e.shared.mutex.Lock()
	defer e.shared.mutex.Unlock()
	p, err := e.shared.pointAt(ctx, lambdas, solveOnly)
	e.factorizations += p.factorizations
	if err != nil {
		return solver.Solution{}, err
	}
	fit, err := p.system.Fit(ctx, y.Y, nil, 0)
	if err != nil {
		return solver.Solution{}, err
	}
	e.lastLambdas = slices.Clone(lambdas)
	e.lastBeta = fit.Beta
	return y.Solution(fit.Beta), nil
}

// Covariance refuses the λ that Solve refuses. The inverse is made when it is first read.
func (e *evaluator) Covariance(ctx context.Context, lambdas []float64) (covariance.Matrix, error) {
	if !slices.Equal(lambdas, e.lastLambdas) {
		if _, err := e.Solve(ctx, lambdas); err != nil {
			return nil, err
		}
	}
	m := e.shared.At(lambdas)
	return e.shared.covariances.At(partWeights(m.Lambdas, raising{})), nil
}

// fit fits the response, as a change from its anchor if it has one. The anchor's
// residual is orthogonal to X, so it only adds the rest to each sum.
func (y *response) fit(ctx context.Context, system normal.System, order int) (normal.Fit, error) {
	if y.anchor == nil {
		return system.Fit(ctx, y.Y, nil, order)
	}
	fit, err := system.Fit(ctx, y.zeros, y.anchor, order)
	fit.RSS.Base = y.rest
	fit.Objective.Base = y.rest
	return fit, err
}
