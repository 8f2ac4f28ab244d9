package design

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/input/mtx"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
)

// readMatrix also refuses a matrix of few entries whose rows and columns would
// not fit: a row has a place in several vectors, and a column has a name too.
func readMatrix(ctx context.Context, file *source.File, limit int64) (*mtx.Matrix, error) {
	const bytesPerRow, bytesPerColumn = 64, 256
	m, err := mtx.Read(ctx, file, limit)
	if err != nil {
		return nil, err
	}
	return m, afford(file, bytesPerRow*float64(m.Rows)+bytesPerColumn*float64(m.Cols), limit)
}

// submatrix returns the given columns of m, and uses m's entries up. It is dense
// if half of it is filled, as that of an array file is.
func submatrix(m *mtx.Matrix, columns []int) (mat.Matrix, error) {
	place := slices.Repeat([]int{-1}, m.Cols)
	for k, j := range columns {
		place[j] = k
	}
	i, j, values := m.I[:0], m.J[:0], m.Values[:0]
	for e, v := range m.Values {
		if k := place[m.J[e]]; k >= 0 {
			i, j, values = append(i, m.I[e]), append(j, k), append(values, v)
		}
	}
	m.I, m.J, m.Values = nil, nil, nil
	if 2*float64(len(values)) < float64(m.Rows)*float64(len(columns)) {
		return linsys.NewSparse(m.Rows, len(columns), i, j, values)
	}
	dense := make([]float64, m.Rows*len(columns))
	for e, v := range values {
		dense[i[e]*len(columns)+j[e]] += v
	}
	return mat.NewDense(m.Rows, len(columns), dense), nil
}

// readSparse reads a file that must be Matrix Market.
func readSparse(ctx context.Context, files *Files, path string, limit int64) (*linsys.Sparse, error) {
	file, err := files.open(ctx, path)
	if err != nil {
		return nil, err
	}
	m, err := readMatrix(ctx, file, limit)
	if err != nil {
		return nil, err
	}
	sparse, err := linsys.NewSparse(m.Rows, m.Cols, m.I, m.J, m.Values)
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	return sparse, nil
}
