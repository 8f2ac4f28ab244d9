package gcv

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/minimize"
)

// result solves at the best candidate and reports it.
func (s *search) result(found []candidate) (*Result, error) {
	best := found[0]
	solution, err := s.system.Solve(s.ctx, best.Lambdas)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Lambda: best.Lambdas[0], Lambdas: slices.Clone(best.Lambdas), Criterion: s.settings.Criterion, Score: best.Score,
		EDF: best.EDF, EDFError: best.sums.EDFError, RSS: best.RSS, Sigma2: math.Inf(1), N: s.info.N, Status: best.status, Solver: s.info.Solver,
		Intercept: solution.Intercept, Coefficients: solution.Coefficients, Fitted: solution.Fitted, History: best.history, Cost: s.spent(),
	}
	r.Cost.Factorizations += s.reduction.Factorizations
	if rdf := best.sums.RDF.Value(); rdf > 0 {
		r.Sigma2 = r.RSS / rdf
	}
	if best.status != Fixed {
		r.Method = s.settings.Method
		r.Floor, r.Ceiling = s.extent(best)
	}
	for _, g := range s.grids {
		for _, n := range g.nodes {
			r.Grid = append(r.Grid, n.Point)
		}
	}
	for i, c := range found {
		seen := slices.ContainsFunc(found[:i], func(other candidate) bool { return other.status == Converged && samePlace(c.sample, other.sample) })
		if c.status == Converged && !seen {
			r.Minima = append(r.Minima, c.Point)
		}
		// A rival that was cut short might have gone lower, unless it had all the time it needs and is far behind.
		if c.stop == minimize.IterationLimit && best.status != NotConverged && (s.settings.MaxIter > 0 || c.f-best.f < 0.01) {
			r.Status, best.status, best.stop = NotConverged, NotConverged, c.stop
		}
	}
	if r.Warnings = s.warnings(best, r); r.Status == NotConverged {
		return r, fmt.Errorf("%w: %s", ErrNotConverged, best.stop)
	}
	return r, nil
}

// samePlace reports whether two searches have ended at the same minimum.
func samePlace(a, b sample) bool {
	return math.Abs(a.EDF-b.EDF) < 1e-2 && math.Abs(a.f-b.f) <= 1e-6+a.noise+b.noise
}

// extent returns the least and the greatest λ that were looked at.
func (s *search) extent(best candidate) (floor, ceiling []float64) {
	floor, ceiling = slices.Clone(best.Lambdas), slices.Clone(best.Lambdas)
	for k, r := range s.info.Ranges {
		if s.grids == nil {
			floor[k], ceiling[k] = min(floor[k], s.floor(k)), max(ceiling[k], r.High)
		}
		for _, g := range s.grids {
			floor[k], ceiling[k] = min(floor[k], g.nodes[0].Lambdas[k]), max(ceiling[k], g.nodes[len(g.nodes)-1].Lambdas[k])
		}
	}
	return floor, ceiling
}
