package dense

import "math"

// A bidiagonal is a square matrix B with a diagonal and the line above it.
type bidiagonal struct{ diagonal, above []float64 }

func newBidiagonal(n int) bidiagonal {
	return bidiagonal{make([]float64, n), make([]float64, max(n-1, 0))}
}

// solve replaces x by B⁻¹x.
func (b bidiagonal) solve(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] /= b.diagonal[i]
		if i > 0 {
			x[i-1] -= b.above[i-1] * x[i]
		}
	}
}

// solveT replaces x by B⁻ᵀx.
func (b bidiagonal) solveT(x []float64) {
	for i := range x {
		x[i] /= b.diagonal[i]
		if i < len(b.above) {
			x[i+1] -= b.above[i] * x[i]
		}
	}
}

// factorize sets B so that BᵀB = T + σI, where T has the diagonal d and the
// off-diagonal e. It reports whether that is positive definite.
func (b bidiagonal) factorize(d, e []float64, sigma float64) bool {
	pivot := d[0] + sigma
	for i := range d {
		if !(pivot > 0) {
			return false
		}
		b.diagonal[i] = math.Sqrt(pivot)
		if i < len(e) {
			b.above[i] = e[i] / b.diagonal[i]
			pivot = d[i+1] + sigma - b.above[i]*b.above[i]
		}
	}
	return true
}

// damped returns the R factor of B stacked on μI, which is bidiagonal too (Eldén,
// 1977). It replaces g by the right-hand side that goes with R, so that R⁻¹g then
// minimises ‖Bz − g‖² + μ²‖z‖².
func (b bidiagonal) damped(mu float64, g []float64) bidiagonal {
	r := newBidiagonal(len(b.diagonal))

	// The row that is being rotated away has one element, and a right-hand side.
	element := mu
	var side float64
	for i, d := range b.diagonal {
		r.diagonal[i] = math.Hypot(d, element)
		cos, sin := d/r.diagonal[i], element/r.diagonal[i]
		g[i], side = cos*g[i]+sin*side, cos*side-sin*g[i]
		if i < len(b.above) {
			// That left −sin·above in the next column, which joins the next row of μI.
			r.above[i] = cos * b.above[i]
			element = math.Hypot(mu, sin*b.above[i])
			side *= -sin * b.above[i] / element
		}
	}
	return r
}
