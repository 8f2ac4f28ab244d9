package minimize

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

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

// aitken takes two steps of descent and jumps to their limit by Δ², as
// Steffensen's method does for a fixed point. As a safeguard, it keeps to the
// first step if the jump would not go downhill.
type aitken struct{ descent }

func (m *aitken) propose(p *point) []float64 {
	first := m.downhill(*p)
	length := largest(first)
	if length > m.MaxStep {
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
	if m.Textbook {
		return step
	}

	firstWentDown := middle.F <= p.F+p.indistinct()
	mostSlopeIsLeft := floats.Dot(first, second) > 0.5*floats.Dot(first, first)
	switch {
	case !firstWentDown:
		m.rate /= 2
	case mostSlopeIsLeft:
		m.rate *= 2
	}
	if finite.All(step) && floats.Dot(step, p.Gradient) < 0 {
		return step
	}
	return first
}
