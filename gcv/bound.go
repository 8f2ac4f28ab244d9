package gcv

// RSS rises and edf falls with λ, so the ends of a stretch bound both within it.
// From that many criteria can tell, without looking, that the stretch holds
// nothing better than what is known.

// A stretch runs from one sample up to another. Nil is as far as λ goes.
type stretch struct{ from, to *sample }

// A region is what is known of the sums all along a stretch.
type region struct {
	leastRSS, leastEDF float64
	relativeError      float64
}

func (p *Problem) region(s stretch) region {
	switch {
	case s.from == nil:
		return region{leastRSS: s.to.sums.RSS.Base, leastEDF: s.to.EDF, relativeError: s.to.errorBound}
	case s.to == nil:
		return region{leastRSS: s.from.RSS, leastEDF: float64(p.info.Free), relativeError: s.from.errorBound}
	}
	return region{leastRSS: s.from.RSS, leastEDF: s.to.EDF, relativeError: s.from.errorBound}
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
	return p.bounded() && c.bound(p, p.region(s)) > best.Score
}
