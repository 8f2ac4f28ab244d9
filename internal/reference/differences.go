package reference

import "gonum.org/v1/gonum/mat"

// Differences returns order! times the divided differences on x, by their recursion.
func Differences(x []float64, order int) *mat.Dense {
	d := mat.NewDense(len(x), len(x), nil)
	for i := range x {
		d.Set(i, i, 1)
	}
	for k := 1; k <= order; k++ {
		for i := range len(x) - k {
			for j := range x {
				d.Set(i, j, (d.At(i+1, j)-d.At(i, j))/((x[i+k]-x[i])/float64(k)))
			}
		}
	}
	return mat.DenseCopyOf(d.Slice(0, len(x)-order, 0, len(x)))
}
