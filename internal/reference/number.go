package reference

import (
	"math"
	"math/big"
)

// precision, in bits, is about 210 digits. The normal equations square a
// problem's condition number, and this leaves digits to spare after that.
const precision = 700

type number = *big.Float

func of(v float64) number    { return big.NewFloat(v).SetPrec(precision) }
func mul(a, b number) number { return new(big.Float).Mul(a, b) }
func div(a, b number) number { return new(big.Float).Quo(a, b) }
func sub(a, b number) number { return new(big.Float).Sub(a, b) }

// addProduct adds a·b to sum.
func addProduct(sum, a, b number) { sum.Add(sum, mul(a, b)) }

func rounded(a number) float64 {
	v, _ := a.Float64()
	return v
}

// logarithm returns log a, even where a lies outside the range of a float64.
func logarithm(a number) float64 {
	mantissa := new(big.Float)
	exponent := a.MantExp(mantissa)
	return math.Log(rounded(mantissa)) + float64(exponent)*math.Ln2
}
