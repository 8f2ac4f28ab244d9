package minimize

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// broyden is Broyden's first method (1965) for a zero of the gradient. It steps
// x ← x − B∇f, where B starts as the inverse Hessian. After a step d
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
	free := m.free(*p)
	if len(free) == 0 {
		return make([]float64, len(p.X))
	}
	isUpdated := slices.Equal(free, m.lastFree) && m.update(*p)
	if !isUpdated || !m.mayTake(m.step(*p), *p) {
		if !m.restart(p, free) {
			return nil
		}
	}
	m.last = *p
	m.lastFree = free
	return m.step(*p)
}

// step returns −B∇f.
func (m *broyden) step(p point) []float64 {
	var step mat.VecDense
	step.MulVec(m.inverse, mat.NewVecDense(len(p.X), p.Gradient))
	step.ScaleVec(-1, &step)
	return step.RawVector().Data
}

func (m *broyden) mayTake(step []float64, p point) bool {
	return m.Textbook || (finite.All(step) && floats.Dot(step, p.Gradient) <= 0)
}

// restart makes B the inverse of the Hessian at p. It reports false if that is not finite.
func (m *broyden) restart(p *point, free []int) bool {
	if p.hess == nil {
		*p = m.at(p.X, 2)
	}
	model := newQuadratic(*p, free)
	if model == nil {
		return false
	}
	if !m.Textbook {
		model.makeConvex(*p)
	}
	m.inverse = model.inverse(len(p.X))
	return true
}

// update reports false if the formula would divide by zero or, with safeguards,
// record a negative curvature.
func (m *broyden) update(p point) bool {
	n := len(p.X)
	d := mat.NewVecDense(n, difference(p.X, m.last.X))
	g := mat.NewVecDense(n, difference(p.Gradient, m.last.Gradient))
	var bg, db mat.VecDense
	bg.MulVec(m.inverse, g)
	db.MulVec(m.inverse.T(), d)
	divisor := mat.Dot(d, &bg)
	if divisor == 0 || (divisor < 0 && !m.Textbook) {
		return false
	}
	bg.SubVec(&bg, d)
	m.inverse.RankOne(m.inverse, -1/divisor, &bg, &db)
	return true
}
