package mtx

import (
	"bytes"
	"errors"
	"io"
	"math"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// position is a row and a column, counted from 0.
type position struct{ i, j int }

// readEntries reads to the end of the file, which must hold just as many
// entries as it declares.
func (r *reader) readEntries() error {
	count := 0
	if !r.array && r.entries >= bulkEntries {
		var err error
		count, err = r.readInBulk()
		if err != nil {
			return err
		}
	}
	next := r.symmetry.topOfColumn(0) // where an array's next value belongs
	for ; count < r.entries; count++ {
		line, err := r.lines.nextData()
		switch {
		case errors.Is(err, io.EOF):
			return r.errorf("the file ends after %d of its %d entries; it is cut short, or its size line is wrong", count, r.entries)
		case err != nil:
			return err
		case r.array:
			err = r.readArrayValue(line, next)
			next = r.after(next)
		default:
			err = r.readCoordinate(line)
		}
		if err != nil {
			return err
		}
	}
	return r.expectEnd()
}

func (r *reader) expectEnd() error {
	_, err := r.lines.nextData()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	}
	return r.errorf("there are more than the %d entries that the header declares; correct the size line", r.entries)
}

// topOfColumn returns the first position of column j that an array stores.
func (s symmetry) topOfColumn(j int) position {
	switch s {
	case symmetric:
		return position{j, j}
	case skew:
		return position{j + 1, j}
	}
	return position{0, j}
}

// after returns the position that an array stores after p.
func (r *reader) after(p position) position {
	if p.i+1 == r.matrix.Rows {
		return r.symmetry.topOfColumn(p.j + 1)
	}
	return position{p.i + 1, p.j}
}

func (r *reader) readArrayValue(line []byte, at position) error {
	value, err := r.value(line, line)
	if err != nil {
		return err
	}
	if value != 0 {
		r.add(at, value)
	}
	return nil
}

func (r *reader) readCoordinate(line []byte) error {
	i, rest := cutIndex(line)
	j := int64(1)
	if !r.vector {
		j, rest = cutIndex(rest)
	}
	hasValue := len(rest) > 0
	if i == noIndex || j == noIndex || hasValue == r.pattern {
		return r.malformed(line)
	}
	m := r.matrix
	if i < 1 || i > int64(m.Rows) || j < 1 || j > int64(m.Cols) {
		return r.errorf("the entry %s lies outside the %d×%d matrix; rows and columns count from 1",
			source.Quote(string(line)), m.Rows, m.Cols)
	}
	value := 1.0
	if hasValue {
		var err error
		value, err = r.value(rest, line)
		if err != nil {
			return err
		}
	}
	if r.symmetry == skew && i == j && value != 0 {
		return r.errorf("the entry %s is on the diagonal, which is zero in a skew-symmetric matrix; correct it or the banner",
			source.Quote(string(line)))
	}
	r.add(position{int(i - 1), int(j - 1)}, value)
	return nil
}

const noIndex = -1

// cutIndex takes a whole number and the blanks after it off text. It returns
// noIndex if the first word is anything else. A number too large for any matrix
// stops growing, and so cannot wrap round into this one.
func cutIndex(text []byte) (index int64, rest []byte) {
	digits := 0
	for digits < len(text) && isDigit(text[digits]) {
		index = min(10*index+int64(text[digits]-'0'), addressable)
		digits++
	}
	end := digits
	for end < len(text) && (text[end] == ' ' || text[end] == '\t') {
		end++
	}
	wordGoesOn := end == digits && end < len(text)
	if digits == 0 || wordGoesOn {
		return noIndex, nil
	}
	return index, text[end:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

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
	switch {
	case r.array:
		layout = "one value"
	case r.vector && r.pattern:
		layout = "a row"
	case r.vector:
		layout = "a row and a value"
	case r.pattern:
		layout = "a row and a column"
	}
	return r.errorf("%s should be %s; correct the line or the banner", source.Quote(string(line)), layout)
}

// add appends an entry and, right after it, any mirror image.
func (r *reader) add(at position, value float64) {
	r.matrix.Add(at.i, at.j, value)
	if r.symmetry == general || at.i == at.j {
		return
	}
	if r.symmetry == skew {
		value = -value
	}
	r.matrix.Add(at.j, at.i, value)
	if at.i > at.j {
		r.below = true
	} else {
		r.above = true
	}
}

// checkOneTriangle refuses a symmetric file that lists an entry and its mirror
// image, since expanding it would double them.
func (r *reader) checkOneTriangle() error {
	m := r.matrix
	listed := map[position]bool{}
	for k := 0; k < len(m.I); k++ {
		i, j := m.I[k], m.J[k]
		if i == j {
			continue
		}
		if listed[position{j, i}] {
			return r.lines.file.Errorf(0, "the entries (%d, %d) and (%d, %d) are both listed, "+
				"but a symmetric file holds one triangle; write general in the banner", j+1, i+1, i+1, j+1)
		}
		listed[position{i, j}] = true
		k++ // past the image that add appended
	}
	return nil
}
