package dense

import "github.com/gcvselect/gcvselect/internal/numeric/kernel"

// gather returns the given columns of m, as a view if they are its first in order.
func gather(m kernel.Matrix, cols []int) kernel.Matrix {
	leading := true
	for k, j := range cols {
		leading = leading && k == j
	}
	if leading {
		return m.Slice(0, m.Rows, 0, len(cols))
	}
	g := kernel.New(m.Rows, len(cols))
	for i := range m.Rows {
		from, to := m.Row(i), g.Row(i)
		for k, j := range cols {
			to[k] = from[j]
		}
	}
	return g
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
			row = row[copy(row, part.Row(i)):]
		}
	}
	return m
}

func asColumn(x []float64) kernel.Matrix {
	return kernel.Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x}
}
