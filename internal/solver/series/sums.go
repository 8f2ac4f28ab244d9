package series

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Each order multiplies the rounding error of the sums, and that of the fitted
// values, by about these factors. They were measured against exact arithmetic.
const (
	sumsGrowth = 3
	fitGrowth  = 4.5
)

// Evaluate returns the sums at one λ, with their derivatives up to the given order.
func (b *Banded) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	lambda := max(lambdas[0], b.info.Ranges[0].Low)
	r, discrepancy, err := b.filter(ctx, lambda, order)
	if err != nil {
		return solver.Sums{}, err
	}
	found := r.moments
	logDet := found.logDet.minus(b.limit)
	var press [3]float64
	if b.info.Flat {
		found.squares = [4]float64{}
		discrepancy.squares = [4]float64{}
	} else if b.wantsPRESS {
		press, err = r.press(ctx, b.ties, order)
		if err != nil {
			return solver.Sums{}, err
		}
	}
	// Under λ's range the sums come from its low end. There every eigenvalue b of
	// I − H is tiny, and in proportion to λ but for a relative error of b itself.
	var neglected float64
	if lambdas[0] < lambda {
		ratio := lambdas[0] / lambda
		neglected = min(found.traces[0], lowestShare*b.model.gain*b.model.gain)
		found.shrink(ratio)
		discrepancy.shrink(ratio)
		kernel.Scale(press[1:], ratio)
		logDet -= float64(b.used-b.order) * math.Log(ratio)
	}
	kernel.Scale(found.squares[:], b.meanWeight)
	kernel.Scale(discrepancy.squares[:], b.meanWeight)
	kernel.Scale(press[:], b.meanWeight)

	sums := b.sums(found, logDet, press, order)
	b.model.addDrift(&sums, b.scaled(lambdas[0]))
	if !addDiscrepancy(&sums, discrepancy) {
		return sums, precisionError(lambdas)
	}
	sums.Error = neglected + finite.Epsilon*math.Pow(fitGrowth, float64(b.order))
	for _, term := range []solver.Term{sums.RSS, sums.RDF} {
		sums.Error = min(1, sums.Error+relativeNoise(term))
	}
	return sums, nil
}

// shrink multiplies every b by a ratio.
func (m *moments) shrink(ratio float64) {
	power := ratio
	for k := range m.squares {
		m.squares[k] *= power
		if k < len(m.traces) {
			m.traces[k] *= power
		}
		power *= ratio
	}
}

// rounding is the relative error of the filter's sums.
func (k *Knots) rounding() float64 {
	return 2 * finite.Epsilon * math.Pow(sumsGrowth, float64(k.order))
}

// sums makes the terms from the moments. In log λ, b′ = b − b², which gives each
// derivative from the next moments.
func (k *Knots) sums(m moments, logDet float64, press [3]float64, order int) solver.Sums {
	term := func(base, change, slope, curvature float64) solver.Term {
		return solver.ScalarTerm(base, [3]float64{change, slope, curvature}, order, k.rounding())
	}
	t, q := m.traces, m.squares
	edf := float64(k.used) - t[0]
	return solver.Sums{
		EDF:       edf,
		RDF:       term(float64(k.n-k.used), t[0], t[0]-t[1], t[0]-3*t[1]+2*t[2]),
		RSS:       term(k.within, q[1], 2*(q[1]-q[2]), 2*(2*q[1]-5*q[2]+3*q[3])),
		Objective: term(k.within, q[0], q[0]-q[1], q[0]-3*q[1]+2*q[2]),
		LogDet:    term(0, logDet, float64(k.order)-edf, t[0]-t[1]),
		PRESS:     term(0, press[0], press[1], press[2]),
	}
}

// addDrift adds the errors that are not in proportion to the sums. The state
// carries y, whose rounding builds up over the knots that the smoother averages, and
// the determinant has a rounded factor for each knot.
func (m *model) addDrift(s *solver.Sums, lambda float64) {
	used := float64(m.used)
	drift := m.rounding() * m.gain * m.largest * math.Sqrt(m.meanWeight*used/max(s.EDF, 1))
	residuals := math.Sqrt(s.RSS.Change)
	s.RSS.Noise += drift * residuals * s.RDF.Change / used
	s.Objective.Noise += drift * residuals
	s.PRESS.Noise += drift * math.Sqrt(s.PRESS.Change)
	s.LogDet.Noise = m.rounding() * used * (4 + math.Abs(math.Log(lambda)))
}

// addDiscrepancy adds twice the mirror's to the errors, and reports whether enough digits are left.
func addDiscrepancy(s *solver.Sums, discrepancy moments) bool {
	lostRDF := 2 * discrepancy.traces[0]
	lostRSS := 2 * discrepancy.squares[1]
	s.RDF.Noise += lostRDF
	s.LogDet.Noise += lostRDF
	s.RSS.Noise += lostRSS
	s.Objective.Noise += 2 * discrepancy.squares[0]
	if lostRSS > 0 {
		s.PRESS.Noise += s.PRESS.Change * (lostRSS / s.RSS.Value())
	}
	return lostRDF <= solver.MaxRelativeError*min(1, s.RDF.Change) && lostRSS <= solver.MaxRelativeError*s.RSS.Value()
}

func relativeNoise(t solver.Term) float64 {
	if t.Noise == 0 {
		return 0
	}
	return t.Noise / t.Value()
}
