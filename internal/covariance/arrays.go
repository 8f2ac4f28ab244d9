package covariance

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An Array is a dense matrix, row after row.
type Array struct {
	Rows   int    `json:"rows"`
	Cols   int    `json:"cols"`
	Values Floats `json:"values"`
}

// NewArray returns m as an Array. They may share memory.
func NewArray(m kernel.Matrix) Array {
	if m.Rows == 0 || m.Cols == 0 {
		return Array{Rows: m.Rows, Cols: m.Cols}
	}
	if m.Stride != m.Cols {
		m = m.Clone()
	}
	return Array{m.Rows, m.Cols, m.Data[:m.Rows*m.Cols]}
}

// fits reports whether a is whole, and has so many columns and at most so many rows.
func (a Array) fits(mostRows, cols int) bool {
	shaped := a.Cols == cols && a.Rows >= 0 && a.Rows <= mostRows
	return shaped && int64(a.Rows)*int64(a.Cols) == int64(len(a.Values))
}

func (a Array) matrix() kernel.Matrix {
	return kernel.Matrix{Rows: a.Rows, Cols: a.Cols, Stride: max(a.Cols, 1), Data: a.Values}
}

// A Triangle is an upper triangular matrix R, with each row from its diagonal on.
// If it is bidiagonal, a row ends after two elements.
type Triangle struct {
	Side       int    `json:"side"`
	Bidiagonal bool   `json:"bidiagonal,omitempty"`
	Values     Floats `json:"values"`
}

// NewTriangle returns a copy of the upper triangle of the square r.
func NewTriangle(r kernel.Matrix) *Triangle {
	t := &Triangle{Side: r.Rows}
	t.Values = make(Floats, 0, t.size())
	for i := range r.Rows {
		t.Values = append(t.Values, r.Row(i)[i:]...)
	}
	return t
}

// NewBidiagonal returns the triangle with the given diagonal, and the line above it.
func NewBidiagonal(diagonal, above []float64) *Triangle {
	t := &Triangle{Side: len(diagonal), Bidiagonal: true}
	for i, d := range diagonal {
		t.Values = append(t.Values, d)
		if i < len(above) {
			t.Values = append(t.Values, above[i])
		}
	}
	return t
}

// size returns the number of values that t should have.
func (t *Triangle) size() int64 {
	side := int64(t.Side)
	if t.Bidiagonal {
		return max(2*side-1, 0)
	}
	return side * (side + 1) / 2
}

// rows visits the part of each row that is held.
func (t *Triangle) rows(visit func(i int, row []float64)) {
	values := t.Values
	for i := range t.Side {
		length := t.Side - i
		if t.Bidiagonal {
			length = min(length, 2)
		}
		visit(i, values[:length])
		values = values[length:]
	}
}

// fits reports whether t is whole, of the given side, and not singular.
func (t *Triangle) fits(side int) bool {
	if t == nil || t.Side != side || t.size() != int64(len(t.Values)) {
		return false
	}
	singular := false
	t.rows(func(_ int, row []float64) { singular = singular || row[0] == 0 })
	return !singular
}

// A substitution replaces b by R⁻ᵀb. It may be called from several goroutines.
type substitution func(m *kernel.Multiplier, b kernel.Matrix)

// identity is the substitution for R = I.
func identity(*kernel.Multiplier, kernel.Matrix) {}

// substitution returns that of t, where nil is the identity.
func (t *Triangle) substitution() substitution {
	switch {
	case t == nil:
		return identity
	case t.Bidiagonal:
		return t.substituteBidiagonal
	}
	r := kernel.New(t.Side, t.Side)
	t.rows(func(i int, row []float64) { copy(r.Row(i)[i:], row) })
	return func(m *kernel.Multiplier, b kernel.Matrix) { m.SolveUpperT(r, b) }
}

func (t *Triangle) substituteBidiagonal(_ *kernel.Multiplier, b kernel.Matrix) {
	t.rows(func(i int, row []float64) {
		kernel.Scale(b.Row(i), 1/row[0])
		if len(row) > 1 {
			kernel.Axpy(b.Row(i+1), -row[1], b.Row(i))
		}
	})
}

// Nonzeros is a sparse matrix by compressed rows.
type Nonzeros struct {
	Start  Ints   `json:"start"`
	Index  Ints   `json:"index"`
	Values Floats `json:"values"`
}

// NewNonzeros returns m as Nonzeros. They share memory.
func NewNonzeros(m *csr.Matrix) *Nonzeros { return &Nonzeros{m.Start, m.Index, m.Value} }

func (z *Nonzeros) rows() int { return len(z.Start) - 1 }

// fits reports whether z is whole, and has at most so many columns.
func (z *Nonzeros) fits(cols int) bool {
	if z == nil || len(z.Start) == 0 || len(z.Index) != len(z.Values) {
		return false
	}
	return slices.IsSorted(z.Start) && z.Start.within(0, len(z.Index)+1) && z.Index.within(0, cols)
}

func (z *Nonzeros) matrix(cols int) kernel.Matrix {
	m := kernel.New(z.rows(), cols)
	for i := range m.Rows {
		for at := z.Start[i]; at < z.Start[i+1]; at++ {
			m.Set(i, z.Index[at], z.Values[at])
		}
	}
	return m
}
