package npz

import (
	"context"
	"slices"
)

// layouts has the reader of the entries for each of SciPy's names.
var layouts = map[string]func(*sparse, context.Context) error{
	"csr": (*sparse).readRows,
	"csc": (*sparse).readColumns,
	"bsr": (*sparse).readBlocks,
	"coo": (*sparse).readCoordinates,
	"dia": (*sparse).readDiagonals,
}

func (s *sparse) readRows(ctx context.Context) error {
	if s.vector { // stored as one row
		return s.readColumns(ctx)
	}
	return s.readCompressed(ctx, s.matrix.Rows, len(s.data.values), func(i, j float64, k int) error {
		return s.add(i, j, s.data.values[k])
	})
}

func (s *sparse) readColumns(ctx context.Context) error {
	return s.readCompressed(ctx, s.matrix.Cols, len(s.data.values), func(j, i float64, k int) error {
		return s.add(i, j, s.data.values[k])
	})
}

// readBlocks reads compressed rows whose entries are dense blocks of one size.
func (s *sparse) readBlocks(ctx context.Context) error {
	shape := s.data.Shape
	if len(shape) != 3 || shape[1] < 1 || shape[2] < 1 {
		return s.damaged("its data are not blocks")
	}
	if len(s.data.values) == 0 {
		return nil
	}
	blocks, height, width := int(shape[0]), int(shape[1]), int(shape[2])
	return s.readCompressed(ctx, s.matrix.Rows/height, blocks, func(blockRow, blockColumn float64, k int) error {
		top := blockRow * float64(height)
		left := blockColumn * float64(width)
		for i := range height {
			for j := range width {
				if err := s.add(top+float64(i), left+float64(j), s.data.at(k, i, j)); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// readCompressed visits the entries of the given number of lines, which are rows
// or columns. Line l has the entries k from indptr[l] to indptr[l+1], and entry k
// lies at indices[k] along it.
func (s *sparse) readCompressed(ctx context.Context, lines, entries int, visit func(line, along float64, k int) error) error {
	indptr, err := s.readPiece(ctx, "indptr")
	if err != nil {
		return err
	}
	indices, err := s.readPiece(ctx, "indices")
	if err != nil {
		return err
	}
	starts := indptr.values
	outside := func(start float64) bool { return !isIndex(start, float64(entries)+1) }
	sizesAgree := len(starts) == lines+1 && len(indices.values) == entries
	if !sizesAgree || starts[0] != 0 || !slices.IsSorted(starts) || slices.ContainsFunc(starts, outside) {
		return s.damaged("its indptr, indices and data do not agree")
	}
	for line := range lines {
		for k := int(starts[line]); k < int(starts[line+1]); k++ {
			if err := visit(float64(line), indices.values[k], k); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sparse) readCoordinates(ctx context.Context) error {
	rows, columns, err := s.coordinates(ctx)
	if err != nil {
		return err
	}
	if len(rows) != len(s.data.values) || len(columns) != len(rows) {
		return s.damaged("its coordinates and data do not agree")
	}
	for k, value := range s.data.values {
		if err := s.add(rows[k], columns[k], value); err != nil {
			return err
		}
	}
	return nil
}

// coordinates returns the row and the column of each entry. SciPy stores those of
// a matrix in two arrays, and those of any other shape in one.
func (s *sparse) coordinates(ctx context.Context) (rows, columns []float64, err error) {
	if s.vector && s.has("coords") {
		coords, err := s.readPiece(ctx, "coords")
		return coords.values, make([]float64, len(coords.values)), err
	}
	row, err := s.readPiece(ctx, "row")
	if err != nil {
		return nil, nil, err
	}
	col, err := s.readPiece(ctx, "col")
	if err != nil {
		return nil, nil, err
	}
	if s.vector { // stored as one row, by the first versions that had vectors
		return col.values, row.values, nil
	}
	return row.values, col.values, nil
}

// readDiagonals reads data[d, j] as the entry in column j of the diagonal that
// lies offsets[d] above the main one. What falls outside the matrix is padding.
func (s *sparse) readDiagonals(ctx context.Context) error {
	offsets, err := s.readPiece(ctx, "offsets")
	if err != nil {
		return err
	}
	shape := s.data.Shape
	if len(shape) != 2 || shape[0] != float64(len(offsets.values)) {
		return s.damaged("its offsets and data do not agree")
	}
	length := int(min(shape[1], float64(s.matrix.Cols)))
	for d, offset := range offsets.values {
		for j := range length {
			i := float64(j) - offset
			if i < 0 || i >= float64(s.matrix.Rows) {
				continue
			}
			if err := s.add(i, float64(j), s.data.at(d, j)); err != nil {
				return err
			}
		}
	}
	return nil
}
