package minimize

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// newton steps x ← x − H⁻¹∇f.
type newton struct{ *objective }

func (newton) order() int { return 2 }

func (n newton) propose(p *point) []float64 { return n.newtonStep(*p) }

func (o *objective) newtonStep(p point) []float64 {
	free := o.free(p)
	if len(free) == 0 {
		return make([]float64, len(p.X))
	}
	model := newQuadratic(p, free)
	if model == nil {
		return nil
	}
	if !o.Textbook {
		model.makeConvex(p)
	}
	return model.step(p)
}

// singular is the size under which an eigenvalue of a scaled Hessian is rounding.
const singular = 64 * epsilon

// quadratic is the Hessian in the free variables, scaled to a unit diagonal so
// that their units do not matter: SHS = V·diag(values)·Vᵀ, lowest value first.
type quadratic struct {
	free          []int
	scale, values []float64
	vectors       mat.Dense
}

// newQuadratic returns nil if the Hessian is not finite.
func newQuadratic(p point, free []int) *quadratic {
	q := &quadratic{free: free, scale: make([]float64, len(free))}
	scaled := mat.NewSymDense(len(free), nil)
	for k, i := range free {
		if q.scale[k] = 1; p.Curvature[i] != 0 {
			q.scale[k] = 1 / math.Sqrt(math.Abs(p.Curvature[i]))
		}
		for l, j := range free[:k+1] {
			scaled.SetSym(l, k, p.hess.At(i, j)*q.scale[k]*q.scale[l])
		}
	}
	var eigen mat.EigenSym
	if !finite(scaled.RawSymmetric().Data...) || !eigen.Factorize(scaled, true) {
		return nil
	}
	q.values = eigen.Values(nil)
	eigen.VectorsTo(&q.vectors)
	return q
}

// slope returns the gradient's component along eigenvector k.
func (q *quadratic) slope(p point, k int) float64 {
	var sum float64
	for l, i := range q.free {
		sum += q.vectors.At(l, k) * q.scale[l] * p.Gradient[i]
	}
	return sum
}

// makeConvex turns the step downhill wherever the curvature is not positive.
// Where there is none at all, the step gets unit length.
func (q *quadratic) makeConvex(p point) {
	for k, value := range q.values {
		if q.values[k] = math.Abs(value); q.values[k] <= singular {
			q.values[k] = max(math.Abs(q.slope(p, k)), singular)
		}
	}
}

// step returns −H⁻¹∇f, which is zero in the variables that are held.
func (q *quadratic) step(p point) []float64 {
	step := make([]float64, len(p.X))
	for k, value := range q.values {
		if slope := q.slope(p, k); slope != 0 {
			for l, i := range q.free {
				step[i] -= q.scale[l] * q.vectors.At(l, k) * slope / value
			}
		}
	}
	return step
}

// inverse returns H⁻¹, with zero rows and columns for the variables that are held.
func (q *quadratic) inverse(n int) *mat.Dense {
	inverse := mat.NewDense(n, n, nil)
	for k, value := range q.values {
		v := mat.NewVecDense(n, nil)
		for l, i := range q.free {
			v.SetVec(i, q.scale[l]*q.vectors.At(l, k))
		}
		inverse.RankOne(inverse, 1/value, v, v)
	}
	return inverse
}
