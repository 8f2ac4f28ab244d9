// Package coo holds a matrix as the formats yield it: in coordinate form.
package coo

import "github.com/gcvselect/gcvselect/internal/numeric/pages"

// Matrix is a list of triplets of finite values, indexed from 0. A position may
// be repeated, and its values are then to be summed.
type Matrix struct {
	Rows, Cols int
	I, J       []int
	Values     []float64
}

// Reserve makes room for n triplets in a matrix that has none.
func (m *Matrix) Reserve(n int) {
	m.I = pages.Make[int](n)[:0]
	m.J = pages.Make[int](n)[:0]
	m.Values = pages.Make[float64](n)[:0]
}

// Add appends a triplet.
func (m *Matrix) Add(i, j int, value float64) {
	m.I = append(m.I, i)
	m.J = append(m.J, j)
	m.Values = append(m.Values, value)
}

// Bytes returns the memory that a matrix needs: three words for a triplet and,
// since any use of it needs that much, one for each row and column. The sizes
// are in floating point, where their products cannot wrap.
func Bytes(rows, cols, triplets float64) float64 {
	const word = 8
	return word * (3*triplets + rows + cols)
}
