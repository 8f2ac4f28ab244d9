package synthetic

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Responses is [Regression] with so many responses, each of its own β.
func Responses(n, p, responses int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		draw := normal()
		betas := make([]float64, responses*p)
		for j := range betas {
			betas[j] = draw()
		}
		row := make([]float64, p+responses)
		x, ys := row[:p], row[p:]
		for range n {
			for j := range x {
				x[j] = draw()
			}
			for k := range ys {
				ys[k] = floats.Dot(x, betas[k*p:(k+1)*p]) + math.Sqrt(float64(p))*draw()
			}
			if !yield(row) {
				return
			}
		}
	}
}
