package minimize

import "gonum.org/v1/gonum/floats"

// DeltaSquared returns Aitken's acceleration of a sequence, for i from 2:
//
//	yᵢ = xᵢ − (xᵢ − xᵢ₋₁)² / (xᵢ − 2xᵢ₋₁ + xᵢ₋₂).
//
// Where the divisor is zero, yᵢ is xᵢ. The result is two shorter than x.
func DeltaSquared(x []float64) []float64 {
	var y []float64
	for i := 2; i < len(x); i++ {
		first, second := x[i-1]-x[i-2], x[i]-x[i-1]
		y = append(y, x[i]+remainder([]float64{first}, []float64{second})*second)
	}
	return y
}

// remainder returns the sum of all steps after two successive ones, as a
// multiple of the second, if they shrink geometrically. In several variables it
// is the least squares fit.
func remainder(first, second []float64) float64 {
	change := difference(second, first)
	size := floats.Norm(change, 2)
	if size == 0 {
		return 0
	}
	floats.Scale(1/size, change)
	return -floats.Dot(second, change) / size
}

// aitken takes two steps of descent and jumps to their limit by Δ².
type aitken struct{ descent }

func (m *aitken) propose(p *point) []float64 {
	first := m.downhill(*p)
	if length := largest(first); !m.Textbook && length > m.MaxStep {
		m.rate *= m.MaxStep / length
		first = m.downhill(*p)
	}
	if largest(first) == 0 {
		return first
	}
	middle := m.at(m.moved(p.X, 1, first), 1)
	step := difference(middle.X, p.X)
	second := m.downhill(middle)
	floats.AddScaled(step, 1+remainder(step, second), second)
	switch {
	case m.Textbook:
		return step
	case !(middle.F <= p.F+4*p.noise):
		m.rate /= 2
	case floats.Dot(first, second) > 0.5*floats.Dot(first, first):
		m.rate *= 2
	}
	if finite(step...) && floats.Dot(step, p.Gradient) < 0 {
		return step
	}
	return first
}
