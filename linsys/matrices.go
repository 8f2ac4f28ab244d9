package linsys

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// Sparse is a sparse matrix. It is a mat.Matrix, so it serves wherever a dense one does.
type Sparse struct{ m csr.Matrix }

// NewSparse returns the rows×cols matrix with values[k] at (i[k], j[k]), counted
// from 0. Repeated positions are summed.
func NewSparse(rows, cols int, i, j []int, values []float64) (*Sparse, error) {
	if len(i) != len(values) || len(j) != len(values) {
		return nil, fmt.Errorf("there are %d row indices, %d column indices and %d values", len(i), len(j), len(values))
	}
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	for k := range values {
		if i[k] < 0 || i[k] >= rows || j[k] < 0 || j[k] >= cols {
			return nil, fmt.Errorf("entry %d, at (%d, %d), is outside a %d×%d matrix", k, i[k], j[k], rows, cols)
		}
	}
	return &Sparse{*csr.Build(rows, cols, func(add func(i, j int, v float64)) {
		for k, v := range values {
			add(i[k], j[k], v)
		}
	})}, nil
}

// NewCSR wraps compressed rows: row i has its columns in index[start[i]:start[i+1]]
// and their values at the same places of values. The slices are shared if every
// row's columns rise, and copied otherwise. For compressed columns, wrap the
// transpose and call T.
func NewCSR(rows, cols int, start, index []int, values []float64) (*Sparse, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(start) != rows+1 || start[0] != 0 || start[rows] != len(index) || len(index) != len(values) {
		return nil, fmt.Errorf("start must hold %d offsets, from 0 to the common length of index and values", rows+1)
	}
	m, sorted := &csr.Matrix{Rows: rows, Cols: cols, Start: start, Index: index, Value: values}, true
	for i := range rows {
		if start[i] > start[i+1] || start[i+1] > len(index) {
			return nil, fmt.Errorf("the offsets in start must not fall, but do after row %d", i)
		}
		row, _ := m.Row(i)
		for k, j := range row {
			if j < 0 || j >= cols {
				return nil, fmt.Errorf("row %d has column %d, outside a %d×%d matrix", i, j, rows, cols)
			}
			sorted = sorted && (k == 0 || row[k-1] < j)
		}
	}
	if !sorted {
		m = csr.Build(rows, cols, m.Each)
	}
	return &Sparse{*m}, nil
}

func checkShape(rows, cols int) error {
	if min(rows, cols) < 0 || max(rows, cols) >= math.MaxInt32 {
		return fmt.Errorf("a matrix cannot be %d×%d: sizes run from 0 to %d", rows, cols, math.MaxInt32-1)
	}
	return nil
}

// Dims returns the numbers of rows and columns.
func (s *Sparse) Dims() (rows, cols int) { return s.m.Rows, s.m.Cols }

// At returns element (i, j).
func (s *Sparse) At(i, j int) float64 { return s.m.At(i, j) }

// T returns the transpose, which is a *Sparse too.
func (s *Sparse) T() mat.Matrix { return &Sparse{*s.m.Transposed()} }

// DoNonZero calls fn for each stored element, row by row.
func (s *Sparse) DoNonZero(fn func(i, j int, v float64)) { s.m.Each(fn) }

// MatrixFree is a matrix known only by its products. As X, or in an [Operator]
// penalty, it is for [SolverIterative].
type MatrixFree struct {
	Rows, Cols int

	// Apply sets dst to A·x and ApplyT sets it to Aᵀ·x. They are called from one
	// goroutine at a time, and must neither change nor keep x.
	Apply, ApplyT func(dst, x []float64)
}

// Dims returns the numbers of rows and columns.
func (m *MatrixFree) Dims() (rows, cols int) { return m.Rows, m.Cols }

// At returns element (i, j), at the cost of a product.
func (m *MatrixFree) At(i, j int) float64 {
	unit, column := make([]float64, m.Cols), make([]float64, m.Rows)
	unit[j] = 1
	m.Apply(column, unit)
	return column[i]
}

// T returns the transpose, which is a *MatrixFree too.
func (m *MatrixFree) T() mat.Matrix { return &MatrixFree{m.Cols, m.Rows, m.ApplyT, m.Apply} }

// dims is Dims for a matrix that a caller may have left nil or unfinished.
func dims(m mat.Matrix) (rows, cols int, err error) {
	missing := m == nil
	switch m := m.(type) {
	case *mat.Dense:
		missing = m == nil
	case *mat.SymDense:
		missing = m == nil
	case *mat.VecDense:
		missing = m == nil
	case *Sparse:
		missing = m == nil
	case mat.Transpose:
		cols, rows, err = dims(m.Matrix)
		return rows, cols, err
	case *MatrixFree:
		missing = m == nil || m.Apply == nil || m.ApplyT == nil
	}
	if missing {
		return 0, 0, errors.New("the matrix is nil")
	}
	rows, cols = m.Dims()
	return rows, cols, checkShape(rows, cols)
}

// compressed returns the nonzeros of m, which it shares with a *Sparse.
func compressed(m mat.Matrix) *csr.Matrix {
	if s, ok := m.(*Sparse); ok {
		return &s.m
	}
	rows, cols := m.Dims()
	if doer, ok := m.(mat.NonZeroDoer); ok {
		return csr.Build(rows, cols, doer.DoNonZero)
	}
	c, row, read := &csr.Matrix{Rows: rows, Cols: cols, Start: make([]int, rows+1)}, make([]float64, cols), rowReader(m)
	for i := range rows {
		for j, v := range read(row, i) {
			if v != 0 {
				c.Index, c.Value = append(c.Index, j), append(c.Value, v)
			}
		}
		c.Start[i+1] = len(c.Index)
	}
	return c
}

// rowReader returns a function that gives row i of m, as a view or else in scratch.
func rowReader(m mat.Matrix) func(scratch []float64, i int) []float64 {
	rows, cols := m.Dims()
	switch m := m.(type) {
	case mat.RawMatrixer:
		raw := m.RawMatrix()
		return func(_ []float64, i int) []float64 { return raw.Data[i*raw.Stride:][:cols] }
	case *Sparse:
		return func(scratch []float64, i int) []float64 {
			clear(scratch[:cols])
			index, value := m.m.Row(i)
			for k, j := range index {
				scratch[j] = value[k]
			}
			return scratch[:cols]
		}
	case *MatrixFree:
		return func(scratch []float64, i int) []float64 {
			unit := make([]float64, rows)
			unit[i] = 1
			m.ApplyT(scratch[:cols], unit)
			return scratch[:cols]
		}
	}
	return func(scratch []float64, i int) []float64 { return mat.Row(scratch[:cols], i, m) }
}
