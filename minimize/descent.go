package minimize

// descent steps x ← x − rate·∇f, each variable divided by its Curvature. The
// line search shortens single steps. Between steps the safeguards double the
// rate if the last one took less than half the slope away, and halve it if that
// one overshot by as much.
type descent struct {
	*objective
	rate float64
	last point
}

func (*descent) order() int { return 1 }

func (m *descent) propose(p *point) []float64 {
	if m.last.X != nil && !m.Textbook {
		var before, after, taken, proposed float64 // slopes along the last step, and its length
		for i, x := range p.X {
			d := x - m.last.X[i]
			before += d * m.last.Gradient[i]
			after += d * p.Gradient[i]
		}
		taken, proposed = largest(difference(p.X, m.last.X)), largest(m.downhill(m.last))
		switch left := after / before; {
		case left < -0.5 || taken < 0.75*proposed:
			m.rate /= 2
		case left > 0.5:
			m.rate *= 2
		}
	}
	m.last = *p
	return m.downhill(*p)
}

func (m *descent) downhill(p point) []float64 {
	step := make([]float64, len(p.X))
	for _, i := range m.free(p) {
		step[i] = -m.rate * p.Gradient[i] / m.Curvature[i]
	}
	return step
}
