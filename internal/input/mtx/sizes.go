package mtx

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// addressable bounds the memory limit, so that every size fits an int.
const addressable = min(math.MaxInt, 1<<47)

// sizes are in floating point, where their products cannot wrap.
type sizes struct {
	rows, cols float64
	entries    float64 // that the file stores
}

// readSizes reads the size line and holds it to the memory limit.
func (r *reader) readSizes(maxBytes int64) error {
	line, err := r.lines.nextData()
	if errors.Is(err, io.EOF) {
		return r.errorf("the file ends before the line that gives the rows and columns")
	}
	if err != nil {
		return err
	}
	s, err := r.parseSizes(string(line))
	if err != nil {
		return err
	}
	if s.rows == 0 || s.cols == 0 {
		return r.errorf("the matrix is empty: it has %.0f rows and %.0f columns", s.rows, s.cols)
	}
	if r.symmetry != general && s.rows != s.cols {
		return r.errorf("a symmetric matrix must be square, not %.0f×%.0f; write general in the banner", s.rows, s.cols)
	}
	need := r.bytesNeeded(s)
	if need > float64(min(maxBytes, addressable)) {
		const mebibyte = 1 << 20
		return r.errorf("a %.15g×%.15g matrix of %.15g entries needs %.4g MiB, over the limit of %.4g MiB; "+
			"check the sizes on this line or raise --max-memory",
			s.rows, s.cols, s.entries, need/mebibyte, float64(maxBytes)/mebibyte)
	}
	r.matrix = &coo.Matrix{Rows: int(s.rows), Cols: int(s.cols)}
	r.entries = int(s.entries)
	return nil
}

func (r *reader) parseSizes(line string) (sizes, error) {
	var s sizes
	wanted := []*float64{&s.rows, &s.cols, &s.entries}
	layout := "rows, columns and entries"
	if r.array {
		wanted = wanted[:2]
		layout = "rows and columns"
	}
	// Some programs give a vector its one column, and some do not.
	if r.vector && len(strings.Fields(line)) < len(wanted) {
		wanted = slices.Delete(wanted, 1, 2)
		s.cols = 1
	} else {
		r.vector = false
	}
	if !parseWholeNumbers(line, wanted) {
		return s, r.errorf("%s should give the %s as whole numbers", source.Quote(line), layout)
	}
	if r.array {
		s.entries = r.symmetry.stored(s.rows, s.cols)
	}
	return s, nil
}

// parseWholeNumbers reports whether line has a whole number for each of
// numbers and nothing else, and sets them.
func parseWholeNumbers(line string, numbers []*float64) bool {
	words := strings.Fields(line)
	if len(words) != len(numbers) {
		return false
	}
	for i, word := range words {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil || strings.Trim(word, "0123456789") != "" {
			return false
		}
		*numbers[i] = value
	}
	return true
}

// stored returns the number of values in the file of an array.
func (s symmetry) stored(rows, cols float64) float64 {
	switch s {
	case symmetric:
		return rows * (rows + 1) / 2
	case skew:
		return rows * (rows - 1) / 2
	}
	return rows * cols
}

func (b banner) bytesNeeded(s sizes) float64 {
	triplets := s.entries
	if b.symmetry != general {
		triplets *= 2
	}
	return coo.Bytes(s.rows, s.cols, triplets)
}
