package kernel

import (
	"math"
	"testing"
)

// The second-difference matrix has sines as its eigenvectors.
func TestDiagonalizeMatchesAKnownSpectrum(t *testing.T) {
	for _, n := range []int{1, 2, 37} {
		d, e, c := make([]float64, n), make([]float64, n-1), make([]float64, n)
		for i := range d {
			d[i] = 2
			if i > 0 {
				e[i-1] = -1
			}
		}
		c[0] = 1
		if !Diagonalize(d, e, c) {
			t.Fatal("no convergence")
		}
		for i := range d {
			angle := math.Pi * float64(n-i) / float64(n+1)
			value := 2 - 2*math.Cos(angle)
			coordinate := math.Sqrt(2/float64(n+1)) * math.Sin(angle)
			if math.Abs(d[i]-value) > 1e-14 || math.Abs(math.Abs(c[i])-coordinate) > 1e-13 {
				t.Errorf("n = %d: eigenvalue %d is %g, with coordinate %g", n, i, d[i], c[i])
			}
		}
	}
}
