package krylov

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// sums returns what the quadrature gives. The gap between its rules counts as noise,
// so that a search takes no dip for real that a longer run could remove.
func (s *lanczos) sums(q quadrature, lambda float64, order int) solver.Sums {
	y := q.y
	if s.response.Flat && y.square <= onlyRounding*s.ySquare() {
		y.square = 0
	}
	sums := solver.Sums{
		RSS:       scaledTerm(y.square, y.rss(), q.rssGap, order),
		Objective: scaledTerm(y.square, y.objective(), y.gap, order),
		Probes:    make([]solver.Probe, len(q.probes)),
	}

	rdf := make([][3]float64, len(q.probes))
	for k, e := range q.probes {
		rdf[k] = e.objective()
	}
	for k, term := range s.traces(q, rdf, order) {
		sums.Probes[k].RDF = term
	}
	if s.equations.Likelihood {
		for k, term := range s.traces(q, s.logDeterminants(q, lambda), order) {
			sums.Probes[k].LogDet = term
		}
	}
	sums.AverageProbes(s.equations.Info.N)

	sums.Error = s.roundingError(q, lambda)
	return sums
}

// roundingError returns solver.Sums.Error. Rounding moves each singular value by up to a
// share ε of the largest, which is δ = ε√(‖K‖/λ) of √λ. That moves a share b by 2δ·b√(ab),
// and takes δ² from the b of a singular value that should be 0.
func (s *lanczos) roundingError(q quadrature, lambda float64) float64 {
	top := max(q.response.top(s.lane), s.centre())
	delta := finite.Epsilon * math.Sqrt(top/lambda)
	probe := q.probes[0].objective()
	return min(1, fractionRounding+2*delta*math.Sqrt(math.Abs(probe[1]/probe[0]))+delta*delta)
}

// onlyRounding is the share of ‖y‖² that rounding leaves of a response that is fitted exactly.
const onlyRounding = 1e-20

func (s *lanczos) ySquare() float64 { return kernel.Dot(s.response.Y, s.response.Y) }

// scaledTerm returns factor times a value with its two derivatives and its gap.
func scaledTerm(factor float64, value [3]float64, gap float64, order int) solver.Term {
	for k := range value {
		value[k] *= factor
	}
	term := solver.ScalarTerm(0, value, order, fractionRounding)
	term.Noise += factor * gap
	return term
}

// traces turns each probe's value for a start of unit length into its estimate of the trace.
//
// The trace of Π is known, so their mean is made tr Π times the ratio Σ‖Πz‖²·value/Σ‖Πz‖².
// That is exact at both ends of λ. Each probe departs from it by its own share of the
// ratio's error (Cochran, 1977, ch. 6).
func (s *lanczos) traces(q quadrature, values [][3]float64, order int) []solver.Term {
	var total float64
	for _, e := range q.probes {
		total += e.square
	}
	shares := make([]float64, len(values))
	var ratio [3]float64
	for k, e := range q.probes {
		shares[k] = e.square / total
		for d := range ratio {
			ratio[d] += shares[k] * values[k][d]
		}
	}

	dimension := float64(s.equations.Info.N - len(s.form.q))
	terms := make([]solver.Term, len(values))
	for k, value := range values {
		for d := range value {
			value[d] = ratio[d] + float64(len(values))*shares[k]*(value[d]-ratio[d])
		}
		terms[k] = scaledTerm(dimension, value, q.probes[k].gap, order)
	}
	return terms
}

// logDeterminants returns each probe's, with its two derivatives.
func (s *lanczos) logDeterminants(q quadrature, lambda float64) [][3]float64 {
	if s.logDets == nil {
		for _, d := range q.blocks {
			s.logDets = append(s.logDets, newLogDeterminant(d))
		}
	}
	integrals := make([]csr.Lanes, len(s.logDets))
	parallel.For(len(integrals), parallel.Workers(), func(_, k int) {
		integrals[k] = s.logDets[k].at(lambda)
	})
	values := make([][3]float64, len(q.probes))
	for k, e := range q.probes {
		number, lane := placeOfProbe(k)
		values[k] = [3]float64{integrals[number][lane], e.g.C0 - 1, e.g.C1}
	}
	return values
}
