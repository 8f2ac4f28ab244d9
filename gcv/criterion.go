package gcv

import (
	"math"

	"github.com/gcvselect/gcvselect/linsys"
)

const epsilon = 0x1p-52

// A sample is the criterion at one point.
type sample struct {
	Point
	sums linsys.Point
	t    []float64 // log λ

	// f is what is minimised: log Score less a constant, or for REML Score less a
	// constant. Leaving the constant out keeps the digits of a very flat curve.
	f          float64
	grad, hess []float64
	noise      float64 // the rounding in f that differs between neighbouring points
	doubt      float64 // all the rounding in f
}

// above reports whether s is higher than other by more than rounding.
func (s sample) above(other sample) bool { return s.f-other.f > 2*(s.noise+other.noise) }

// score applies the criterion to the sums.
func (p *Problem) score(lambdas []float64, sums linsys.Point) sample {
	s := sample{Point: Point{Lambdas: lambdas, EDF: sums.EDF, RSS: sums.RSS.Value()}, sums: sums}
	s.grad, s.hess = make([]float64, len(sums.RSS.Grad)), make([]float64, len(sums.RSS.Hess))
	n := float64(p.info.N)
	switch s.doubt = 3 * sums.Error; p.settings.Criterion {
	case LOO:
		s.Score = sums.PRESS.Value() / n
		s.addLog(1, sums.PRESS)
	case REML: // with the variance at its own optimum
		m := n - float64(p.info.Free)
		s.Score, s.doubt = m*math.Log(sums.Objective.Value()/m)+sums.LogDet.Value(), m*sums.Error
		s.addLog(m, sums.Objective)
		s.add(1, sums.LogDet.Change, 1, 0, sums.LogDet)
	default:
		gamma, room := p.settings.Gamma, sums.RDF
		room.Base -= n * (gamma - 1) / gamma // room is now n/γ − edf
		if s.Score = math.Inf(1); room.Value() > 0 {
			s.Score = n * (s.RSS / (gamma * room.Value()) / (gamma * room.Value()))
			s.addLog(1, sums.RSS)
			s.addLog(-2, room)
		}
	}
	if math.IsInf(s.Score, 1) || math.IsNaN(s.Score) {
		s.Score, s.f, s.noise = math.Inf(1), math.Inf(1), 0
	}
	return s
}

// addLog adds weight·log t to f, less weight·log t.Base.
func (s *sample) addLog(weight float64, t linsys.Term) {
	value := max(t.Value(), math.SmallestNonzeroFloat64)
	log := math.Log(value)
	if ratio := t.Change / t.Base; t.Base > 0 && math.Abs(ratio) < 1 {
		log = math.Log1p(ratio)
	} else if t.Base > 0 {
		log -= math.Log(t.Base)
		s.noise += epsilon * math.Abs(weight*math.Log(t.Base))
	}
	s.add(weight, log, value, 1, t)
}

// add adds weight·g(t) to f, where g′ = 1/scale and g″ = −bend/scale².
func (s *sample) add(weight, g, scale, bend float64, t linsys.Term) {
	s.f += weight * g
	s.noise += math.Abs(weight) * (t.Noise/scale + 2*epsilon*math.Abs(g))
	for i := range s.grad {
		s.grad[i] += weight * (t.Grad[i] / scale)
	}
	for at := range s.hess {
		i, j := at/len(s.grad), at%len(s.grad)
		s.hess[at] += weight * (t.Hess[at]/scale - bend*(t.Grad[i]/scale)*(t.Grad[j]/scale))
	}
}

// bound returns a score that GCV stays above wherever RSS and edf are at least as
// given. Since RSS rises and edf falls with λ, the ends of an interval give both.
func (p *Problem) bound(rss, edf, doubt float64) float64 {
	n := float64(p.info.N)
	switch room := n - p.settings.Gamma*edf; {
	case p.settings.Criterion != GCV:
		return math.Inf(-1)
	case room <= 0:
		return math.Inf(1)
	default:
		return n * rss / room / room * (1 - doubt)
	}
}
