package npy

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

const (
	// blockBytes is how much is read at a time, so that it is still in the cache
	// when it is taken apart into columns.
	blockBytes = 512 << 10

	// leastBlockRows keeps the cost of turning to a column small in a wide array.
	// In Fortran's order that is a read from the file.
	leastBlockRows = 64

	// bytesPerColumn is what a column costs in names and places, whatever its rows.
	bytesPerColumn = 512
)

// array is a matrix in a file. A vector is one column.
type array struct {
	file       *source.File
	data       *io.SectionReader // the elements
	element    Element
	rows, cols int
	fortran    bool
}

// Open returns the array in f as columns without names. It needs no more than
// limit bytes of memory, or of unpacking.
func Open(ctx context.Context, f *source.File, limit int64) (table.Columnar, error) {
	stored, err := f.RandomAccess(ctx, limit)
	if err != nil {
		return table.Columnar{}, err
	}
	return OpenStored(f, stored, limit)
}

// OpenStored is Open for an array that lies somewhere in f.
func OpenStored(f *source.File, stored *io.SectionReader, limit int64) (table.Columnar, error) {
	a, err := newArray(f, stored, limit)
	if err != nil {
		return table.Columnar{}, err
	}
	columns := make([]table.Stored, a.cols)
	for j := range columns {
		columns[j].Type = table.Numbers
	}
	return table.Columnar{
		Description: fmt.Sprintf("NumPy array of %s, %d×%d", a.element.name, a.rows, a.cols),
		Columns:     columns,
		Rows:        a.rows,
		Matrix:      true,
		Read:        a.read,
	}, nil
}

func newArray(f *source.File, stored *io.SectionReader, limit int64) (*array, error) {
	h, err := ReadHeader(io.NewSectionReader(stored, 0, stored.Size()))
	if err != nil {
		return nil, f.Damaged("npy", err)
	}
	element, err := h.Element()
	if err != nil {
		return nil, f.Errorf(0, "%w", err)
	}
	rows, cols, err := h.MatrixShape()
	if err != nil {
		return nil, f.Errorf(0, "%w", err)
	}
	size := stored.Size() - h.length
	declared := rows * cols * float64(element.size)
	switch {
	case declared > float64(size):
		return nil, f.Damaged("npy", fmt.Errorf("%.15g×%.15g numbers take %.15g bytes, and it has %d", rows, cols, declared, size))
	case declared < float64(size):
		return nil, f.Errorf(0, "goes on after its array, as when several are saved to one file; save them with numpy.savez")
	case rows > math.MaxInt:
		return nil, f.Errorf(0, "has more rows than this processor can count")
	}
	const bytesPerValue = 3 * 8 // a block is held as it is stored, by columns and by rows
	if err := f.Afford((bytesPerColumn+bytesPerValue*min(rows, leastBlockRows))*cols, limit); err != nil {
		return nil, err
	}
	return &array{
		file:    f,
		data:    io.NewSectionReader(stored, h.length, size),
		element: element,
		rows:    int(rows),
		cols:    int(cols),
		fortran: h.fortran,
	}, nil
}

// MatrixShape returns the shape of a matrix, or of a vector as one column.
func (h *Header) MatrixShape() (rows, cols float64, err error) {
	switch {
	case len(h.Shape) == 0:
		return 0, 0, errors.New("is a single number, not a matrix or a vector")
	case len(h.Shape) > 2:
		return 0, 0, fmt.Errorf("has %d dimensions; reshape it to a matrix or a vector", len(h.Shape))
	case h.Count() == 0:
		return 0, 0, errors.New("is an empty array")
	case len(h.Shape) == 1:
		return h.Shape[0], 1, nil
	}
	return h.Shape[0], h.Shape[1], nil
}

// read visits the given columns, a block of rows at a time.
func (a *array) read(ctx context.Context, columns []int, visit func(rows int, vectors []table.Vector) error) error {
	blockRows := max(blockBytes/8/a.cols, leastBlockRows)
	readBlock := a.readByRows
	bufferColumns := a.cols
	if a.fortran {
		readBlock = a.readByColumns
		bufferColumns = 1
	}
	blockRows = min(blockRows, a.rows)
	buffer := make([]byte, blockRows*bufferColumns*a.element.size)
	numbers := make([]float64, blockRows*len(columns))
	vectors := make([]table.Vector, len(columns))

	for first := 0; first < a.rows; {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := min(blockRows, a.rows-first)
		for k := range vectors {
			vectors[k].Numbers = numbers[k*n : (k+1)*n]
		}
		if err := readBlock(vectors, columns, first, buffer[:n*bufferColumns*a.element.size]); err != nil {
			return a.file.Damaged("npy", err)
		}
		first += n
		a.file.SetProgress(int64(first), int64(a.rows))
		if err := visit(n, vectors); err != nil {
			return err
		}
	}
	return nil
}

// readByRows fills vectors from row first on, with a buffer for all those rows.
func (a *array) readByRows(vectors []table.Vector, columns []int, first int, buffer []byte) error {
	if err := a.readAt(buffer, int64(first)*int64(a.cols)); err != nil {
		return err
	}
	size := a.element.size
	for k, j := range columns {
		a.element.decode(vectors[k].Numbers, buffer[j*size:], a.cols*size)
	}
	return nil
}

// readByColumns fills vectors from row first on, with a buffer for one of them.
func (a *array) readByColumns(vectors []table.Vector, columns []int, first int, buffer []byte) error {
	for k, j := range columns {
		if err := a.readAt(buffer, int64(j)*int64(a.rows)+int64(first)); err != nil {
			return err
		}
		a.element.decode(vectors[k].Numbers, buffer, a.element.size)
	}
	return nil
}

// readAt fills buffer with the elements from the given index on.
func (a *array) readAt(buffer []byte, index int64) error {
	offset := index * int64(a.element.size)
	return a.element.read(io.NewSectionReader(a.data, offset, int64(len(buffer))), buffer)
}
