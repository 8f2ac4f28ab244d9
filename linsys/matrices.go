package linsys

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
)

// Sparse is a sparse matrix. It is a mat.Matrix, so it serves wherever a dense one does.
type Sparse struct{ m csr.Matrix }

// NewSparse returns the rows×cols matrix with values[k] at (i[k], j[k]), counted
// from 0. Repeated positions are summed.
func NewSparse(rows, cols int, i, j []int, values []float64) (*Sparse, error) {
	if len(i) != len(values) || len(j) != len(values) {
		return nil, fmt.Errorf("there are %d row indices, %d column indices and %d values", len(i), len(j), len(values))
	}
	if err := matrices.CheckShape(rows, cols); err != nil {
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
	if err := matrices.CheckShape(rows, cols); err != nil {
		return nil, err
	}
	if len(start) != rows+1 || start[0] != 0 || start[rows] != len(index) || len(index) != len(values) {
		return nil, fmt.Errorf("start must hold %d offsets, from 0 to the common length of index and values", rows+1)
	}
	m := &csr.Matrix{Rows: rows, Cols: cols, Start: start, Index: index, Value: values}
	sorted := true
	for i := range rows {
		if start[i] > start[i+1] || start[i+1] > len(index) {
			return nil, fmt.Errorf("the offsets in start must not fall, but do after row %d", i)
		}
		row, _ := m.Row(i)
		for k, j := range row {
			if j < 0 || j >= cols {
				return nil, fmt.Errorf("row %d has column %d, outside a %d×%d matrix", i, j, rows, cols)
			}
			if k > 0 && row[k-1] >= j {
				sorted = false
			}
		}
	}
	if !sorted {
		m = csr.Build(rows, cols, m.Each)
	}
	return &Sparse{*m}, nil
}

// rows returns the compressed rows. Those of a nil or zero Sparse are 0×0.
func (s *Sparse) rows() *csr.Matrix {
	if s == nil || s.m.Start == nil {
		return &csr.Matrix{Start: []int{0}}
	}
	return &s.m
}

// Dims returns the numbers of rows and columns.
func (s *Sparse) Dims() (rows, cols int) { return s.rows().Rows, s.rows().Cols }

// At returns element (i, j). As in gonum, that must be within the matrix.
func (s *Sparse) At(i, j int) float64 { return s.rows().At(i, j) }

// T returns the transpose, which is a *Sparse too.
func (s *Sparse) T() mat.Matrix { return &Sparse{*s.rows().Transposed()} }

// DoNonZero calls fn for each stored element, row by row. A nil fn is not called.
func (s *Sparse) DoNonZero(fn func(i, j int, v float64)) {
	if fn != nil {
		s.rows().Each(fn)
	}
}

// MatrixFree is a matrix known only by its products. As X, or in an [Operator]
// penalty, it is for [SolverIterative].
type MatrixFree struct {
	Rows, Cols int

	// Apply sets dst to A·x and ApplyT sets it to Aᵀ·x. They are called from one
	// goroutine at a time, and must neither change nor keep x.
	Apply, ApplyT func(dst, x []float64)
}

// Dims returns the numbers of rows and columns.
func (m *MatrixFree) Dims() (rows, cols int) {
	if m == nil {
		return 0, 0
	}
	return m.Rows, m.Cols
}

// At returns element (i, j), at the cost of a product. As in gonum, that must be
// within the matrix.
func (m *MatrixFree) At(i, j int) float64 { return (*matrices.Free)(m).At(i, j) }

// T returns the transpose, which is a *MatrixFree too.
func (m *MatrixFree) T() mat.Matrix {
	if m == nil {
		return m
	}
	return &MatrixFree{Rows: m.Cols, Cols: m.Rows, Apply: m.ApplyT, ApplyT: m.Apply}
}

// forSolvers returns m as a type that the solvers know. A nil matrix stays nil,
// for their checks to find.
func forSolvers(m mat.Matrix) mat.Matrix {
	if matrices.IsNil(m) {
		return m
	}
	switch m := m.(type) {
	case *Sparse:
		return matrices.Sparse{Matrix: m.rows()}
	case *MatrixFree:
		return (*matrices.Free)(m)
	case mat.Untransposer:
		// Read through the wrapper, such a matrix would cost a call for each of its elements.
		switch inner := forSolvers(m.Untranspose()).(type) {
		case *matrices.Free:
			return inner.T()
		case mat.NonZeroDoer:
			return matrices.Sparse{Matrix: matrices.Compressed(inner.(mat.Matrix))}.T()
		}
	}
	return m
}
