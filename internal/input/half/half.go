// Package half converts IEEE 754's 16-bit floating-point numbers.
package half

import "math"

// Float64 returns the number that has the given bits: a sign, 5 bits of exponent
// and 10 of fraction.
func Float64(bits uint16) float64 {
	const (
		fractionBits = 10
		bias         = 15
		special      = 31 // the exponent of infinity and NaN
	)
	exponent := int(bits >> fractionBits & special)
	fraction := float64(bits&(1<<fractionBits-1)) / (1 << fractionBits)
	var size float64
	switch {
	case exponent == special && fraction != 0:
		return math.NaN()
	case exponent == special:
		size = math.Inf(1)
	case exponent == 0: // subnormal
		size = math.Ldexp(fraction, 1-bias)
	default:
		size = math.Ldexp(1+fraction, exponent-bias)
	}
	if bits>>15 == 1 {
		return -size
	}
	return size
}
