package kernel

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/gcvselect/gcvselect/internal/numeric/pages"
)

// Matrix is a view of a row-major matrix.
type Matrix blas64.General

// New returns a zero matrix.
func New(rows, cols int) Matrix {
	stride := max(cols, 1)
	data := pages.Make[float64](rows * stride)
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
	t := New(m.Cols, m.Rows)
	t.setTransposed(m)
	return t
}

// setTransposed sets m to the transpose of src.
func (m Matrix) setTransposed(src Matrix) {
	const block = 128 // columns of src taken together, so that the lines written stay in the cache
	for lo := 0; lo < src.Cols; lo += block {
		hi := min(lo+block, src.Cols)
		for i := 0; i < src.Rows; i += 4 {
			transposeRows(m.Data[lo*m.Stride+i:], m.Stride, src.Slice(i, min(i+4, src.Rows), lo, hi))
		}
	}
}

// transposeRows copies up to four rows into as many columns of dst.
func transposeRows(dst []float64, dstStride int, src Matrix) {
	if hasAssembly && src.Rows == 4 {
		dst = dst[:(src.Cols-1)*dstStride+4]
		transposeAsm(dst, dstStride, src.Data[:3*src.Stride+src.Cols], src.Stride, src.Cols)
		return
	}
	transposeGo(dst, dstStride, src)
}

func transposeGo(dst []float64, dstStride int, src Matrix) {
	for i := range src.Rows {
		for k, v := range src.Row(i) {
			dst[k*dstStride+i] = v
		}
	}
}

// mirror copies the upper triangle of a square matrix to the lower.
func (m Matrix) mirror() {
	for i := range m.Rows {
		for j := range i {
			m.Set(i, j, m.At(j, i))
		}
	}
}
