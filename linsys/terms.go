package linsys

import "math"

// derive fills t's derivatives up to order. The Hessian is δᵢⱼ·grad(j) + cross(i, j).
func derive(t *Term, count, order int, grad func(j int) float64, cross func(i, j int) float64) {
	if order > 0 {
		t.Grad = make([]float64, count)
	}
	if order > 1 {
		t.Hess = make([]float64, count*count)
	}
	for j := range t.Grad {
		t.Grad[j] = grad(j)
		for i := 0; i <= j && order > 1; i++ {
			t.Hess[i*count+j] = cross(i, j)
			t.Hess[j*count+i] = t.Hess[i*count+j]
		}
		if order > 1 {
			t.Hess[j*count+j] += t.Grad[j]
		}
	}
}

// scalarTerm returns the term of one λ whose change and its two derivatives are v.
func scalarTerm(base float64, v [3]float64, order int, relativeNoise float64) Term {
	t := Term{Base: base, Change: v[0], Noise: relativeNoise * math.Abs(v[0])}
	if order > 0 {
		t.Grad = []float64{v[1]}
	}
	if order > 1 {
		t.Hess = []float64{v[2]}
	}
	return t
}
