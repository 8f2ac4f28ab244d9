package minimize

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// dehghanHajarian is the derivative-free method of Dehghan and Hajarian (2010).
// With g = f′ from differences and D = g(x + g(x)) − g(x),
//
//	z = x + g(x)²/D,   Δx = g(x)·(g(z) − g(x))/D,   x ← x − Δx.
//
// Here D/g(x) is called the curvature, which it estimates. The method adds g to x,
// so it depends on f's scale: f is divided by the settings' Curvature first.
type dehghanHajarian struct{ *objective }

func (*dehghanHajarian) order() int { return 0 }

func (m *dehghanHajarian) propose(p *point) []float64 {
	x := p.X[0]
	scale := m.Curvature[0]
	p.FDStep = m.widen(m.FDStep, scale, p.roundingError)
	p.stepError = 4 * stepError(p.roundingError, p.FDStep, scale) // Δx takes several slopes
	g := m.slope(*p, x)
	p.Gradient = []float64{g * scale}
	if g == 0 || len(m.free(*p)) == 0 {
		return []float64{0}
	}

	probe := m.probe(*p, g)
	d := m.slope(*p, x+probe) - g
	if m.Textbook && math.Abs(d) <= m.Tol {
		return []float64{0} // the final check tells a minimum from a straight stretch
	}
	curvature := d / probe
	if !finite.Is(curvature) {
		curvature = 1
	}
	p.Curvature = []float64{curvature * scale}

	toZ := g / curvature
	if (m.Textbook || curvature > 0) && m.isInReach(x, toZ) {
		step := -(m.slope(*p, x+toZ) - g) / curvature
		overNewton := -step * curvature / g // it is 1 on a parabola
		if m.Textbook || (0.25 < overNewton && overNewton < 4) {
			return []float64{step}
		}
	}
	return m.scalarStep(g, curvature)
}

// slope returns g(x), from differences with the step of the iterate p.
func (m *dehghanHajarian) slope(p point, x float64) float64 {
	at := []float64{x}
	if m.Method == DHCentral {
		first, _ := m.central(at, p.F, p.FDStep) // only the second derivative needs f(x)
		return first / m.Curvature[0]
	}
	f := p.F
	if x != p.X[0] {
		f = m.at(at, 0).F
	}
	return m.backward(at, f, p.FDStep) / m.Curvature[0]
}

// probe returns the distance over which D is taken, which the method has as g. The
// safeguards make it long enough for D to be more than rounding. It is turned
// downhill if it would be out of reach.
func (m *dehghanHajarian) probe(p point, g float64) float64 {
	x := p.X[0]
	probe := g
	if !m.Textbook {
		probe = math.Copysign(max(math.Abs(g), p.FDStep), g)
	}
	if m.isInReach(x, probe) {
		return probe
	}
	share := min(1, m.MaxStep/math.Abs(probe))
	return m.moved(p.X, -share, []float64{probe})[0] - x
}

// isInReach reports whether x + d is in bounds and within a step of x.
func (m *dehghanHajarian) isInReach(x, d float64) bool {
	return math.Abs(d) <= m.MaxStep && m.Lower[0] <= x+d && x+d <= m.Upper[0]
}
