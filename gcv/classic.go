package gcv

// Settings.Classic runs Newton's method as the textbook states it: on the score S
// itself, in λ itself. From derivatives in t = log λ,
//
//	∂S/∂λᵢ = Sᵢ/λᵢ,   ∂²S/∂λᵢ∂λⱼ = (Sᵢⱼ − δᵢⱼ·Sᵢ)/(λᵢλⱼ).

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/minimize"
)

// makeClassic restates a run as the textbook has it, and returns its start.
func (l *local) makeClassic(p *minimize.Problem, s *minimize.Settings) []float64 {
	*s = minimize.Settings{
		Method:   s.Method,
		GradTol:  s.Tol,
		Tol:      math.SmallestNonzeroFloat64, // only the slope ends it
		MaxIter:  s.MaxIter,
		FDStep:   s.FDStep,
		Textbook: true,
	}
	floors := make([]float64, len(l.start))
	for k := range floors {
		floors[k] = l.floor(k)
	}
	p.Lower = l.free(floors)
	p.Upper = nil

	start := mapped(l.start, math.Exp)
	copy(start, l.settings.Start) // to the last bit, if the caller gave it
	return l.free(start)
}

// classicAt evaluates at λ itself, and makes f the score, with derivatives in λ.
func (s *search) classicAt(lambdas []float64, order int) (sample, error) {
	// At the floor, a difference reaches down to 0, where the score is its limit.
	nearlyZero := 1e-9 * s.settings.FDStep
	lambdas = mapped(lambdas, func(lambda float64) float64 {
		if lambda > 0 {
			return lambda
		}
		return nearlyZero
	})
	at, err := s.evaluate(lambdas, order)
	at.t = mapped(lambdas, math.Log)

	// dS/df, and d²S/df² over that.
	slope, bend := 1.0, 0.0
	if at.scale != 0 {
		slope, bend = at.scale, 1
	}
	for ij := range at.hess {
		i, j := ij/len(lambdas), ij%len(lambdas)
		at.hess[ij] += bend * at.grad[i] * at.grad[j]
		if i == j {
			at.hess[ij] -= at.grad[i]
		}
		at.hess[ij] *= slope / (lambdas[i] * lambdas[j])
	}
	for i := range at.grad {
		at.grad[i] *= slope / lambdas[i]
	}
	at.f = at.Score
	at.rounding *= slope
	return at, err
}

// fromClassic restates c in the terms in which candidates are compared.
func (s *search) fromClassic(c *candidate) {
	t := c.t
	c.sample = s.score(c.Lambdas, c.sums)
	c.t = t
	c.distance /= slices.Min(c.Lambdas)
}
