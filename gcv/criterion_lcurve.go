package gcv

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// The L-curve is (log √RSS, log √βᵀPβ) as λ varies. At its corner, fitting more
// closely begins to cost a much larger solution (Hansen and O'Leary, 1993).
//
// Write ′ for the derivative in log λ, ρ for RSS and ω for λ·βᵀPβ, which is the
// objective's ′. Since β is optimal, ω′ = ω − ρ′. With q = ρ/ω, which is minus the
// curve's slope, and r = ρ/ρ′, the curvature and its derivative are
//
//	κ = g·(r − 1 − q),   g = 2q/(1 + q²)^(3/2),
//	κ′ = κ·(q′/q)·(1 − 2q²)/(1 + q²) + g·(r′ − q′),
//	q′ = q·((1 + q)/r − 1),   r′ = 1 − r·ρ″/ρ′.
var lCurveCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   LCurve,
		Description: "minus the curvature of the L-curve",
	},
	order:      1,
	onePenalty: true,
	sharp:      true,
	score:      scoreLCurve,
}

func scoreLCurve(_ *Problem, at *sample) {
	rss, objective := at.sums.RSS, at.sums.Objective
	rhoSlope, omega := rss.Grad[0], objective.Grad[0]
	q := at.RSS / omega
	r := at.RSS / rhoSlope

	// The sine and cosine of the curve's angle keep a large q from overflowing.
	length := math.Hypot(1, q)
	sin, cos := q/length, 1/length
	g := 2 * sin * cos * cos
	kappa := g * (r - 1 - q)
	at.Score = -kappa
	at.f = -kappa

	// A derivative is taken to carry as much rounding as its sum.
	size := g * (math.Abs(r) + 1 + math.Abs(q))
	at.rounding = size * (16*finite.Epsilon + rss.Noise/math.Abs(rhoSlope) + 2*objective.Noise/math.Abs(omega))
	at.errorBound = size * at.errorBound

	if len(at.grad) > 0 {
		logQSlope := (1+q)/r - 1
		rSlope := 1 - r*rss.Hess[0]/rhoSlope
		at.grad[0] = -(kappa*logQSlope*(cos*cos-2*sin*sin) + g*(rSlope-q*logQSlope))
	}
}
