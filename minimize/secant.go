package minimize

import "math"

// secant is the secant method for a zero of f′,
//
//	xₖ₊₁ = xₖ − f′(xₖ)·(xₖ − xₖ₋₁) / (f′(xₖ) − f′(xₖ₋₁)).
//
// The first step takes f″ from the settings.
type secant struct {
	*objective
	last point
}

func (*secant) order() int { return 1 }

func (m *secant) propose(p *point) []float64 {
	curvature := m.Curvature[0]
	if m.last.X != nil {
		curvature = (p.Gradient[0] - m.last.Gradient[0]) / (p.X[0] - m.last.X[0])
	}
	m.last = *p
	p.Curvature = []float64{curvature}
	return m.scalarStep(p.Gradient[0], curvature)
}

// scalarStep is Newton's step in one variable on an estimated curvature, turned
// downhill by the safeguards.
func (o *objective) scalarStep(gradient, curvature float64) []float64 {
	switch {
	case gradient == 0:
		return []float64{0}
	case o.Textbook:
		return []float64{-gradient / curvature}
	case curvature == 0:
		return []float64{-math.Copysign(1, gradient)}
	}
	return []float64{-gradient / math.Abs(curvature)}
}
