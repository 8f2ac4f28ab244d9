package matrices

import (
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// Compressed returns the nonzeros of m. It shares those of a [Sparse].
func Compressed(m mat.Matrix) *csr.Matrix {
	rows, cols := m.Dims()
	switch m := m.(type) {
	case Sparse:
		return m.Matrix
	case mat.NonZeroDoer:
		return csr.Build(rows, cols, m.DoNonZero)
	}

	c := &csr.Matrix{Rows: rows, Cols: cols, Start: make([]int, rows+1)}
	read := Rows(m)
	scratch := make([]float64, cols)
	for i := range rows {
		for j, v := range read(scratch, i) {
			if v != 0 {
				c.Index = append(c.Index, j)
				c.Value = append(c.Value, v)
			}
		}
		c.Start[i+1] = len(c.Index)
	}
	return c
}

// A RowReader gives row i of a matrix, as a view if it can and else in scratch.
type RowReader func(scratch []float64, i int) []float64

// Rows returns the cheapest way to read m's rows.
func Rows(m mat.Matrix) RowReader {
	rows, cols := m.Dims()
	switch m := m.(type) {
	case mat.RawMatrixer:
		raw := m.RawMatrix()
		return func(_ []float64, i int) []float64 {
			return raw.Data[i*raw.Stride:][:cols]
		}
	case Sparse:
		return func(scratch []float64, i int) []float64 {
			clear(scratch[:cols])
			index, value := m.Row(i)
			for k, j := range index {
				scratch[j] = value[k]
			}
			return scratch[:cols]
		}
	case *Free:
		return func(scratch []float64, i int) []float64 {
			unit := make([]float64, rows)
			unit[i] = 1
			m.ApplyT(scratch[:cols], unit)
			return scratch[:cols]
		}
	}
	return func(scratch []float64, i int) []float64 {
		return mat.Row(scratch[:cols], i, m)
	}
}
