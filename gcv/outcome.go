package gcv

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/minimize"
)

// result solves at the best candidate and reports it.
func (s *search) result(found []candidate) (*Result, error) {
	best := s.winner(found)
	r, size, err := s.fitAt(best.sample)
	if err != nil {
		return nil, err
	}
	s.describeSearch(r, best, found, s.spent())
	r.Warnings, err = s.warnings(best, r, size)
	if err != nil {
		return nil, err
	}
	return r, best.failure()
}

// failure returns the error that comes with c's result, or nil.
func (c candidate) failure() error {
	if c.status == NotConverged {
		return fmt.Errorf("%w: %s", ErrNotConverged, c.stop)
	}
	return nil
}

// winner returns the lowest candidate. It has not converged if a rival that was
// cut short might have gone lower.
func (s *search) winner(found []candidate) candidate {
	const farBehind = 0.01 // in f, for a rival that had the default number of iterations
	best := found[0]
	for _, rival := range found {
		mightWin := s.settings.MaxIter > 0 || rival.f-best.f < farBehind
		if best.status != NotConverged && rival.stop == minimize.IterationLimit && mightWin {
			best.status = NotConverged
			best.stop = rival.stop
		}
	}
	return best
}

// fitAt returns the part of a result that does not depend on how λ was found,
// and the coefficients' size.
func (s *search) fitAt(at sample) (r *Result, size float64, err error) {
	solution, err := s.system.Solve(s.ctx, at.Lambdas)
	if err != nil {
		return nil, 0, err
	}
	r = &Result{
		Lambda:       at.Lambdas[0],
		Lambdas:      slices.Clone(at.Lambdas),
		Criterion:    s.settings.Criterion,
		Score:        at.Score,
		EDF:          at.EDF,
		EDFError:     at.sums.EDFError,
		RSS:          at.RSS,
		Sigma2:       math.Inf(1),
		N:            s.info.N,
		Solver:       s.info.Solver,
		Intercept:    solution.Intercept,
		Coefficients: solution.Coefficients,
		Fitted:       solution.Fitted,
		Leverages:    solution.Leverages,
		Spline:       solution.Spline,
		AR1:          s.info.AR1,
	}
	rdf := at.sums.RDF.Value()
	if rdf > 0 {
		r.Sigma2 = r.RSS / rdf
	}
	if s.settings.SE {
		err = s.addErrors(r, solution)
	}
	return r, seam.Open(s.system).Size(solution.Coefficients), err
}

// describeSearch fills in the part of r that says how λ was found.
func (s *search) describeSearch(r *Result, best candidate, found []candidate, cost Cost) {
	r.Status = best.status
	r.LambdaError = best.lambdaError
	r.History = best.history
	r.Minima = distinctMinima(found)
	r.Cost = cost
	r.Cost.Factorizations += s.reduction.Factorizations
	if best.status != Fixed {
		r.Method = s.method()
		r.Floor, r.Ceiling = s.extent(best)
	}
	for _, g := range s.grids {
		for _, n := range g.nodes {
			r.Grid = append(r.Grid, n.Point)
		}
	}
}

// distinctMinima returns the interior minima among the candidates, each once.
func distinctMinima(found []candidate) []Point {
	var minima []Point
	for i, c := range found {
		seen := slices.ContainsFunc(found[:i], func(other candidate) bool {
			return other.status == Converged && samePlace(c.sample, other.sample)
		})
		if c.status == Converged && !seen {
			minima = append(minima, c.Point)
		}
	}
	return minima
}

// samePlace reports whether two searches have ended at the same minimum. Their
// λ cannot tell, since one that has no effect may be anywhere.
func samePlace(a, b sample) bool {
	const sameEDF, sameHeight = 1e-2, 1e-6
	return math.Abs(a.EDF-b.EDF) < sameEDF && math.Abs(a.f-b.f) <= sameHeight+a.rounding+b.rounding
}

// extent returns the least and the greatest λ that were open to the search.
func (s *search) extent(best candidate) (floor, ceiling []float64) {
	floor = slices.Clone(best.Lambdas)
	ceiling = slices.Clone(best.Lambdas)
	for k, r := range s.info.Ranges {
		if s.grids == nil {
			floor[k] = min(floor[k], s.floor(k))
			ceiling[k] = max(ceiling[k], r.High)
		}
		for _, g := range s.grids {
			floor[k] = min(floor[k], g.first().Lambdas[k])
			ceiling[k] = max(ceiling[k], g.last().Lambdas[k])
		}
	}
	return floor, ceiling
}
