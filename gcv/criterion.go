package gcv

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// Criterion is the rule by which λ is chosen.
type Criterion string

// The criteria. LCurve, Discrepancy and TargetEDF take one penalty.
const (
	// GCV minimises n·RSS/(n − γ·edf)².
	GCV Criterion = "gcv"
	// LOO minimises the mean squared leave-one-out error, weighted like RSS.
	LOO Criterion = "loo"
	// REML minimises −2 times the restricted log-likelihood, up to a constant
	// that is the same on every solver.
	REML Criterion = "reml"
	// Robust minimises (ρ + (1 − ρ)·tr(H²)/n)·GCV, for ρ = Settings.Robustness.
	Robust Criterion = "robust"
	// UBRE minimises RSS/n + 2γσ²·edf/n − σ², for σ = Settings.Sigma.
	UBRE Criterion = "ubre"
	// Discrepancy makes RSS = n·σ². Its score is RSS/(n·σ²).
	Discrepancy Criterion = "discrepancy"
	// LCurve finds where (log √RSS, log √βᵀPβ) bends most. Its score is minus the curvature.
	LCurve Criterion = "lcurve"
	// TargetEDF makes edf = Settings.TargetEDF, which is enough to choose it. Its score is GCV.
	TargetEDF Criterion = "edf"
)

// criteria has a line for each criterion, in the order in which they are shown.
var criteria = []*criterion{
	&gcvCriterion,
	&looCriterion,
	&remlCriterion,
	&robustCriterion,
	&ubreCriterion,
	&discrepancyCriterion,
	&lCurveCriterion,
	&edfCriterion,
}

// CriterionInfo describes a criterion.
type CriterionInfo struct {
	Criterion Criterion

	// Description says in a few words what the score is.
	Description string

	// These say which settings it uses. One that uses Sigma needs it.
	UsesGamma, UsesSigma, UsesRobustness bool

	// Relative says that the score is an estimate of error, to be compared by ratio.
	Relative bool

	// Targeted says that λ makes a sum meet a target, and does not minimise the score.
	Targeted bool
}

// Criteria describes every criterion, in the order of their constants.
func Criteria() []CriterionInfo {
	all := make([]CriterionInfo, len(criteria))
	for i, c := range criteria {
		all[i] = c.CriterionInfo
	}
	return all
}

// Info describes c. It is zero if there is no such criterion.
func (c Criterion) Info() CriterionInfo {
	found := findCriterion(c)
	if found != nil {
		return found.CriterionInfo
	}
	return CriterionInfo{}
}

// A criterion says what it needs, and turns a solver's sums into a score.
type criterion struct {
	CriterionInfo

	// The sums that it needs besides RSS, edf and the objective.
	leaveOneOut, likelihood bool

	// order is that of the sums' derivatives that the score itself holds. The
	// solvers give two, so the score has that many fewer exact derivatives.
	order int

	onePenalty bool

	// blindToY says that λ does not depend on the response.
	blindToY bool

	// sharp says that its valleys can be too narrow for a costly solver's usual grid.
	sharp bool

	// score sets at.Score, and at.f with its derivatives, from at.sums.
	score func(p *Problem, at *sample)

	// bound, which may be nil, returns a value that the score stays above in a region.
	bound func(p *Problem, r region) float64
}

// findCriterion returns nil for an unknown name.
func findCriterion(name Criterion) *criterion {
	for _, c := range criteria {
		if c.Criterion == name {
			return c
		}
	}
	return nil
}

// criterion returns the one that settings with their defaults name.
func (s *Settings) criterion() *criterion { return findCriterion(s.Criterion) }

// score applies the criterion to the sums, with as many derivatives as they allow.
func (p *Problem) score(lambdas []float64, sums solver.Sums) sample {
	c := p.settings.criterion()
	at := &p.scratch
	*at = sample{
		Point: Point{Lambdas: lambdas, EDF: sums.EDF, RSS: sums.RSS.Value()},
		sums:  sums,

		// That of log RSS − 2·log(n − edf), unless the criterion knows better.
		errorBound: 3 * sums.Error,
	}
	order := orderOf(sums.RSS) - c.order
	if order >= 1 {
		at.grad = make([]float64, len(lambdas))
	}
	if order >= 2 {
		at.hess = make([]float64, len(lambdas)*len(lambdas))
	}
	c.score(p, at)
	if math.IsInf(at.Score, 1) && !c.Targeted || math.IsNaN(at.Score+at.f) {
		at.Score = math.Inf(1)
		at.f = math.Inf(1)
		at.rounding = 0
	}
	return *at
}

// orderOf returns how many derivatives a term has.
func orderOf(term solver.Term) int {
	switch {
	case len(term.Hess) > 0:
		return 2
	case len(term.Grad) > 0:
		return 1
	}
	return 0
}
