package minimize

import "math"

// golden is the smaller part of the golden section.
const golden = 1 - 1/math.Phi

// brent is Brent's method: the vertex of the parabola through the three best
// points while that closes in fast enough, a golden section otherwise.
//
// Invariant: a minimum lies in [lo, hi], and the iterate is the lowest point seen.
type brent struct {
	*objective
	started       bool
	lo, hi        float64
	second, third point   // the next lowest points
	last, before  float64 // the last step and the one before it
}

func (*brent) order() int { return 0 }

// tol is the least distance at which two values say which is lower.
func (m *brent) tol(p point) float64 {
	return max(m.Tol, math.Sqrt(p.noise/m.Curvature[0]), 2*epsilon*math.Abs(p.X[0]))
}

func (m *brent) propose(p *point) []float64 {
	x, tol := p.X[0], m.tol(*p)
	if !m.started {
		m.started, m.lo, m.hi, m.second, m.third = true, m.Lower[0], m.Upper[0], *p, *p
	}
	below, above := m.lo-x, m.hi-x
	wider := above // the way to the further end
	if -below > above {
		wider = below
	}
	closed := math.Abs(wider) <= 2*tol
	switch {
	case closed && m.lo == m.Lower[0]: // sections approach a bound but never reach it
		return []float64{below}
	case closed && m.hi == m.Upper[0]:
		return []float64{above}
	case closed:
		return []float64{0}
	case math.IsInf(wider, 0): // no bracket yet: stride outward
		return []float64{math.Copysign(max(math.Phi*math.Abs(m.last), 0.1*max(1, math.Abs(x))), wider)}
	case below == 0 || above == 0: // on a bound: does f rise inward?
		return []float64{math.Copysign(min(8*tol, math.Abs(wider)/2), wider)}
	}

	d2, d3 := m.second.X[0]-x, m.third.X[0]-x
	r, s := d2*(m.third.F-p.F), d3*(m.second.F-p.F)
	step := (d2*r - d3*s) / (2 * (r - s))
	if math.Abs(step) < math.Abs(m.before)/2 && below < step && step < above {
		if m.before = m.last; step-below < 2*tol || above-step < 2*tol {
			step = math.Copysign(tol, wider)
		}
	} else {
		m.before, step = wider, golden*wider
	}
	if math.Abs(step) < tol {
		step = math.Copysign(tol, step)
	}
	return []float64{step * (1 + 1e-6)} // just over the tolerance, at which the shared loop stops
}

// try evaluates f a step from p, narrows the bracket and returns the lower point.
func (m *brent) try(p point, step float64) point {
	trial := m.at(m.moved(p.X, 1, []float64{step}), 0)
	m.last = step
	best, worse := p, trial
	switch {
	case trial.F < p.F:
		best, worse, m.second, m.third = trial, p, p, m.second
	case trial.F <= m.second.F || m.second.X[0] == p.X[0]:
		m.second, m.third = trial, m.second
	case trial.F <= m.third.F || m.third.X[0] == p.X[0] || m.third.X[0] == m.second.X[0]:
		m.third = trial
	}
	if worse.X[0] < best.X[0] {
		m.lo = worse.X[0]
	} else {
		m.hi = worse.X[0]
	}
	onBound := func(q point) bool { return q.X[0] == m.Lower[0] || q.X[0] == m.Upper[0] }
	if trial.F >= p.F && onBound(p) || onBound(trial) && m.hi-m.lo <= 4*m.tol(p) {
		m.lo, m.hi = best.X[0], best.X[0]
	}
	return best
}
