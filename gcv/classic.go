package gcv

import (
	"math"

	"github.com/gcvselect/gcvselect/minimize"
)

// makeClassic restates a run as the textbook has it, and returns its start.
func (l *local) makeClassic(p *minimize.Problem, s *minimize.Settings) []float64 {
	*s = minimize.Settings{Method: s.Method, GradTol: s.Tol, Tol: math.SmallestNonzeroFloat64, MaxIter: s.MaxIter, FDStep: s.FDStep, Textbook: true}
	floors, start := make([]float64, len(l.start)), mapped(l.start, math.Exp)
	copy(start, l.settings.Start)
	for k := range floors {
		floors[k] = l.floor(k)
	}
	p.Lower, p.Upper = l.free(floors), nil
	return l.free(start)
}

// classicAt evaluates at λ itself, and makes f the score, with derivatives in λ.
func (s *search) classicAt(lambdas []float64, order int) (sample, error) {
	// At the floor, a difference reaches down to 0, where the score is its limit.
	lambdas = mapped(lambdas, func(lambda float64) float64 {
		if lambda > 0 {
			return lambda
		}
		return 1e-9 * s.settings.FDStep
	})
	at, err := s.evaluate(lambdas, order)
	at.t = mapped(lambdas, math.Log)

	// The score is exp f or, for REML, f, but for a constant.
	slope, bend := at.Score, 1.0
	if s.settings.Criterion == REML {
		slope, bend = 1, 0
	}
	for ij := range at.hess {
		i, j := ij/len(lambdas), ij%len(lambdas)
		if at.hess[ij] += bend * at.grad[i] * at.grad[j]; i == j {
			at.hess[ij] -= at.grad[i]
		}
		at.hess[ij] *= slope / (lambdas[i] * lambdas[j])
	}
	for i := range at.grad {
		at.grad[i] *= slope / lambdas[i]
	}
	at.f, at.noise = at.Score, slope*at.noise
	return at, err
}
