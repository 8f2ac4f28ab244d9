package csr

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/pages"
)

// Build makes a matrix of the entries that fill adds, summing repeats in the
// order in which they come. It calls fill twice.
func Build(rows, cols int, fill func(add func(i, j int, v float64))) *Matrix {
	m := groupByRow(rows, cols, fill)
	if !m.rowsAreSorted() { // they are if the entries came by rows or by columns
		m = m.Transposed().Transposed()
	}
	m.sumRepeats()
	return m
}

// Diagonal returns the square matrix with the nonzeros of d on its diagonal.
func Diagonal(d []float64) *Matrix {
	return groupByRow(len(d), len(d), func(add func(i, j int, v float64)) {
		for i, v := range d {
			if v != 0 {
				add(i, i, v)
			}
		}
	})
}

// Transposed returns a copy of the transpose. Its rows are sorted even if m's are not.
func (m *Matrix) Transposed() *Matrix {
	counts := make([]int, m.Cols)
	for _, j := range m.Index[:m.Start[m.Rows]] {
		counts[j]++
	}
	t, next := allocate(m.Rows, counts)
	for i := range m.Rows {
		index, value := m.Row(i)
		for k, j := range index {
			t.Index[next[j]] = i
			t.Value[next[j]] = value[k]
			next[j]++
		}
	}
	return t
}

// groupByRow is a counting sort: it keeps the entries' order within a row.
func groupByRow(rows, cols int, fill func(add func(i, j int, v float64))) *Matrix {
	counts := make([]int, rows)
	fill(func(i, _ int, _ float64) { counts[i]++ })
	m, next := allocate(cols, counts)
	fill(func(i, j int, v float64) {
		m.Index[next[i]] = j
		m.Value[next[i]] = v
		next[i]++
	})
	return m
}

// allocate returns a matrix with room for counts[i] entries in row i, and the
// place of each row's first.
func allocate(cols int, counts []int) (m *Matrix, next []int) {
	start := offsets(counts)
	entries := start[len(counts)]
	m = &Matrix{
		Rows:  len(counts),
		Cols:  cols,
		Start: start,
		Index: pages.Make[int](entries),
		Value: pages.Make[float64](entries),
	}
	return m, slices.Clone(start)
}

// offsets returns 0 and the running sums of counts.
func offsets(counts []int) []int {
	start := make([]int, len(counts)+1)
	for i, count := range counts {
		start[i+1] = start[i] + count
	}
	return start
}

func (m *Matrix) rowsAreSorted() bool {
	for i := range m.Rows {
		index, _ := m.Row(i)
		if !slices.IsSorted(index) {
			return false
		}
	}
	return true
}

// sumRepeats merges the entries of a sorted row that share a column, in place.
func (m *Matrix) sumRepeats() {
	kept, from := 0, 0
	for i := range m.Rows {
		to := m.Start[i+1]
		for k := from; k < to; k++ {
			repeat := kept > m.Start[i] && m.Index[kept-1] == m.Index[k]
			if repeat {
				m.Value[kept-1] += m.Value[k]
				continue
			}
			m.Index[kept] = m.Index[k]
			m.Value[kept] = m.Value[k]
			kept++
		}
		m.Start[i+1] = kept
		from = to
	}
	m.Index = m.Index[:kept]
	m.Value = m.Value[:kept]
}
