package sparse

import (
	"math"
	"math/rand/v2"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// estimateSquares estimates the squared norms of m's columns from a few products.
func estimateSquares(m linear, rows int) []float64 {
	const probes = 32
	var squares []float64
	for k := range probes {
		v := m.MulVecT(signs(rows, 0, uint64(k)))
		if squares == nil {
			squares = make([]float64, len(v))
		}
		kernel.AddSquares(squares, v)
	}
	kernel.Scale(squares, 1.0/probes)
	return squares
}

// signs returns n random ±1, which the seed and the number decide.
func signs(n int, seed, number uint64) []float64 {
	source, z := rand.NewPCG(seed, number+1), make([]float64, n)
	var bits uint64
	for i := range z {
		if i%64 == 0 {
			bits = source.Uint64()
		}
		z[i] = float64(2*int(bits>>(i%64)&1) - 1)
	}
	return z
}

// irregular returns a fixed vector with elements of about unit size, which no
// structure in a matrix is likely to be orthogonal to.
func irregular(n int) []float64 {
	v := signs(n, 0, 0)
	for j := range v {
		_, fraction := math.Modf(float64(j+1) * math.Phi)
		v[j] *= 0.5 + fraction
	}
	return v
}
