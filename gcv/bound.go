package gcv

// RSS rises and edf falls with λ, so the ends of a stretch bound both within it.
// From that many criteria can tell, without looking, that the stretch holds
// nothing better than what is known.
//
// Nor can either change fast. n − edf is a sum of terms λ/(s² + λ), and RSS a sum of
// their squares, so (n − edf)/λ and RSS/λ² both fall. Between a and b,
//
//	RSS ≥ max(RSS(a), RSS(b)·λ²/b²),   n − edf ≤ min(n − edf(b), (n − edf(a))·λ/a).
//
// That matters near interpolation, where both sums grow as fast as they can.

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A stretch runs from one sample up to another. Nil is as far as λ goes.
type stretch struct{ from, to *sample }

// A region is what is known of the sums all along a stretch.
type region struct {
	leastRSS, leastEDF float64
	relativeError      float64
}

// region returns what the ends alone show.
func (p *Problem) region(s stretch) region {
	switch {
	case s.from == nil:
		return region{leastRSS: s.to.sums.RSS.Base, leastEDF: s.to.EDF, relativeError: s.to.errorBound}
	case s.to == nil:
		return region{leastRSS: s.from.RSS, leastEDF: float64(p.info.Free), relativeError: s.from.errorBound}
	}
	return region{leastRSS: s.from.RSS, leastEDF: s.to.EDF, relativeError: s.from.errorBound}
}

// regions covers a stretch in pieces, if it has both ends and one λ, and else as a whole.
func (p *Problem) regions(s stretch) []region {
	const pieces = 64 // of a costly solver's stride, each then loses under a tenth of the bound
	if s.from == nil || s.to == nil || p.penalties() > 1 {
		return []region{p.region(s)}
	}
	n := float64(p.info.N)
	step := math.Log(s.to.Lambdas[0]/s.from.Lambdas[0]) / pieces
	regions := make([]region, pieces)
	for k := range regions {
		fallingRSS := s.to.RSS * math.Exp(-2*step*float64(pieces-k))
		risingRDF := s.from.sums.RDF.Value()*math.Exp(step*float64(k+1)) + 4*finite.Epsilon*n
		regions[k] = region{
			leastRSS:      max(s.from.RSS, fallingRSS),
			leastEDF:      max(s.to.EDF, n-risingRDF),
			relativeError: s.from.errorBound + s.to.errorBound,
		}
	}
	return regions
}

// bounded reports whether the criterion's score has such a bound.
// A sum of several responses' scores has none.
func (p *Problem) bounded() bool { return p.settings.criterion().bound != nil && p.members == nil }

// rulesOut reports whether the whole stretch is known to be worse than best.
func (p *Problem) rulesOut(s stretch, best sample) bool {
	c := p.settings.criterion()
	switch {
	// A sum that has begun to move away from its target never comes back.
	case c.Targeted && s.from == nil:
		return s.to.above(best)
	case c.Targeted && s.to == nil:
		return s.from.above(best)
	}
	if !p.bounded() {
		return false
	}
	for _, r := range p.regions(s) {
		if !(c.bound(p, r) > best.Score) {
			return false
		}
	}
	return true
}
