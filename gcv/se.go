package gcv

// Standard errors come from V = σ²·(AᵀWA + ΣλₖPₖ)⁻¹, the coefficients' covariance
// if the penalty is read as a prior and λ is taken as known (Wahba, 1983).

import (
	"math"

	"github.com/gcvselect/gcvselect/linsys"
)

// addErrors fills in the standard errors of r, which is the fit at r.Lambdas.
func (s *search) addErrors(r *Result, solution linsys.Solution) error {
	scaled := func(c float64) float64 { return standardError(r.Sigma2, c) }
	if solution.Fitted != nil {
		r.FittedSE = mapped(solution.Variances, scaled)
		return nil
	}
	covariance, err := s.system.Covariance(s.ctx, r.Lambdas)
	if err != nil {
		return err
	}
	diagonal, err := covariance.Diagonal(s.ctx)
	if err != nil {
		return err
	}
	errors := mapped(diagonal, scaled)
	last := len(errors) - 1
	r.Covariance = covariance
	r.CoefficientSE = errors[:last:last]
	r.InterceptSE = errors[last]
	return nil
}

// standardError returns √(σ²·c). What is fixed has none, even where σ² is infinite.
func standardError(sigma2, c float64) float64 {
	if c <= 0 {
		return 0
	}
	return math.Sqrt(sigma2) * math.Sqrt(c)
}
