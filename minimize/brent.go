package minimize

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// golden is the smaller part of the golden section.
const golden = 1 - 1/math.Phi

// brent is Brent's method (Algorithms for Minimization without Derivatives, 1973,
// chapter 5). It steps to the vertex of the parabola through the three best points
// while that closes in fast enough, and cuts a golden section otherwise. With the
// other two points at distances d₂ and d₃ from the iterate x,
//
//	r = d₂·(f(x+d₃) − f(x)),   s = d₃·(f(x+d₂) − f(x)),   step = (d₂r − d₃s) / 2(r − s).
//
// Invariant: a minimum lies in [lo, hi], and the iterate is the lowest point seen.
type brent struct {
	*objective
	started       bool
	lo, hi        float64
	second, third point     // the next lowest points
	last, before  float64   // the last step and the one before it
	lastSloped    []float64 // where the slope was last taken
}

func (*brent) order() int { return 0 }

// tol is the least distance at which two values say which is lower.
func (m *brent) tol(p point) float64 {
	return max(m.Tol, math.Sqrt(p.roundingError/m.Curvature[0]), 2*finite.Epsilon*math.Abs(p.X[0]))
}

func (m *brent) propose(p *point) []float64 {
	if !m.started {
		m.started = true
		m.lo, m.hi = m.Lower[0], m.Upper[0]
		m.second, m.third = *p, *p
	}
	if m.meetsGradTol(p) {
		return []float64{0}
	}
	return []float64{m.step(*p)}
}

// meetsGradTol reports whether the slope at p is small enough to stop, and then
// adds it to p. The method itself has no use for slopes, so they are taken only if
// GradTol asks, and once at each iterate.
func (m *brent) meetsGradTol(p *point) bool {
	if m.GradTol == 0 || slices.Equal(p.X, m.lastSloped) {
		return false
	}
	m.lastSloped = p.X
	sloped := *p
	m.fivePoint(&sloped)
	if !m.gradientIsSmall(sloped) {
		return false
	}
	*p = sloped
	return true
}

func (m *brent) step(p point) float64 {
	x := p.X[0]
	tol := m.tol(p)
	toLo, toHi := m.lo-x, m.hi-x
	toFarEnd := toHi
	if -toLo > toHi {
		toFarEnd = toLo
	}
	isClosed := math.Abs(toFarEnd) <= 2*tol
	switch {
	case isClosed && m.lo == m.Lower[0]: // sections approach a bound but never reach it
		return toLo
	case isClosed && m.hi == m.Upper[0]:
		return toHi
	case isClosed:
		return 0
	case math.IsInf(toFarEnd, 0): // no bracket yet: stride outward, ever faster
		firstStride := 0.1 * max(1, math.Abs(x))
		return math.Copysign(max(math.Phi*math.Abs(m.last), firstStride), toFarEnd)
	case toLo == 0 || toHi == 0: // on a bound: does f rise inward?
		return math.Copysign(min(8*tol, math.Abs(toFarEnd)/2), toFarEnd)
	}

	step := m.toVertex(p)
	closesIn := math.Abs(step) < math.Abs(m.before)/2
	if closesIn && toLo < step && step < toHi {
		m.before = m.last
		if step-toLo < 2*tol || toHi-step < 2*tol { // a value so near an end says nothing new
			step = math.Copysign(tol, toFarEnd)
		}
	} else {
		m.before = toFarEnd
		step = golden * toFarEnd
	}
	if math.Abs(step) < tol {
		step = math.Copysign(tol, step)
	}
	return step * (1 + 1e-6) // just over the tolerance, at which the shared loop stops
}

// toVertex returns the parabola's step. It is NaN if the three points make none.
func (m *brent) toVertex(p point) float64 {
	d2, d3 := m.second.X[0]-p.X[0], m.third.X[0]-p.X[0]
	r := d2 * (m.third.F - p.F)
	s := d3 * (m.second.F - p.F)
	return (d2*r - d3*s) / (2 * (r - s))
}

// try evaluates f a step from p, or as far as MaxStep allows. It narrows the
// bracket and returns the lower point.
func (m *brent) try(p point, step float64) point {
	step = math.Copysign(min(math.Abs(step), m.MaxStep), step)
	trial := m.at(m.moved(p.X, 1, []float64{step}), 0)
	m.last = step
	best, worse := p, trial
	if trial.F < p.F {
		best, worse = trial, p
		m.second, m.third = p, m.second
	} else {
		m.rank(trial, p)
	}
	if worse.X[0] < best.X[0] {
		m.lo = worse.X[0]
	} else {
		m.hi = worse.X[0]
	}

	risesInward := m.isOnBound(p) && trial.F >= p.F
	closedOnBound := m.isOnBound(trial) && m.hi-m.lo <= 4*m.tol(p)
	if risesInward || closedOnBound {
		m.lo, m.hi = best.X[0], best.X[0]
	}
	return best
}

// rank keeps a trial that is no lower than the best point, if it is among the next
// two or if those are not yet distinct.
func (m *brent) rank(trial, best point) {
	second, third := m.second.X[0], m.third.X[0]
	switch {
	case trial.F <= m.second.F || second == best.X[0]:
		m.second, m.third = trial, m.second
	case trial.F <= m.third.F || third == best.X[0] || third == second:
		m.third = trial
	}
}

func (m *brent) isOnBound(p point) bool { return p.X[0] == m.Lower[0] || p.X[0] == m.Upper[0] }
