// Package csr holds sparse matrices by compressed rows.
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
	return m.Index[m.Start[i]:m.Start[i+1]], m.Value[m.Start[i]:m.Start[i+1]]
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
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			visit(i, m.Index[k], m.Value[k])
		}
	}
}

// Build makes a matrix of the entries that fill adds, summing repeats. It calls
// fill twice.
func Build(rows, cols int, fill func(add func(i, j int, v float64))) *Matrix {
	byColumn := bucket(cols, rows, func(add func(j, i int, v float64)) {
		fill(func(i, j int, v float64) { add(j, i, v) })
	})
	m := byColumn.Transposed() // which sorts each row
	kept, from := 0, 0
	for i := range rows {
		for k := from; k < m.Start[i+1]; k++ {
			if kept > m.Start[i] && m.Index[kept-1] == m.Index[k] {
				m.Value[kept-1] += m.Value[k]
				continue
			}
			m.Index[kept], m.Value[kept] = m.Index[k], m.Value[k]
			kept++
		}
		from, m.Start[i+1] = m.Start[i+1], kept
	}
	m.Index, m.Value = m.Index[:kept], m.Value[:kept]
	return m
}

// bucket sorts entries by row, keeping their order within it.
func bucket(rows, cols int, fill func(add func(i, j int, v float64))) *Matrix {
	start := make([]int, rows+2)
	fill(func(i, _ int, _ float64) { start[i+2]++ })
	for i := range rows {
		start[i+2] += start[i+1]
	}
	m := &Matrix{rows, cols, start[:rows+1], make([]int, start[rows+1]), make([]float64, start[rows+1])}
	fill(func(i, j int, v float64) {
		m.Index[start[i+1]], m.Value[start[i+1]] = j, v
		start[i+1]++
	})
	return m
}

// Diagonal returns the square matrix with the nonzeros of d on its diagonal.
func Diagonal(d []float64) *Matrix {
	return bucket(len(d), len(d), func(add func(i, j int, v float64)) {
		for i, v := range d {
			if v != 0 {
				add(i, i, v)
			}
		}
	})
}

// Transposed returns a copy of the transpose.
func (m *Matrix) Transposed() *Matrix {
	return bucket(m.Cols, m.Rows, func(add func(i, j int, v float64)) {
		m.Each(func(i, j int, v float64) { add(j, i, v) })
	})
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
	m.Each(func(_, j int, v float64) { squares[j] += v * v })
	return squares
}

// Gram returns mᵀm, or nil as soon as proceed, which is given the entries so
// far after each row, returns false.
func (m *Matrix) Gram(proceed func(entries int) bool) *Matrix {
	t := m.Transposed()
	g := &Matrix{Rows: m.Cols, Cols: m.Cols, Start: make([]int, m.Cols+1)}
	sum, seen := make([]float64, m.Cols), make([]int, m.Cols)
	for a := range m.Cols {
		rows, weights := t.Row(a)
		for k, i := range rows {
			index, value := m.Row(i)
			for l, b := range index {
				if seen[b] != a+1 {
					seen[b], sum[b] = a+1, 0
					g.Index = append(g.Index, b)
				}
				sum[b] += weights[k] * value[l]
			}
		}
		row := g.Index[g.Start[a]:]
		slices.Sort(row)
		for _, b := range row {
			g.Value = append(g.Value, sum[b])
		}
		if g.Start[a+1] = len(g.Index); !proceed(len(g.Index)) {
			return nil
		}
	}
	return g
}
