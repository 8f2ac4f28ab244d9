package sparse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// sparse answers for each λ by solving M·β = XᵀWy, where M = XᵀWX + ΣλₖPₖ, with
// a sparse factor or else by conjugate gradients.
type sparse struct {
	*problem
	x         *design
	dropped   []bool // unpenalised columns that the others span; the intercept is last
	penalties []sparsePenalty
	factor    *factored // nil if the solver is iterative
	about     solver.Info
	nullity   []int // of each penalty, for the likelihood

	// Where least squares alone has a solution, each fit is found as a change from
	// it, so that RSS − rest keeps its digits at small λ.
	anchor []float64
	rest   float64

	lastLambdas, lastBeta []float64
}

func (s *sparse) stochastic() bool { return s.Stochastic || s.factor == nil }

// unknowns counts the columns that are not dropped, the intercept among them.
func (s *sparse) unknowns() int { return len(s.dropped) - solver.Count(s.dropped) }

func (s *sparse) Info() solver.Info {
	info := s.about
	if s.factor != nil {
		info.Factorizations = s.factor.count
	}
	return info
}

// centre returns the λ at which data and penalties are of a size, times factor.
func (s *sparse) centre(factor float64) []float64 {
	lambdas := make([]float64, len(s.penalties))
	for k, r := range s.about.Ranges {
		lambdas[k] = r.Center * factor
	}
	return lambdas
}

// diagonal returns M's, roughly, with 1 in place of 0.
func (s *sparse) diagonal(lambdas []float64) []float64 {
	d := slices.Clone(s.x.squares)
	for k, p := range s.penalties {
		for i, j := range p.Span {
			d[j] += lambdas[k] * p.diagonal[i]
		}
	}
	for j := range d {
		if d[j] == 0 {
			d[j] = 1
		}
	}
	return d
}

func (s *sparse) Evaluate(ctx context.Context, lambdas []float64, order int) (p solver.Sums, err error) {
	m, n, cols := s.at(lambdas), float64(s.about.N), float64(s.unknowns())
	var t traces
	if s.stochastic() {
		err = m.factorize(ctx)
	} else {
		t, err = s.factor.traces(ctx, m.lambdas, order)
	}
	if err != nil {
		return p, m.explain(err)
	}
	y := s.x.y
	if s.anchor != nil {
		y = make([]float64, len(y))
	}
	fit, err := m.respond(ctx, y, s.anchor, order, true)
	if err != nil {
		return p, err
	}
	p.RSS, p.Objective = fit.rss, fit.objective
	p.RSS.Base, p.Objective.Base = s.rest, s.rest

	if s.stochastic() {
		if p.RDF, p.EDFError, err = m.estimateFreedom(ctx, order); err != nil {
			return p, err
		}
		p.EDF = n - p.RDF.Value()
	} else {
		// The modes that solving gets wrong are few, and their errors differ in sign.
		noise := 4*finite.Epsilon*(t.sum+float64(len(s.factor.order))-cols) + fit.unrefined*min(t.sum, 2+math.Sqrt(max(0, min(t.sum, cols-t.sum))))
		p.EDF, p.RDF = cols-t.sum, solver.Term{Base: n - cols, Change: t.sum, Noise: math.Abs(noise)}
		p.RDF.Derive(len(lambdas), order, func(j int) float64 { return t.one[j] - floats.Sum(t.two[j]) },
			func(i, j int) float64 { return 2 * (t.three[j][i] - t.two[j][i]) })
	}
	if s.Likelihood {
		p.LogDet = s.logDet(t, m.lambdas, order, fit.unrefined)
	}
	if s.about.Flat && p.RSS.Value() <= 1e-20*kernel.Dot(s.x.y, s.x.y) {
		p.RSS.Change, p.RSS.Noise = 0, 0
	}
	if slices.Max(lambdas) == 0 && !s.stochastic() { // least squares, which may leave nothing
		p.RDF, p.EDF, p.LogDet = solver.Term{Base: n - cols}, cols, solver.Term{Change: math.Inf(1)}
	}
	if p.RDF.Noise > 0 {
		p.Error = p.RDF.Noise / math.Abs(p.RDF.Value())
	}
	if p.RSS.Noise > 0 && p.RDF.Value() != 0 {
		p.Error += p.RSS.Noise / p.RSS.Value()
	}
	if !(p.Error <= solver.MaxRelativeError) && slices.Max(lambdas) > 0 {
		return p, solver.PrecisionError(lambdas)
	}
	if p.Error = min(1, p.Error); s.anchor != nil && s.rest > 0 {
		p.Error = min(1, p.Error+2*finite.Epsilon*kernel.Norm(s.x.y)*math.Sqrt(s.rest)/p.RSS.Value())
	}
	s.lastLambdas, s.lastBeta = slices.Clone(lambdas), fit.beta
	return p, nil
}

func (s *sparse) logDet(t traces, lambdas []float64, order int, unrefined float64) solver.Term {
	term := solver.Term{Change: t.logDet, Noise: 8*finite.Epsilon*(math.Abs(t.logDet)+float64(s.Cols)) + 4*unrefined}
	rank := func(k int) float64 { return float64(len(s.penalties[k].Span) - s.nullity[k]) }
	term.Derive(len(lambdas), order, func(j int) float64 { return t.one[j] }, func(i, j int) float64 { return -t.two[j][i] })
	for k, lambda := range lambdas {
		if term.Change -= (rank(k) + float64(s.factor.aux[k])) * math.Log(lambda); order > 0 {
			term.Grad[k] -= rank(k)
		}
	}
	return term
}

func (s *sparse) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if slices.Equal(lambdas, s.lastLambdas) {
		return s.x.solution(s.lastBeta), nil
	}
	fit, err := s.at(lambdas).fit(ctx)
	if err != nil {
		return solver.Solution{}, err
	}
	return s.x.solution(fit.beta), nil
}
