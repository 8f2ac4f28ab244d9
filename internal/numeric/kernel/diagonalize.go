package kernel

import (
	"cmp"
	"math"
	"slices"
)

// Diagonalize replaces the diagonal d of a symmetric tridiagonal matrix, of about
// unit size and with off-diagonal e, by its eigenvalues, falling, and c by its
// coordinates along the eigenvectors. It is the implicit QL iteration, and reports
// whether that converged. LAPACK's routines rotate a whole matrix, or take three
// times as long by way of singular values.
func Diagonalize(d, e, c []float64) bool {
	const negligible = 0x1p-53
	n := len(d)
	e = append(slices.Clone(e), 0)
	for top, sweeps := 0, 0; top < n; sweeps++ {
		end := top
		for end < n-1 && math.Abs(e[end]) > negligible*(math.Abs(d[end])+math.Abs(d[end+1])+negligible) {
			end++
		}
		if end == top {
			top++
		} else if chase(d[top:end+1], e[top:end+1], c[top:end+1]); sweeps > 30*n {
			return false
		}
	}
	type pair struct{ value, coordinate float64 }
	pairs := make([]pair, n)
	for i := range pairs {
		pairs[i] = pair{d[i], c[i]}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.value, a.value) })
	for i, p := range pairs {
		d[i], c[i] = p.value, p.coordinate
	}
	return true
}

// chase makes one sweep up an unreduced block, with Wilkinson's shift.
func chase(d, e, c []float64) {
	last := len(d) - 1
	half := (d[1] - d[0]) / (2 * e[0])
	lead := d[last] - d[0] + e[0]/(half+math.Copysign(math.Hypot(half, 1), half))
	cos, sin, moved := 1.0, 1.0, 0.0 // moved is what the last rotation took from the diagonal
	for i := last - 1; i >= 0; i-- {
		bulge, off := sin*e[i], cos*e[i]
		length := math.Sqrt(bulge*bulge + lead*lead)
		if e[i+1] = length; length < 1e-150 { // the block has split
			d[i+1], e[i+1], e[last] = d[i+1]-moved, 0, 0
			return
		}
		sin, cos = bulge/length, lead/length
		below := d[i+1] - moved
		turn := (d[i]-below)*sin + 2*cos*off
		moved, lead = sin*turn, cos*turn-off
		d[i+1] = below + moved
		c[i], c[i+1] = cos*c[i]-sin*c[i+1], sin*c[i]+cos*c[i+1]
	}
	d[0], e[0], e[last] = d[0]-moved, lead, 0
}
