package minimize

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// singular is the size under which an eigenvalue of a scaled Hessian is rounding.
const singular = 64 * finite.Epsilon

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
		q.scale[k] = 1
		if p.Curvature[i] != 0 {
			q.scale[k] = 1 / math.Sqrt(math.Abs(p.Curvature[i]))
		}
		for l, j := range free[:k+1] {
			scaled.SetSym(l, k, p.hess.At(i, j)*q.scale[k]*q.scale[l])
		}
	}
	var eigen mat.EigenSym
	if !finite.All(scaled.RawSymmetric().Data) || !eigen.Factorize(scaled, true) {
		return nil
	}
	q.values = eigen.Values(nil)
	eigen.VectorsTo(&q.vectors)
	return q
}

// direction returns eigenvector k in the units of the n variables, which is S·vₖ.
func (q *quadratic) direction(k, n int) []float64 {
	direction := make([]float64, n)
	for l, i := range q.free {
		direction[i] = q.scale[l] * q.vectors.At(l, k)
	}
	return direction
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
		q.values[k] = math.Abs(value)
		if q.values[k] <= singular {
			q.values[k] = max(math.Abs(q.slope(p, k)), singular)
		}
	}
}

// step returns −H⁻¹∇f, which is zero in the variables that are held.
func (q *quadratic) step(p point) []float64 {
	step := make([]float64, len(p.X))
	for k, value := range q.values {
		slope := q.slope(p, k)
		if slope == 0 {
			continue // the value may be 0 too
		}
		for l, i := range q.free {
			step[i] -= q.scale[l] * q.vectors.At(l, k) * slope / value
		}
	}
	return step
}

// inverse returns H⁻¹, with zero rows and columns for the variables that are held.
func (q *quadratic) inverse(n int) *mat.Dense {
	inverse := mat.NewDense(n, n, nil)
	for k, value := range q.values {
		v := mat.NewVecDense(n, q.direction(k, n))
		inverse.RankOne(inverse, 1/value, v, v)
	}
	return inverse
}
