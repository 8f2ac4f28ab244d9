package npz

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/npy"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// sparse is a sparse matrix while it is read.
type sparse struct {
	*Archive
	matrix *coo.Matrix
	vector bool  // SciPy's array has one dimension
	data   piece // the stored values
}

// piece is one of the arrays that make up a sparse matrix. Indices are held as
// float64 too, which is exact for any matrix that fits in memory.
type piece struct {
	*npy.Header
	values []float64
}

// Sparse reads the matrix of a file for which IsSparse holds. A vector is one column.
func (a *Archive) Sparse(ctx context.Context) (*coo.Matrix, error) {
	layout, err := a.readLayout(ctx)
	if err != nil {
		return nil, err
	}
	readEntries, known := layouts[layout]
	if !known {
		return nil, a.file.Errorf(0, "is a sparse matrix in the layout %s; save it with matrix.tocsr()", source.Quote(layout))
	}
	s := &sparse{Archive: a}
	if err := s.readShapeAndData(ctx); err != nil {
		return nil, err
	}
	if err := readEntries(s, ctx); err != nil {
		return nil, err
	}
	return s.matrix, nil
}

// readLayout returns the word in the array "format".
func (a *Archive) readLayout(ctx context.Context) (string, error) {
	const longest = 64
	_, r, err := a.open(ctx, "format")
	if err != nil {
		return "", err
	}
	word, err := io.ReadAll(io.LimitReader(r, longest))
	// It is in ASCII, or in UTF-32 of either byte order.
	return strings.ReplaceAll(string(word), "\x00", ""), err
}

func (s *sparse) readShapeAndData(ctx context.Context) error {
	shape, err := s.readPiece(ctx, "shape")
	if err != nil {
		return err
	}
	if slices.ContainsFunc(shape.values, func(size float64) bool { return !isIndex(size, math.MaxInt64) }) {
		return s.damaged("its shape is not whole numbers")
	}
	rows, cols, err := (&npy.Header{Shape: shape.values}).MatrixShape()
	if err != nil {
		return s.file.Errorf(0, "%w", err)
	}
	s.vector = len(shape.values) == 1

	header, _, err := s.open(ctx, "data")
	if err != nil {
		return err
	}
	// The pieces and the triplets are in memory together.
	if err := s.file.Afford(coo.Bytes(rows, cols, 2*header.Count()), s.limit); err != nil {
		return err
	}
	s.data, err = s.readPiece(ctx, "data")
	if err != nil {
		return err
	}
	s.matrix = &coo.Matrix{Rows: int(rows), Cols: int(cols)}
	s.matrix.Reserve(len(s.data.values))
	return nil
}

func (s *sparse) readPiece(ctx context.Context, name string) (piece, error) {
	const bytesPerNumber = 8
	header, r, err := s.open(ctx, name)
	if err != nil {
		return piece{}, err
	}
	element, err := header.Element()
	if err != nil {
		return piece{}, s.file.Errorf(0, "its array %s %w", name, err)
	}
	if err := s.file.Afford(bytesPerNumber*header.Count(), s.limit); err != nil {
		return piece{}, err
	}
	values, err := element.ReadNumbers(r, int(header.Count()))
	if err != nil {
		return piece{}, s.file.Damaged("npz", err)
	}
	// The checksum is compared at the end.
	if _, err := io.Copy(io.Discard, r); err != nil {
		return piece{}, err
	}
	return piece{header, values}, nil
}

// at returns the element with the given indices, whichever order the array has.
func (p piece) at(indices ...int) float64 {
	offset := 0
	for k := range indices {
		if p.Fortran() {
			k = len(indices) - 1 - k
		}
		offset = offset*int(p.Shape[k]) + indices[k]
	}
	return p.values[offset]
}

// isIndex reports whether v is one of 0, 1, …, size − 1.
func isIndex(v, size float64) bool {
	return 0 <= v && v < size && v == math.Trunc(v)
}

// add appends an entry, unless it is a stored zero.
func (s *sparse) add(i, j, value float64) error {
	m := s.matrix
	switch {
	case !isIndex(i, float64(m.Rows)) || !isIndex(j, float64(m.Cols)):
		return s.damaged("the entry [%.15g, %.15g] lies outside the %d×%d matrix", i, j, m.Rows, m.Cols)
	case !finite.Is(value):
		return s.file.Errorf(0, "the entry [%.15g, %.15g] is %v, and those of a sparse matrix must be finite; correct it", i, j, value)
	case value != 0:
		m.Add(int(i), int(j), value)
	}
	return nil
}
