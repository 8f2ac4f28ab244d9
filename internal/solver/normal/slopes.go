package normal

// Write ∂ⱼ for the derivative in log λⱼ, gⱼ = λⱼPⱼβ and g = Σgⱼ. Differentiating
// M·β = Xᵀy gives the slopes ∂ⱼβ = −M⁻¹gⱼ. With b = Σ∂ⱼβ (Wood, 2008),
//
//	∂ⱼ objective = βᵀgⱼ,       ∂ᵢ∂ⱼ objective = δᵢⱼ·∂ⱼ objective + 2gᵢᵀ∂ⱼβ,
//	∂ⱼ RSS = −2gᵀ∂ⱼβ,          ∂ᵢ∂ⱼ RSS = δᵢⱼ·∂ⱼ RSS + 2(X∂ᵢβ)ᵀX∂ⱼβ − 2bᵀ(λᵢPᵢ∂ⱼβ + λⱼPⱼ∂ᵢβ).
//
// So both derivatives cost one more solve for each penalty.

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// accurateSlopes is the error of one solve under which the slopes need no refinement.
const accurateSlopes = 1e-11

// slopes returns ∂ⱼβ for each penalty.
func (f *fitting) slopes(ctx context.Context, tolerance float64) ([][]float64, error) {
	s := f.system
	slopes, err := s.solve(ctx, tolerance, f.pulls...)
	if err == nil && f.SolveError > accurateSlopes {
		err = s.improve(ctx, tolerance, f.pulls, slopes)
	}
	if err != nil {
		return nil, err
	}
	for _, slope := range slopes {
		kernel.Scale(slope, -1)
	}
	return slopes, nil
}

// improve makes one step of iterative refinement on the solutions xs.
func (s System) improve(ctx context.Context, tolerance float64, rhs, xs [][]float64) error {
	residuals := make([][]float64, len(xs))
	for k, x := range xs {
		residuals[k] = s.Times(x)
		kernel.Affine(residuals[k], -1, residuals[k], rhs[k])
	}
	corrections, err := s.solve(ctx, tolerance, residuals...)
	if err != nil {
		return err
	}
	for k, x := range xs {
		kernel.Axpy(x, 1, corrections[k])
	}
	return nil
}

// deriveObjective needs the slopes only for the second order.
func (f *fitting) deriveObjective(slopes [][]float64, order int) {
	grad := func(j int) float64 { return kernel.Dot(f.Beta, f.pulls[j]) }
	cross := func(i, j int) float64 { return 2 * kernel.Dot(f.pulls[i], slopes[j]) }
	f.Objective.Derive(len(f.pulls), order, grad, cross)
}

func (f *fitting) deriveRSS(slopes [][]float64, order int) {
	var fitted, pulled [][]float64 // X∂ⱼβ and λⱼPⱼb
	if order > 1 {
		b := make([]float64, len(f.Beta))
		for _, slope := range slopes {
			kernel.Axpy(b, 1, slope)
		}
		for k, slope := range slopes {
			fitted = append(fitted, f.system.X.MulVec(slope))
			pulled = append(pulled, f.system.timesPenalty(k, b))
		}
	}
	grad := func(j int) float64 { return -2 * kernel.Dot(f.Pull, slopes[j]) }
	cross := func(i, j int) float64 {
		return 2 * (kernel.Dot(fitted[i], fitted[j]) - kernel.Dot(pulled[i], slopes[j]) - kernel.Dot(pulled[j], slopes[i]))
	}
	f.RSS.Derive(len(slopes), order, grad, cross)
}
