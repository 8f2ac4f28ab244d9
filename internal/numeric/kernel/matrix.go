package kernel

import "gonum.org/v1/gonum/blas/blas64"

// Matrix is a view of a row-major matrix.
type Matrix blas64.General

// New returns a zero matrix.
func New(rows, cols int) Matrix {
	stride := max(cols, 1)
	data := make([]float64, rows*stride)
	preferHugePages(data)
	return Matrix{Rows: rows, Cols: cols, Stride: stride, Data: data}
}

// Identity returns the n×n identity.
func Identity(n int) Matrix {
	m := New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// At returns element (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set sets element (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Row returns a view of row i.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride : i*m.Stride+m.Cols]
}

// Column returns a copy of column j.
func (m Matrix) Column(j int) []float64 {
	column := make([]float64, m.Rows)
	for i := range column {
		column[i] = m.At(i, j)
	}
	return column
}

// Slice returns a view of rows [i0, i1) and columns [j0, j1).
func (m Matrix) Slice(i0, i1, j0, j1 int) Matrix {
	view := Matrix{Rows: i1 - i0, Cols: j1 - j0, Stride: m.Stride}
	if view.Rows > 0 && view.Cols > 0 {
		view.Data = m.Data[i0*m.Stride+j0:]
	}
	return view
}

// Clone returns a copy.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	for i := range m.Rows {
		copy(c.Row(i), m.Row(i))
	}
	return c
}

// Transposed returns a copy of the transpose.
func (m Matrix) Transposed() Matrix {
	const band = 16 // rows read together, so that writes fill whole cache lines
	t := New(m.Cols, m.Rows)
	for i0 := 0; i0 < m.Rows; i0 += band {
		for j := range m.Cols {
			row := t.Row(j)[i0:min(i0+band, m.Rows)]
			for i := range row {
				row[i] = m.Data[(i0+i)*m.Stride+j]
			}
		}
	}
	return t
}

// MulVec returns m·x.
func (m Matrix) MulVec(x []float64) []float64 {
	y := make([]float64, m.Rows)
	for i := range y {
		y[i] = Dot(m.Row(i), x)
	}
	return y
}

// MulVecT returns mᵀ·x.
func (m Matrix) MulVecT(x []float64) []float64 {
	y := make([]float64, m.Cols)
	Combine(y, x, m)
	return y
}
