package csr

import "slices"

// Gram returns mᵀm, or nil as soon as proceed, which is given the entries so
// far after each row, returns false.
//
// Row a of mᵀm is the sum of m's rows i times m(i, a). It is gathered in a dense
// vector, with a list of the columns that were touched (Gustavson, 1978).
func (m *Matrix) Gram(proceed func(entries int) bool) *Matrix {
	columns := m.Transposed()
	gram := &Matrix{Rows: m.Cols, Cols: m.Cols, Start: make([]int, m.Cols+1)}
	sum := make([]float64, m.Cols)
	touched := make([]bool, m.Cols)
	for a := range m.Cols {
		rows, weights := columns.Row(a)
		for k, i := range rows {
			index, value := m.Row(i)
			for l, b := range index {
				if !touched[b] {
					touched[b] = true
					gram.Index = append(gram.Index, b)
				}
				sum[b] += weights[k] * value[l]
			}
		}
		row := gram.Index[gram.Start[a]:]
		slices.Sort(row)
		for _, b := range row {
			gram.Value = append(gram.Value, sum[b])
			sum[b] = 0
			touched[b] = false
		}
		gram.Start[a+1] = len(gram.Index)
		if !proceed(len(gram.Index)) {
			return nil
		}
	}
	return gram
}
