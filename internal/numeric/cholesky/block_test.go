package cholesky

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBlockLoopsMatchTheirPlainTwins(t *testing.T) {
	const dstStride, srcStride, rows = 23, 19, 3
	rng := rand.New(rand.NewPCG(4, 1))
	random := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = rng.NormFloat64()
		}
		return values
	}
	for cols := 1; cols <= srcStride; cols++ {
		src := random(rows * srcStride)
		got := random(rows * dstStride)
		want := slices.Clone(got)
		addBlock(got, dstStride, src, srcStride, rows, cols)
		addRowsGo(want, dstStride, src, srcStride, rows, cols)
		if !slices.Equal(got, want) {
			t.Errorf("adding %d columns differs", cols)
		}
		copyBlock(got, dstStride, src, srcStride, rows, cols)
		copyRowsGo(want, dstStride, src, srcStride, rows, cols)
		if !slices.Equal(got, want) {
			t.Errorf("copying %d columns differs", cols)
		}
	}
}
