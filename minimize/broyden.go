package minimize

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// broyden steps x ← x − B∇f. B starts as the inverse Hessian. After a step d
// that changed the gradient by g, the Sherman–Morrison formula gives
//
//	B ← B − (Bg − d)dᵀB / (dᵀBg).
//
// B starts afresh when a bound takes or releases a variable and, as a
// safeguard, when its step would not go downhill.
type broyden struct {
	*objective
	inverse  *mat.Dense
	last     point
	lastFree []int
}

func (m *broyden) order() int {
	if m.inverse == nil {
		return 2
	}
	return 1
}

func (m *broyden) propose(p *point) []float64 {
	n, free := len(p.X), m.free(*p)
	step := mat.NewVecDense(n, nil)
	if len(free) == 0 {
		return step.RawVector().Data
	}
	usable := func() bool {
		step.MulVec(m.inverse, mat.NewVecDense(n, p.Gradient))
		step.ScaleVec(-1, step)
		s := step.RawVector().Data
		return m.Textbook || finite(s...) && floats.Dot(s, p.Gradient) <= 0
	}
	if !slices.Equal(free, m.lastFree) || !m.update(*p) || !usable() {
		if p.hess == nil {
			*p = m.at(p.X, 2)
		}
		model := newQuadratic(*p, free)
		if model == nil {
			return nil
		}
		if !m.Textbook {
			model.makeConvex(*p)
		}
		m.inverse = model.inverse(n)
		usable()
	}
	m.last, m.lastFree = *p, free
	return step.RawVector().Data
}

// update reports false if the formula would divide by zero or, with safeguards,
// record a negative curvature.
func (m *broyden) update(p point) bool {
	n := len(p.X)
	d, g := mat.NewVecDense(n, difference(p.X, m.last.X)), mat.NewVecDense(n, difference(p.Gradient, m.last.Gradient))
	var bg, db mat.VecDense
	bg.MulVec(m.inverse, g)
	db.MulVec(m.inverse.T(), d)
	divisor := mat.Dot(d, &bg)
	if divisor == 0 || divisor < 0 && !m.Textbook {
		return false
	}
	bg.SubVec(&bg, d)
	m.inverse.RankOne(m.inverse, -1/divisor, &bg, &db)
	return true
}
