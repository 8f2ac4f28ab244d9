package minimize

import "math"

// dehghanHajarian is the derivative-free method of Dehghan and Hajarian (2010).
// With g = f′ from differences and D = g(x + g(x)) − g(x),
//
//	z = x + g(x)²/D,   Δx = g(x)·(g(z) − g(x))/D,   x ← x − Δx.
//
// It adds g to x, so it depends on f's scale: f is divided by the settings'
// Curvature first.
type dehghanHajarian struct{ *objective }

func (*dehghanHajarian) order() int { return 0 }

func (m *dehghanHajarian) propose(p *point) []float64 {
	x, scale := p.X[0], m.Curvature[0]
	h := m.widen(m.FDStep, scale, p.noise)
	slope := func(at float64) float64 {
		y, f := []float64{at}, p.F
		if m.Method == DHCentral {
			first, _ := m.central(y, f, h)
			return first / scale
		}
		if at != x {
			f = m.at(y, 0).F
		}
		return m.backward(y, f, h) / scale
	}
	g := slope(x)
	p.Gradient, p.FDStep, p.blur = []float64{g * scale}, h, 4*blur(p.noise, h, scale)
	if g == 0 || len(m.free(*p)) == 0 {
		return []float64{0}
	}

	// The safeguards keep both probes in bounds and within a step's reach, and
	// the first far enough from x for D to be more than rounding.
	within := func(d float64) bool { return math.Abs(d) <= m.MaxStep && m.Lower[0] <= x+d && x+d <= m.Upper[0] }
	probe := g
	if !m.Textbook {
		if probe = math.Copysign(max(math.Abs(g), h), g); !within(probe) {
			probe = m.moved(p.X, -min(1, m.MaxStep/math.Abs(probe)), []float64{probe})[0] - x
		}
	}
	d := slope(x+probe) - g
	if m.Textbook && math.Abs(d) <= m.Tol {
		return []float64{0} // the final check tells a minimum from a straight stretch
	}
	curvature := d / probe
	if !finite(curvature) {
		curvature = 1
	}
	p.Curvature = []float64{curvature * scale}
	if m.Textbook || curvature > 0 && within(g/curvature) {
		step := -(slope(x+g/curvature) - g) / curvature
		if ratio := -step * curvature / g; m.Textbook || ratio > 0.25 && ratio < 4 {
			return []float64{step}
		}
	}
	return m.scalarStep(g, curvature)
}
