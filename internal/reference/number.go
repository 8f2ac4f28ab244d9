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
func add(a, b number) number { return new(big.Float).Add(a, b) }
func sub(a, b number) number { return new(big.Float).Sub(a, b) }

// addProduct adds a·b to sum.
func addProduct(sum, a, b number) { sum.Add(sum, mul(a, b)) }

func rounded(a number) float64 {
	v, _ := a.Float64()
	return v
}

// logarithm returns log |a|, even where a lies outside the range of a float64.
func logarithm(a number) float64 {
	mantissa := new(big.Float)
	exponent := a.MantExp(mantissa)
	return math.Log(math.Abs(rounded(mantissa))) + float64(exponent)*math.Ln2
}

// dot sums over the length of a.
func dot(a, b []number) number {
	sum := of(0)
	for i := range a {
		addProduct(sum, a[i], b[i])
	}
	return sum
}

func power(a number, k int) number {
	product := of(1)
	for range k {
		product.Mul(product, a)
	}
	return product
}

func factorial(n int) number {
	product := of(1)
	for k := 2; k <= n; k++ {
		product.Mul(product, of(float64(k)))
	}
	return product
}
