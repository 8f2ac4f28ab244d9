package minimize

// descent is steepest descent, x ← x − rate·∇f, each variable divided by its
// Curvature. The line search shortens single steps. Between steps the safeguards
// double the rate if the last one took less than half the slope away, and halve
// it if that one overshot by as much or had to be shortened.
type descent struct {
	*objective
	rate float64
	last point
}

func (*descent) order() int { return 1 }

func (m *descent) propose(p *point) []float64 {
	if m.last.X != nil && !m.Textbook {
		m.adaptRate(*p)
	}
	m.last = *p
	return m.downhill(*p)
}

// adaptRate judges the rate by the step that led to p.
func (m *descent) adaptRate(p point) {
	taken := difference(p.X, m.last.X)
	var slopeBefore, slopeAfter float64 // along that step
	for i, d := range taken {
		slopeBefore += d * m.last.Gradient[i]
		slopeAfter += d * p.Gradient[i]
	}
	slopeLeft := slopeAfter / slopeBefore
	wasCutShort := largest(taken) < 0.75*largest(m.downhill(m.last))
	switch {
	case slopeLeft < -0.5 || wasCutShort:
		m.rate /= 2
	case slopeLeft > 0.5:
		m.rate *= 2
	}
}

func (m *descent) downhill(p point) []float64 {
	step := make([]float64, len(p.X))
	for _, i := range m.free(p) {
		step[i] = -m.rate * p.Gradient[i] / m.Curvature[i]
	}
	return step
}
