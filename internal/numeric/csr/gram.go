package csr

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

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
		if cap(gram.Index)-len(gram.Index) < m.Cols { // append alone would grow a long list by quarters
			more := max(len(gram.Index), len(m.Index), 2*m.Cols)
			gram.Index = slices.Grow(gram.Index, more)
			gram.Value = slices.Grow(gram.Value, more)
		}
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

// GramEntries estimates how many entries mᵀm has, in two passes over m.
//
// It counts those of 64 of its rows exactly, one drawn from each 64th of the
// columns and each with a bit of a word. The longest is not taken to stand for
// others, so that a rare dense column cannot inflate the estimate.
func (m *Matrix) GramEntries() float64 {
	const samples = 64
	strata := min(samples, m.Cols)
	rng := rand.New(rand.NewPCG(0, 0))
	own := make([]uint64, m.Cols)
	widths := make([]int, strata)
	first := 0
	for s := range strata {
		widths[s] = (m.Cols - first) / (strata - s)
		own[first+rng.IntN(widths[s])] = 1 << s
		first += widths[s]
	}

	met := make([]uint64, m.Cols) // the samples that share a row with each column
	for i := range m.Rows {
		index, _ := m.Row(i)
		var present uint64
		for _, j := range index {
			present |= own[j]
		}
		if present == 0 {
			continue
		}
		for _, j := range index {
			met[j] |= present
		}
	}

	lengths := make([]int, strata)
	for _, set := range met {
		for ; set != 0; set &= set - 1 {
			lengths[bits.TrailingZeros64(set)]++
		}
	}
	var entries float64
	for s, length := range lengths {
		entries += float64(length) * float64(widths[s])
	}
	if strata > 0 {
		longest := slices.Index(lengths, slices.Max(lengths))
		entries -= float64(lengths[longest]) * float64(widths[longest]-1)
	}
	return entries
}
