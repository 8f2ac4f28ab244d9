package series

import "math"

// AR(1) noise is eᵢ = zᵢ/√wᵢ, where the z have variance 1 and each depends on the
// past only through the one before, with correlation c. Then
//
//	eᵢ − ρ·eᵢ₋₁,   ρ = c·√(wᵢ₋₁/wᵢ),
//
// are independent, of variance (1 − c²)/wᵢ. Here i − 1 is the last knot that has a
// reading. So the filter reads, in place of yᵢ,
//
//	yᵢ − ρ·yᵢ₋₁ = (1 − ρ)·level + ρ·rise + independent noise.

// A correlation gives c, and 1 − c², for readings a distance apart. Nil is white noise.
type correlation func(distance float64) (c, complement float64)

// ar1 returns the correlation φ^distance.
func ar1(phi float64) correlation {
	if phi == 0 {
		return nil
	}
	logPhi := math.Log(phi)
	return func(distance float64) (c, complement float64) {
		fall := math.Expm1(logPhi * distance) // c − 1, which keeps its digits over a short distance
		return 1 + fall, max(-fall*(2+fall), leastComplement)
	}
}

// leastComplement keeps readings whose distance underflows from having no noise at all.
const leastComplement = 1e-60

// A whitener makes the knots' readings independent.
type whitener struct {
	*Knots
	correlation correlation

	// The last distance and its correlation, since on even x they repeat.
	lastDistance, c, complement float64
}

// reading returns what the filter reads at a knot of positive weight.
func (w *whitener) reading(i int) (value, variance, rho float64) {
	previous := -1
	if w.correlation != nil {
		previous = w.previousUsed(i)
	}
	if previous < 0 {
		return w.y[i], 1 / w.w[i], 0
	}
	distance := w.distance(previous, i)
	if distance != w.lastDistance || w.complement == 0 {
		w.lastDistance = distance
		w.c, w.complement = w.correlation(distance)
	}
	rho = w.c * math.Sqrt(w.w[previous]/w.w[i])
	return w.y[i] - rho*w.y[previous], w.complement / w.w[i], rho
}
