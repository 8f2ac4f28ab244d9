package csr

import "slices"

// Matrix has row i's columns in Index[Start[i]:Start[i+1]], rising, and their
// values at the same places of Value.
type Matrix struct {
	Rows, Cols   int
	Start, Index []int
	Value        []float64
}

// Row returns views of row i's columns and values.
func (m *Matrix) Row(i int) ([]int, []float64) {
	from, to := m.Start[i], m.Start[i+1]
	return m.Index[from:to], m.Value[from:to]
}

// At returns element (i, j).
func (m *Matrix) At(i, j int) float64 {
	index, value := m.Row(i)
	if k, ok := slices.BinarySearch(index, j); ok {
		return value[k]
	}
	return 0
}

// Each visits the entries row by row.
func (m *Matrix) Each(visit func(i, j int, v float64)) {
	for i := range m.Rows {
		index, value := m.Row(i)
		for k, j := range index {
			visit(i, j, value[k])
		}
	}
}

// MulVec returns m·x.
func (m *Matrix) MulVec(x []float64) []float64 {
	y := make([]float64, m.Rows)
	for i := range y {
		index, value := m.Row(i)
		var sum float64
		for k, j := range index {
			sum += value[k] * x[j]
		}
		y[i] = sum
	}
	return y
}

// MulVecT returns mᵀ·x.
func (m *Matrix) MulVecT(x []float64) []float64 {
	y := make([]float64, m.Cols)
	for i, v := range x[:m.Rows] {
		index, value := m.Row(i)
		for k, j := range index {
			y[j] += value[k] * v
		}
	}
	return y
}

// ColumnSquares returns the diagonal of mᵀm.
func (m *Matrix) ColumnSquares() []float64 {
	squares := make([]float64, m.Cols)
	for i := range m.Rows {
		index, value := m.Row(i)
		for k, j := range index {
			squares[j] += value[k] * value[k]
		}
	}
	return squares
}
