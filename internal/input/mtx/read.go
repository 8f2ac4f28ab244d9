package mtx

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/decimal"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// reader is the state of one call of Read.
type reader struct {
	lines   *lines
	numbers decimal.Parser

	banner
	entries int // that the file stores, mirror images aside
	matrix  *coo.Matrix

	// Whether a symmetric file has listed entries below and above the diagonal.
	below, above bool
}

// Read reads the matrix in f. One whose declared sizes need more than maxBytes
// is refused before it is allocated. Both triangles of a symmetric matrix are
// returned, and the zeros of an array are not. A vector is one column.
func Read(ctx context.Context, f *source.File, maxBytes int64) (*coo.Matrix, error) {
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
	r.matrix.Reserve(room)
}

// errorf returns an error about the line last read.
func (r *reader) errorf(format string, args ...any) error {
	return r.lines.file.Errorf(r.lines.number, format, args...)
}
