package design

import (
	"context"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
)

// unwanted marks a column of a matrix that has no place in what is made of it.
const unwanted = -1

// affordMatrix refuses a matrix of few entries whose rows and columns would not
// fit in memory.
func affordMatrix(file *source.File, m *coo.Matrix, limit int64) error {
	const (
		bytesPerRow    = 64  // a place in several vectors
		bytesPerColumn = 256 // that, and a name
	)
	return file.Afford(bytesPerRow*float64(m.Rows)+bytesPerColumn*float64(m.Cols), limit)
}

// submatrix returns the given columns of m, and uses m's entries up.
func submatrix(m *coo.Matrix, columns []int) (mat.Matrix, error) {
	kept := takeColumns(m, columns)
	// A sparse entry takes two words, so from half full a dense matrix is smaller.
	cells := float64(kept.Rows) * float64(kept.Cols)
	if 2*float64(len(kept.Values)) < cells {
		defer collectTriplets(len(kept.Values))
		return linsys.NewSparse(kept.Rows, kept.Cols, kept.I, kept.J, kept.Values)
	}
	dense := make([]float64, kept.Rows*kept.Cols)
	for e, value := range kept.Values {
		dense[kept.I[e]*kept.Cols+kept.J[e]] += value
	}
	return mat.NewDense(kept.Rows, kept.Cols, dense), nil
}

// collectTriplets frees so many that have been used up, if they are many. The solver's
// own copies then take their place, where they would else double the peak of memory.
func collectTriplets(count int) {
	const many = 1 << 18
	if count >= many {
		runtime.GC()
	}
}

// takeColumns moves the given columns of m to a matrix that reuses m's memory.
func takeColumns(m *coo.Matrix, columns []int) coo.Matrix {
	place := slices.Repeat([]int{unwanted}, m.Cols)
	for k, j := range columns {
		place[j] = k
	}
	kept := coo.Matrix{Rows: m.Rows, Cols: len(columns), I: m.I[:0], J: m.J[:0], Values: m.Values[:0]}
	for e, value := range m.Values {
		k := place[m.J[e]]
		if k == unwanted {
			continue
		}
		kept.Add(m.I[e], k, value)
	}
	*m = coo.Matrix{Rows: m.Rows, Cols: m.Cols}
	return kept
}

// readSparse reads a file that must be a matrix.
func readSparse(ctx context.Context, files *Files, path string, limit int64) (*linsys.Sparse, error) {
	file, err := files.open(ctx, path)
	if err != nil {
		return nil, err
	}
	m, err := format.ReadMatrix(ctx, file, limit)
	if err != nil {
		return nil, err
	}
	if err := affordMatrix(file, m, limit); err != nil {
		return nil, err
	}
	sparse, err := linsys.NewSparse(m.Rows, m.Cols, m.I, m.J, m.Values)
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	return sparse, nil
}
