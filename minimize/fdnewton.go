package minimize

import "gonum.org/v1/gonum/mat"

// fdNewton is Newton's method on centred differences, 2n² of them a step:
//
//	∂f/∂xᵢ     ≈ (f₊ − f₋) / 2hᵢ
//	∂²f/∂xᵢ²   ≈ (f₊ − 2f + f₋) / hᵢ²
//	∂²f/∂xᵢ∂xⱼ ≈ (f₊₊ − f₊₋ − f₋₊ + f₋₋) / 4hᵢhⱼ
type fdNewton struct {
	*objective
	curvature []float64 // at the last iterate, to choose the steps at this one
}

func (*fdNewton) order() int { return 0 }

func (m *fdNewton) propose(p *point) []float64 {
	n := len(p.X)
	h := make([]float64, n)
	hess := mat.NewSymDense(n, nil)
	p.Gradient = make([]float64, n)
	for i := range n {
		h[i] = m.refine(*p, m.curvature[i], func(h float64) float64 {
			up, down := m.along(p.X, i, h), m.along(p.X, i, -h)
			p.Gradient[i] = (up - down) / (2 * h)
			m.curvature[i] = ((up - p.F) + (down - p.F)) / (h * h)
			return m.curvature[i]
		})
		hess.SetSym(i, i, m.curvature[i])
	}
	free := m.free(*p)
	for k, i := range free {
		p.stepError = max(p.stepError, stepError(p.roundingError, h[i], m.curvature[i]))
		for _, j := range free[:k] {
			corner := func(si, sj float64) float64 { return m.shifted(p.X, i, si*h[i], j, sj*h[j]) }
			ahead := corner(1, 1) - corner(1, -1)
			behind := corner(-1, 1) - corner(-1, -1)
			hess.SetSym(j, i, (ahead-behind)/(4*h[i]*h[j]))
		}
	}
	p.FDStep = largest(h)
	p.setHessian(hess)
	return m.newtonStep(*p)
}
