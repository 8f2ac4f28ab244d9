package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// gather returns the given columns of m, as a view if they are its first in order.
func gather(m kernel.Matrix, cols []int) kernel.Matrix {
	leading := true
	for k, j := range cols {
		leading = leading && k == j
	}
	if leading {
		return m.Slice(0, m.Rows, 0, len(cols))
	}
	return copyColumns(m, cols)
}

// copyColumns returns a copy of the given columns of m.
func copyColumns(m kernel.Matrix, cols []int) kernel.Matrix {
	g := kernel.New(m.Rows, len(cols))
	for i := range m.Rows {
		from, to := m.Row(i), g.Row(i)
		for k, j := range cols {
			to[k] = from[j]
		}
	}
	return g
}

// positions returns where each of n columns stands in list, or n if it does not.
func positions(list []int, n int) []int {
	at := slices.Repeat([]int{n}, n)
	for k, j := range list {
		at[j] = k
	}
	return at
}

// beside returns the matrices side by side.
func beside(parts ...kernel.Matrix) kernel.Matrix {
	cols := 0
	for _, part := range parts {
		cols += part.Cols
	}
	m := kernel.New(parts[0].Rows, cols)
	for i := range m.Rows {
		row := m.Row(i)
		for _, part := range parts {
			copy(row, part.Row(i))
			row = row[part.Cols:]
		}
	}
	return m
}

// asColumn returns a view of x as a matrix of one column.
func asColumn(x []float64) kernel.Matrix {
	return kernel.Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x}
}

// unitVector returns column k of the n×n identity.
func unitVector(k, n int) []float64 {
	unit := make([]float64, n)
	unit[k] = 1
	return unit
}

// scaled returns a copy of x times factor.
func scaled(x []float64, factor float64) []float64 {
	y := slices.Clone(x)
	kernel.Scale(y, factor)
	return y
}

// squareRoots returns those of x's elements.
func squareRoots(x []float64) []float64 {
	roots := make([]float64, len(x))
	for i, v := range x {
		roots[i] = math.Sqrt(v)
	}
	return roots
}

// scaleColumns multiplies each column of m by its element of scale.
func scaleColumns(m kernel.Matrix, scale []float64) {
	for i := range m.Rows {
		floats.Mul(m.Row(i), scale)
	}
}

// normalize divides m by a power of two near size, which it returns, so that
// squaring m's elements neither overflows nor underflows.
func normalize(m kernel.Matrix, size float64) float64 {
	_, exponent := math.Frexp(size)
	unit := math.Ldexp(1, exponent)
	for i := range m.Rows {
		kernel.Scale(m.Row(i), 1/unit)
	}
	return unit
}

// columnSquares returns the diagonal of mᵀm.
func columnSquares(m kernel.Matrix) []float64 {
	squares := make([]float64, m.Cols)
	inStrips(m, func(strip kernel.Matrix, first int) {
		for i := range strip.Rows {
			kernel.AddSquares(squares[first:first+strip.Cols], strip.Row(i))
		}
	})
	return squares
}

// columnDots returns the diagonal of scale·aᵀb.
func columnDots(scale float64, a, b kernel.Matrix) []float64 {
	dots := make([]float64, a.Cols)
	for i := range a.Rows {
		other := b.Row(i)
		for j, v := range a.Row(i) {
			dots[j] += scale * v * other[j]
		}
	}
	return dots
}

// inner returns tr aᵀb.
func inner(a, b kernel.Matrix) float64 {
	var sum float64
	for i := range a.Rows {
		sum += kernel.Dot(a.Row(i), b.Row(i))
	}
	return sum
}

// inStrips works on strips of m's columns, on all cores.
func inStrips(m kernel.Matrix, work func(strip kernel.Matrix, first int)) {
	const stripCols = 2048 // a row of a strip stays in the first-level cache
	parallel.Ranges(m.Cols, stripCols, parallel.Workers(), func(_, lo, hi int) {
		work(m.Slice(0, m.Rows, lo, hi), lo)
	})
}
