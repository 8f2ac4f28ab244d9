// Package mtx reads real matrices in the Matrix Market exchange format.
package mtx

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"

	"github.com/gcvselect/gcvselect/internal/input/decimal"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// addressable bounds the memory limit, so that every size fits an int.
const addressable = min(math.MaxInt, 1<<47)

// Matrix is a list of triplets, indexed from 0. Both triangles of a symmetric
// matrix are present, the zeros of an array are not, and repeated positions
// are kept, to be summed.
type Matrix struct {
	Rows, Cols int
	I, J       []int
	Values     []float64
}

type reader struct {
	header
	lines   *lines
	numbers decimal.Parser
	matrix  Matrix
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
	// An entry takes two bytes at least, so a false count reserves little.
	room := int(min(int64(r.entries), f.Size()/2))
	if r.mirror != 0 {
		room *= 2
	}
	r.matrix = Matrix{r.rows, r.cols, make([]int, 0, room), make([]int, 0, room), make([]float64, 0, room)}
	if err := r.readEntries(); err != nil {
		return nil, err
	}
	if r.below && r.above {
		if err := r.checkOneTriangle(); err != nil {
			return nil, err
		}
	}
	matrix := r.matrix
	return &matrix, nil
}

func (r *reader) errorf(format string, args ...any) error {
	return r.lines.file.Errorf(r.lines.number, format, args...)
}

func (r *reader) readEntries() error {
	i, j := r.firstRow(0), 0 // the position of an array's next value
	for count := 0; ; count++ {
		line, err := r.lines.nextData()
		switch {
		case errors.Is(err, io.EOF) && count == r.entries:
			return nil
		case errors.Is(err, io.EOF):
			return r.errorf("the file ends after %d of its %d entries; it is cut short, or its size line is wrong", count, r.entries)
		case err != nil:
			return err
		case count == r.entries:
			return r.errorf("there are more than the %d entries that the header declares; correct the size line", r.entries)
		case !r.array:
			if err := r.readCoordinate(line); err != nil {
				return err
			}
			continue
		}
		value, err := r.value(line, line)
		if err != nil {
			return err
		}
		if value != 0 {
			r.add(i, j, value)
		}
		if i++; i == r.rows {
			j++
			i = r.firstRow(j)
		}
	}
}

// firstRow is the row at which an array's stored part of column j begins.
func (h header) firstRow(j int) int {
	switch h.mirror {
	case 1:
		return j
	case -1:
		return j + 1
	}
	return 0
}

func (r *reader) readCoordinate(line []byte) error {
	i, rest := cutIndex(line)
	j, rest := cutIndex(rest)
	if i < 0 || j < 0 || r.pattern != (len(rest) == 0) {
		return r.malformed(line)
	}
	if i < 1 || i > int64(r.rows) || j < 1 || j > int64(r.cols) {
		return r.errorf("the entry %s lies outside the %d×%d matrix; rows and columns count from 1", source.Quote(string(line)), r.rows, r.cols)
	}
	value := 1.0
	if !r.pattern {
		var err error
		if value, err = r.value(rest, line); err != nil {
			return err
		}
	}
	if r.mirror < 0 && i == j && value != 0 {
		return r.errorf("the entry %s is on the diagonal, which is zero in a skew-symmetric matrix; correct it or the banner", source.Quote(string(line)))
	}
	r.add(int(i-1), int(j-1), value)
	return nil
}

// cutIndex takes a whole number and the blanks after it off text. It returns
// −1 if the first word is anything else.
func cutIndex(text []byte) (index int64, rest []byte) {
	n := 0
	for ; n < len(text) && text[n]-'0' <= 9; n++ {
		index = min(10*index+int64(text[n]-'0'), addressable)
	}
	digits := n
	for n < len(text) && (text[n] == ' ' || text[n] == '\t') {
		n++
	}
	if digits == 0 || n == digits && n < len(text) {
		return -1, nil
	}
	return index, text[n:]
}

// value converts text, the last word of line.
func (r *reader) value(text, line []byte) (float64, error) {
	value, ok := r.numbers.Parse(text)
	if !ok { // Fortran writes its exponents with a D.
		value, ok = r.numbers.Parse(bytes.Replace(bytes.ToLower(text), []byte("d"), []byte("e"), 1))
	}
	switch {
	case ok && !math.IsInf(value, 0):
		return value, nil
	case bytes.ContainsAny(text, " \t"):
		return 0, r.malformed(line)
	}
	return 0, r.errorf("the value %s is not a finite number; correct it", source.Quote(string(text)))
}

func (r *reader) malformed(line []byte) error {
	layout := "a row, a column and a value"
	if r.array {
		layout = "one value"
	} else if r.pattern {
		layout = "a row and a column"
	}
	return r.errorf("%s should be %s; correct the line or the banner", source.Quote(string(line)), layout)
}

func (r *reader) add(i, j int, value float64) {
	m := &r.matrix
	m.I, m.J, m.Values = append(m.I, i), append(m.J, j), append(m.Values, value)
	if r.mirror != 0 && i != j {
		m.I, m.J, m.Values = append(m.I, j), append(m.J, i), append(m.Values, r.mirror*value)
		r.below, r.above = r.below || i > j, r.above || i < j
	}
}

// checkOneTriangle refuses a symmetric file that lists an entry and its mirror
// image, since expanding it would double them.
func (r *reader) checkOneTriangle() error {
	m := &r.matrix
	listed := map[[2]int]bool{}
	for k := 0; k < len(m.I); k++ {
		i, j := m.I[k], m.J[k]
		if i == j {
			continue
		}
		if listed[[2]int{j, i}] {
			return r.lines.file.Errorf(0, "the entries (%d, %d) and (%d, %d) are both listed, but a symmetric file holds one triangle; write general in the banner", j+1, i+1, i+1, j+1)
		}
		listed[[2]int{i, j}] = true
		k++ // past the image that add appended
	}
	return nil
}
