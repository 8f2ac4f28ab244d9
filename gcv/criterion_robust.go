package gcv

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// Robust GCV (Lukas, 2006) charges for the fit's variance too, and so is far less
// apt to choose a λ that is much too small:
//
//	(ρ + (1 − ρ)·tr(H²)/n)·GCV,   tr(H²) = edf + Σₖ ∂edf/∂log λₖ.
var robustCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:      Robust,
		Description:    "robust generalized cross-validation",
		UsesGamma:      true,
		UsesRobustness: true,
		Relative:       true,
	},
	order: 1,
	score: scoreRobust,
	bound: boundRobust,
}

// defaultRobustness is the ρ that Lukas recommends for small samples.
const defaultRobustness = 0.1

func scoreRobust(p *Problem, at *sample) {
	scoreGCV(p, at)
	rho := p.settings.Robustness
	share := (1 - rho) / float64(p.info.N)

	// The derivatives of edf are minus those of n − edf.
	rdf := at.sums.RDF
	factor := solver.Term{
		Base:   rho,
		Change: share * max(0, at.EDF-floats.Sum(rdf.Grad)),
		Noise:  share * 2 * rdf.Noise,
	}
	count := len(at.grad)
	for j := range count {
		slope := rdf.Grad[j] + floats.Sum(rdf.Hess[j*count:][:count])
		factor.Grad = append(factor.Grad, -share*slope)
	}
	at.Score *= factor.Value()
	at.scale = at.Score
	at.addLog(1, factor)
}

// boundRobust uses tr(H²) ≥ edf²/n, and that each unpenalised direction adds 1 to it.
func boundRobust(p *Problem, r region) float64 {
	n := float64(p.info.N)
	rho := p.settings.Robustness
	leastTrace := max(r.leastEDF*r.leastEDF/n, float64(p.info.Free))
	return (rho + (1-rho)*leastTrace/n) * boundGCV(p, r)
}
