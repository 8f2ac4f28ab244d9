package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A point is all that responses share at one λ. It serves while the factor holds M there.
type point struct {
	*reduction
	system normal.System
	order  int // of the derivatives, or solveOnly

	factorizations int         // that it took
	traces         traces      // if they are exact
	estimate       solver.Sums // if they are not
	leverages      leverages   // if PRESS was asked for
}

// solveOnly is the order of a point that needs no traces.
const solveOnly = -1

// newPoint factorises M. The mutex must be held.
func (r *reduction) newPoint(ctx context.Context, lambdas []float64, order int) (*point, error) {
	r.current = nil
	m := r.At(slices.Clone(lambdas))
	p := &point{reduction: r, system: m.With(r.factor), order: order}
	before := r.factor.count
	err := p.factorize(ctx)
	p.factorizations = r.factor.count - before
	if err == nil {
		r.current = p
	}
	return p, m.Explain(err)
}

func (p *point) factorize(ctx context.Context) error {
	var err error
	if p.order == solveOnly || p.Stochastic {
		_, err = p.factor.Inverse(ctx, p.system.Matrix)
	} else {
		p.traces, err = p.factor.traces(ctx, p.system.Lambdas, p.order)
	}
	switch {
	case err != nil || p.order == solveOnly:
	case p.Stochastic:
		p.estimate, err = p.system.Estimate(ctx, cmp.Or(p.system.Probes, normal.DefaultProbes), p.order)
	case p.LeaveOneOut:
		p.leverages, err = p.findLeverages(ctx)
	}
	return err
}

// evaluate returns a response's sums and coefficients. Several may be evaluated at once.
func (p *point) evaluate(ctx context.Context, y *response) (sums solver.Sums, beta []float64, err error) {
	fit, err := y.fit(ctx, p.system, p.order)
	if err != nil {
		return sums, nil, err
	}
	sums = p.traceSums(fit.SolveError)
	sums.RSS = fit.RSS
	sums.Objective = fit.Objective
	if err := y.Judge(&sums, p.system.Asked); err != nil {
		return sums, nil, err
	}
	if y.rest > 0 { // its rounding is the same at every λ, so it refuses none
		restError := 2 * finite.Epsilon * kernel.Norm(y.Y) * math.Sqrt(y.rest)
		sums.Error = min(1, sums.Error+restError/sums.RSS.Value())
	}
	if p.LeaveOneOut {
		err = p.addPRESS(&sums, y, fit)
	}
	return sums, fit.Beta, err
}

// traceSums returns the sums that do not depend on y. solveError is that of one
// solve with the factor.
func (p *point) traceSums(solveError float64) solver.Sums {
	var sums solver.Sums
	unknowns := float64(p.Unknowns())
	switch {
	case p.Stochastic:
		sums = p.estimate
		sums.RDF.Grad = slices.Clone(sums.RDF.Grad)
		sums.RDF.Hess = slices.Clone(sums.RDF.Hess)
	case slices.Max(p.system.Asked) == 0: // least squares, which may leave nothing
		sums.RDF = solver.Term{Base: float64(p.Info.N) - unknowns}
		sums.EDF = unknowns
		sums.LogDet = solver.Term{Change: math.Inf(1)}
	default:
		sums.RDF = p.freedom(p.traces, p.order, solveError)
		sums.EDF = unknowns - p.traces.sum
		p.leverages.sharpen(&sums.RDF)
		if p.Likelihood {
			sums.LogDet = p.logDet(p.traces, p.system.Lambdas, p.order, solveError)
		}
	}
	return sums
}
