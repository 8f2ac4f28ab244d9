package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A difference with the step h divides the rounding error of f by h or h², so a
// step that is too small gives only rounding. Here it starts at FDStep and grows
// until a second difference, f″·h², stands well above that error.
const (
	leastSignal = 1e3                          // times the rounding error, which leaves three digits
	widestStep  = 0.1 * (1 + 8*finite.Epsilon) // 0.1, with room for rounding in the powers of ten
)

// widen returns h, or the first power of ten times it that suits this curvature.
func (o *objective) widen(h, curvature, roundingError float64) float64 {
	if o.Textbook {
		return h
	}
	for math.Abs(curvature)*h*h < leastSignal*roundingError && 10*h <= widestStep {
		h *= 10
	}
	return h
}

// shifted returns f with variable i moved by di and variable j by dj.
func (o *objective) shifted(x []float64, i int, di float64, j int, dj float64) float64 {
	y := slices.Clone(x)
	y[i] += di
	y[j] += dj
	return o.at(y, 0).F
}

// along returns f(x + d·eᵢ).
func (o *objective) along(x []float64, i int, d float64) float64 { return o.shifted(x, i, d, i, 0) }

// refine calls second, which returns a second derivative from differences at a
// step, with wider steps until rounding no longer swamps it. It starts from the
// step that suits the guess, if there is one, and returns the last.
func (o *objective) refine(p point, guess float64, second func(h float64) float64) float64 {
	h := o.FDStep
	if guess != 0 {
		h = o.widen(h, guess, p.roundingError)
	}
	for {
		// A difference that is all rounding still shows that the curvature is no larger.
		curvature := max(math.Abs(second(h)), p.roundingError/(h*h))
		wider := o.widen(h, curvature, p.roundingError)
		if wider == h {
			return h
		}
		h = wider
	}
}

// backward returns f′(x) ≈ (3f(x) − 4f(x−h) + f(x−2h)) / 2h, given f(x).
func (o *objective) backward(x []float64, f, h float64) float64 {
	return (3*f - 4*o.along(x, 0, -h) + o.along(x, 0, -2*h)) / (2 * h)
}

// central returns, given f(x) for the second,
//
//	f′(x) ≈ (−f(x+2h) + 8f(x+h) − 8f(x−h) + f(x−2h)) / 12h
//	f″(x) ≈ (−f(x+2h) + 16f(x+h) − 30f(x) + 16f(x−h) − f(x−2h)) / 12h²
func (o *objective) central(x []float64, f, h float64) (first, second float64) {
	up2 := o.along(x, 0, 2*h)
	up := o.along(x, 0, h)
	down := o.along(x, 0, -h)
	down2 := o.along(x, 0, -2*h)
	first = (8*(up-down) - (up2 - down2)) / (12 * h)
	second = (16*((up-f)+(down-f)) - ((up2 - f) + (down2 - f))) / (12 * h * h)
	return first, second
}

// fivePoint gives a point of one variable its derivatives from central.
func (o *objective) fivePoint(p *point) {
	var first, second float64
	p.FDStep = o.refine(*p, o.Curvature[0], func(h float64) float64 {
		first, second = o.central(p.X, p.F, h)
		return second
	})
	p.Gradient = []float64{first}
	p.stepError = stepError(p.roundingError, p.FDStep, second)
	p.setHessian(mat.NewSymDense(1, []float64{second}))
}

// stepError is how far the rounding error in a difference gradient may move a
// Newton step. It is never taken to exceed h.
func stepError(roundingError, h, curvature float64) float64 {
	if roundingError == 0 {
		return 0
	}
	return min(h, 2*roundingError/(h*math.Abs(curvature)))
}
