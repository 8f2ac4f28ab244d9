package mtx

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/decimal"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Matrix is a list of triplets, indexed from 0. Both triangles of a symmetric
// matrix are present, the zeros of an array are not, and repeated positions
// are kept, to be summed.
type Matrix struct {
	Rows, Cols int
	I, J       []int
	Values     []float64
}

// reader is the state of one call of Read.
type reader struct {
	lines   *lines
	numbers decimal.Parser

	banner
	entries int // that the file stores, mirror images aside
	matrix  *Matrix

	// Whether a symmetric file has listed entries below and above the diagonal.
	below, above bool
}

// Read reads the matrix in f. One whose declared sizes need more than maxBytes
// is refused before it is allocated.
func Read(ctx context.Context, f *source.File, maxBytes int64) (*Matrix, error) {
	lines, err := newLines(ctx, f)
	if err != nil {
		return nil, err
	}
	r := &reader{lines: lines, numbers: decimal.NewParser('.')}
	if err := r.readBanner(); err != nil {
		return nil, err
	}
	if err := r.readSizes(maxBytes); err != nil {
		return nil, err
	}
	r.reserve(f.Size())
	if err := r.readEntries(); err != nil {
		return nil, err
	}
	if r.below && r.above {
		if err := r.checkOneTriangle(); err != nil {
			return nil, err
		}
	}
	return r.matrix, nil
}

// reserve makes room for the declared entries, but for no more than a file of
// this size can hold, so that a false count reserves little.
func (r *reader) reserve(fileSize int64) {
	const shortestEntry = 2 // a digit and a line end
	room := int(min(int64(r.entries), fileSize/shortestEntry))
	if r.symmetry != general {
		room *= 2
	}
	r.matrix.I = make([]int, 0, room)
	r.matrix.J = make([]int, 0, room)
	r.matrix.Values = make([]float64, 0, room)
}

// errorf returns an error about the line last read.
func (r *reader) errorf(format string, args ...any) error {
	return r.lines.file.Errorf(r.lines.number, format, args...)
}
