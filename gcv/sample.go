package gcv

import (
	"cmp"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A sample is the criterion at one point.
type sample struct {
	Point
	sums solver.Sums
	t    []float64 // log λ

	members []sample // those that it is pooled from, if it is

	// f is what is minimised, and grad and hess are its derivatives in t. It leaves
	// out a constant, which keeps the digits of a very flat curve.
	f          float64
	grad, hess []float64

	// Where f is a logarithm, scale is what it is the logarithm of, and so
	// dScore/df. Where f is the score itself, scale is 0.
	scale float64

	// rounding is the error in f that differs between neighbouring points, and so
	// can fake a dip. errorBound is all the error in f.
	rounding, errorBound float64
}

// above reports whether s is higher than other by more than rounding.
func (s sample) above(other sample) bool {
	return s.f-other.f > 2*(s.rounding+other.rounding)
}

func (s sample) infinite() bool { return math.IsInf(s.f, 1) }

func byHeight(a, b sample) int { return cmp.Compare(a.f, b.f) }

// addLog adds weight·log(term) to f, less the constant weight·log(term.Base).
func (s *sample) addLog(weight float64, term solver.Term) {
	value := max(term.Value(), math.SmallestNonzeroFloat64)
	relativeChange := term.Change / term.Base
	var log float64
	switch {
	case !(term.Base > 0):
		log = math.Log(value)
	case math.Abs(relativeChange) < 1:
		log = math.Log1p(relativeChange)
	default:
		log = math.Log(value) - math.Log(term.Base)
		s.rounding += finite.Epsilon * math.Abs(weight*math.Log(term.Base))
	}
	s.add(weight, log, value, 1, term)
}

// addChange adds weight·term to f, less the constant weight·term.Base.
func (s *sample) addChange(weight float64, term solver.Term) {
	s.add(weight, term.Change, 1, 0, term)
}

// aimAt makes f = g²/2 for g = log(term/target). For a term that only rises or
// only falls, the one minimum of that is where it meets the target, so the search
// for a minimum serves to solve an equation.
func (s *sample) aimAt(target float64, term solver.Term) {
	value := max(term.Value(), math.SmallestNonzeroFloat64)
	g := math.Log(value) - math.Log(target)
	excess := (term.Base - target + term.Change) / target
	if math.Abs(excess) < 0.5 { // where this keeps more digits
		g = math.Log1p(excess)
	}
	s.add(1, g, value, 1, term)
	s.f = g * g / 2
	s.rounding *= math.Abs(g) + s.rounding
	s.errorBound *= math.Abs(g) + s.errorBound
	if len(s.hess) > 0 {
		s.hess[0] = s.grad[0]*s.grad[0] + g*s.hess[0]
	}
	if len(s.grad) > 0 {
		s.grad[0] *= g
	}
}

// add adds weight·g(term) to f, for a function g with g′ = 1/unit and
// g″ = −bend/unit². The derivatives follow by the chain rule.
func (s *sample) add(weight, g, unit, bend float64, term solver.Term) {
	s.f += weight * g
	s.rounding += math.Abs(weight) * (term.Noise/unit + 2*finite.Epsilon*math.Abs(g))
	count := len(s.grad)
	for i := range s.grad {
		s.grad[i] += weight * (term.Grad[i] / unit)
	}
	for ij := range s.hess {
		i, j := ij/count, ij%count
		s.hess[ij] += weight * (term.Hess[ij]/unit - bend*(term.Grad[i]/unit)*(term.Grad[j]/unit))
	}
}
