package normal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Matrix is M at one λ for each penalty.
type Matrix struct {
	*Equations

	// Asked holds the λ as they were given. Lambdas has a negligible one in place
	// of 0, since the unknowns of a finite-element penalty need a pivot.
	Asked, Lambdas []float64

	// Diagonal is M's, roughly, with 1 in place of 0.
	Diagonal []float64
}

// negligibleLambda is the share of the centre that stands in for λ = 0.
const negligibleLambda = 1e-60

// At returns M at the given λ.
func (e *Equations) At(asked []float64) Matrix {
	lambdas := e.Centre(negligibleLambda)
	for k, lambda := range asked {
		lambdas[k] = cmp.Or(lambda, lambdas[k])
	}
	diagonal := slices.Clone(e.X.Squares)
	for k, p := range e.Penalties {
		for i, j := range p.Span {
			diagonal[j] += lambdas[k] * p.Diagonal[i]
		}
	}
	for j, d := range diagonal {
		diagonal[j] = cmp.Or(d, 1)
	}
	return Matrix{Equations: e, Asked: asked, Lambdas: lambdas, Diagonal: diagonal}
}

// Times returns M·v. It is taken from X and the penalties themselves, so it does
// not share the rounding of a factor.
func (m Matrix) Times(v []float64) []float64 {
	product := m.X.timesGram(v)
	for k, p := range m.Penalties {
		p.addTo(product, m.Lambdas[k], v, m.X.Dropped)
	}
	return product
}

// timesPenalty returns λₖPₖ·v.
func (m Matrix) timesPenalty(k int, v []float64) []float64 {
	product := make([]float64, len(v))
	m.Penalties[k].addTo(product, m.Lambdas[k], v, m.X.Dropped)
	return product
}

// norm measures coefficients in a way that their units do not affect.
func (m Matrix) norm(v []float64) float64 { return weightedNorm(v, m.Diagonal) }

// dualNorm does the same for products with M.
func (m Matrix) dualNorm(v []float64) float64 {
	var sum float64
	for j, value := range v {
		sum += value / m.Diagonal[j] * value
	}
	return math.Sqrt(sum)
}

// weightedNorm returns √Σ weightsⱼ·vⱼ².
func weightedNorm(v, weights []float64) float64 {
	var sum float64
	for j, value := range v {
		sum += weights[j] * value * value
	}
	return math.Sqrt(sum)
}

// irregular returns the k-th of some fixed, independent vectors whose elements are
// about 1 in size, times M's diagonal to the given power. It is 0 in the dropped columns.
func (m Matrix) irregular(k int, power float64) []float64 {
	v := irregular(len(m.Diagonal), k)
	for j, d := range m.Diagonal {
		if m.X.Dropped[j] {
			v[j] = 0
		} else {
			v[j] *= math.Pow(d, power)
		}
	}
	return v
}

// Explain turns a failed pivot into solver.ErrPrecision. It returns any other error as it is.
func (m Matrix) Explain(err error) error {
	if !errors.Is(err, cholesky.ErrPivot) {
		return err
	}
	err = solver.PrecisionError(m.Asked)
	if slices.Contains(m.Asked, 0) {
		return fmt.Errorf(`%w, where the data alone may leave it undetermined. Settings.Solver = "svd" gives the shortest solution`, err)
	}
	return err
}

// A System is M with a way to solve with it.
type System struct {
	Matrix
	inverse Inverse
}

// With pairs M with its inverse.
func (m Matrix) With(inverse Inverse) System { return System{Matrix: m, inverse: inverse} }

// System pairs M with the inverse that the method gives.
func (m Matrix) System(ctx context.Context) (System, error) {
	inverse, err := m.method.Inverse(ctx, m)
	return m.With(inverse), m.Explain(err)
}

// solve solves with M once.
func (s System) solve(ctx context.Context, tolerance float64, rhs ...[]float64) ([][]float64, error) {
	xs, err := s.inverse.Solve(ctx, tolerance, rhs...)
	return xs, s.Explain(err)
}
