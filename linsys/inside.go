package linsys

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// door is embedded under this name so that it is no exported field.
type door = seam.Door[*System]

// inside is a System as package gcv sees it. [seam.Inside] explains the methods.
type inside struct{ *System }

func (s inside) Notes() seam.Notes {
	own := s.solver.Info()
	return seam.Notes{
		Squared:     s.route.squared,
		Orthogonal:  s.route.orthogonal,
		BarePRESS:   s.route.barePRESS,
		OutOfSteps:  own.OutOfSteps,
		Remedy:      s.route.remedy,
		ExactRemedy: s.problem.exactRemedy,
		Series:      s.problem.knots != nil,
		AR1:         own.AR1,
		NoiseLogDet: own.NoiseLogDet,
	}
}

func (s inside) Sums(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	return s.sums(ctx, lambdas, order)
}

func (s inside) Size(coefficients []float64) float64 {
	if s.problem.knots != nil {
		return 0
	}
	penalized := s.problem.Penalized()
	var size float64
	for j, norm := range s.solver.Info().Norms {
		if j < len(penalized) && penalized[j] {
			size += (norm * coefficients[j]) * (norm * coefficients[j])
		}
	}
	return math.Sqrt(size)
}

func (s inside) UseProbes(count int) bool {
	sampler, ok := s.solver.(solver.Sampler)
	return ok && sampler.UseProbes(count)
}
