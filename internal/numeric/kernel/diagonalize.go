package kernel

import (
	"cmp"
	"math"
	"slices"
)

// The implicit QL iteration with Wilkinson's shift, for a symmetric tridiagonal
// matrix T = ZΛZᵀ (Golub and Van Loan, Matrix Computations, §8.3.5, upside down).
// The rotations are applied to a given vector c, which gives Zᵀc in O(n²) time.
// LAPACK's routines rotate a whole matrix, or take three times as long by way of
// singular values.

const (
	// unitRoundoff is the share of its neighbours on the diagonal under which an
	// off-diagonal element counts as zero.
	unitRoundoff = 0x1p-53

	// sweepsPerEigenvalue bounds the iteration. It takes fewer than two on average.
	sweepsPerEigenvalue = 30

	// shortestRotation is the length under which a rotation's squares could underflow.
	shortestRotation = 1e-150
)

// Diagonalize replaces the diagonal d of a symmetric tridiagonal matrix, of about
// unit size and with off-diagonal e, by its eigenvalues, falling, and c by its
// coordinates along the eigenvectors. It reports whether the iteration converged.
func Diagonalize(d, e, c []float64) bool {
	return DiagonalizeColumns(d, e, Matrix{Rows: len(c), Cols: 1, Stride: 1, Data: c})
}

// DiagonalizeColumns is Diagonalize for every column of c at once.
func DiagonalizeColumns(d, e []float64, c Matrix) bool {
	n := len(d)
	e = append(slices.Clone(e), 0)
	for top, sweeps := 0, 0; top < n; sweeps++ {
		end := blockEnd(d, e, top)
		if end == top+1 { // d[top] is an eigenvalue
			top++
			continue
		}
		if sweeps > sweepsPerEigenvalue*n {
			return false
		}
		chase(d[top:end], e[top:end], c.Slice(top, end, 0, c.Cols))
	}
	sortFalling(d, c)
	return true
}

// sortFalling sorts the values, and moves the rows of c with them.
func sortFalling(values []float64, c Matrix) {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[j], values[i]) })
	oldValues := slices.Clone(values)
	oldRows := c.Clone()
	for i, from := range order {
		values[i] = oldValues[from]
		copy(c.Row(i), oldRows.Row(from))
	}
}

// blockEnd returns the end of the unreduced block that begins at top.
func blockEnd(d, e []float64, top int) int {
	for i := top; i < len(d)-1; i++ {
		negligible := unitRoundoff * (math.Abs(d[i]) + math.Abs(d[i+1]) + unitRoundoff)
		if !(math.Abs(e[i]) > negligible) {
			return i + 1
		}
	}
	return len(d)
}

// chase makes one sweep up an unreduced block. The first rotation brings in the
// shift, and makes a bulge beside the off-diagonal. Each later one moves it up a row.
func chase(d, e []float64, c Matrix) {
	last := len(d) - 1

	// The shift is the eigenvalue of the leading 2×2 block that is nearer to d[0].
	half := (d[1] - d[0]) / (2 * e[0])
	lead := d[last] - d[0] + e[0]/(half+math.Copysign(math.Hypot(half, 1), half))

	cos, sin := 1.0, 1.0
	moved := 0.0 // what the last rotation took from the diagonal
	for i := last - 1; i >= 0; i-- {
		// Rotate [bulge, lead] to [0, length].
		bulge := sin * e[i]
		off := cos * e[i]
		length := math.Sqrt(bulge*bulge + lead*lead)
		if length < shortestRotation { // the block has split
			d[i+1] -= moved
			e[i+1] = 0
			e[last] = 0
			return
		}
		e[i+1] = length
		sin, cos = bulge/length, lead/length

		below := d[i+1] - moved
		turn := (d[i]-below)*sin + 2*cos*off
		moved = sin * turn
		lead = cos*turn - off
		d[i+1] = below + moved

		if c.Cols == 1 { // a call would cost more than the arithmetic
			x, y := &c.Data[i*c.Stride], &c.Data[(i+1)*c.Stride]
			*x, *y = cos**x-sin**y, sin**x+cos**y
		} else {
			Rotate(c.Row(i), c.Row(i+1), cos, sin)
		}
	}
	d[0] -= moved
	e[0] = lead
	e[last] = 0
}
