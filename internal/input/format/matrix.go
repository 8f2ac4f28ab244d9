package format

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// ReadMatrix reads a file that must be a matrix, with no value missing, into at
// most limit bytes.
func ReadMatrix(ctx context.Context, f *source.File, limit int64) (*coo.Matrix, error) {
	format, err := identify(f)
	if err != nil {
		return nil, err
	}
	if format == text {
		format = matrixMarket // whose error shows how the file should begin
	}
	if !format.Numeric {
		return nil, f.Errorf(0, "is a table (%s), and a matrix is needed here; save it as Matrix Market, npy or npz", format.Name)
	}
	s, err := format.read(ctx, f, Options{Limit: limit})
	if err != nil || s.matrix != nil {
		return s.matrix, err
	}
	return nonzeros(ctx, f, s.columns, limit)
}

// nonzeros returns the triplets of a dense array.
func nonzeros(ctx context.Context, f *source.File, array *table.Columnar, limit int64) (*coo.Matrix, error) {
	m := &coo.Matrix{Rows: array.Rows, Cols: len(array.Columns)}
	all := make([]int, m.Cols)
	for j := range all {
		all[j] = j
	}
	f.CountRows()
	first := 0
	err := array.Read(ctx, all, func(rows int, vectors []table.Vector) error {
		for j, vector := range vectors {
			for i, value := range vector.Numbers[:rows] {
				if !finite.Is(value) {
					return f.Errorf(first+i+1, "column %d: the value is %v, and none may be missing or infinite here; correct it", j+1, value)
				}
				if value != 0 {
					m.Add(first+i, j, value)
				}
			}
		}
		first += rows
		return f.Afford(coo.Bytes(float64(m.Rows), float64(m.Cols), float64(len(m.Values))), limit)
	})
	return m, err
}
