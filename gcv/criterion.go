package gcv

import (
	"cmp"
	"math"

	"github.com/gcvselect/gcvselect/linsys"
)

// Criterion is the rule by which λ is chosen.
type Criterion string

// The criteria.
const (
	// GCV is n·RSS/(n − γ·edf)².
	GCV Criterion = "gcv"
	// LOO is the mean squared leave-one-out error, weighted like RSS.
	LOO Criterion = "loo"
	// REML is −2 times the restricted log-likelihood, up to a constant.
	REML Criterion = "reml"
)

// criteria has a line for each criterion, in the order in which they are shown.
var criteria = []*criterion{
	&gcvCriterion,
	&looCriterion,
	&remlCriterion,
}

// A criterion says what it needs, and turns a solver's sums into a score.
type criterion struct {
	name Criterion

	// The sums that it needs besides RSS, edf and the objective.
	leaveOneOut, likelihood bool

	// takesGamma says that Settings.Gamma has a meaning.
	takesGamma bool

	// score sets at.Score, and adds the parts of at.f, from at.sums.
	score func(p *Problem, at *sample)

	// bound, which may be nil, returns a value that the score stays above in a region.
	bound func(p *Problem, r region) float64
}

// findCriterion returns nil for an unknown name.
func findCriterion(name Criterion) *criterion {
	for _, c := range criteria {
		if c.name == name {
			return c
		}
	}
	return nil
}

// criterion returns the one that the settings name, or nil if there is none of that name.
func (s *Settings) criterion() *criterion { return findCriterion(cmp.Or(s.Criterion, GCV)) }

// score applies the criterion to the sums.
func (p *Problem) score(lambdas []float64, sums linsys.Point) sample {
	at := sample{
		Point: Point{Lambdas: lambdas, EDF: sums.EDF, RSS: sums.RSS.Value()},
		sums:  sums,
		grad:  make([]float64, len(sums.RSS.Grad)),
		hess:  make([]float64, len(sums.RSS.Hess)),

		// That of log RSS − 2·log(n − edf), unless the criterion knows better.
		errorBound: 3 * sums.Error,
	}
	p.settings.criterion().score(p, &at)
	if math.IsInf(at.Score, 1) || math.IsNaN(at.Score) {
		at.Score = math.Inf(1)
		at.f = math.Inf(1)
		at.rounding = 0
	}
	return at
}

// A region is a stretch of λ that has not been looked at. RSS rises and edf
// falls with λ, so the stretch's ends bound both.
type region struct {
	leastRSS, leastEDF float64
	relativeError      float64
}

// A stretch runs from one sample up to another. Nil is as far as λ goes.
type stretch struct{ from, to *sample }

func (p *Problem) region(s stretch) region {
	switch {
	case s.from == nil:
		return region{leastRSS: s.to.sums.RSS.Base, leastEDF: s.to.EDF, relativeError: s.to.errorBound}
	case s.to == nil:
		return region{leastRSS: s.from.RSS, leastEDF: float64(p.info.Free), relativeError: s.from.errorBound}
	}
	return region{leastRSS: s.from.RSS, leastEDF: s.to.EDF, relativeError: s.from.errorBound}
}

// bounded reports whether the criterion can rule a stretch out without looking at it.
func (p *Problem) bounded() bool { return p.settings.criterion().bound != nil }

// rulesOut reports whether the whole stretch is known to be worse than best.
func (p *Problem) rulesOut(s stretch, best sample) bool {
	return p.bounded() && p.settings.criterion().bound(p, p.region(s)) > best.Score
}
