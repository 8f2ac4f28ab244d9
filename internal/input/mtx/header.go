package mtx

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

const banner = "%matrixmarket"

// header is what the banner and the size line declare.
type header struct {
	array, pattern      bool
	mirror              float64 // A[j][i] / A[i][j]: 1 symmetric, −1 skew, 0 general
	rows, cols, entries int     // entries counts those stored in the file
}

// Is reports whether f begins with the Matrix Market banner.
func Is(f *source.File) bool {
	r, err := f.Text()
	if err != nil {
		return false
	}
	head, err := io.ReadAll(io.LimitReader(r, 256))
	return err == nil && isBanner(string(head))
}

// isBanner accepts one percent sign too, which printf leaves of the two.
func isBanner(line string) bool {
	line = strings.ToLower(strings.TrimSpace(line))
	return strings.HasPrefix(line, banner) || strings.HasPrefix(line, "%"+banner)
}

func (r *reader) readBanner() error {
	const example = `"%%MatrixMarket matrix coordinate real general"`
	line, err := r.lines.next()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	words := strings.Fields(strings.ToLower(string(line)))
	if !isBanner(string(line)) || len(words) < 4 || len(words) > 5 || words[1] != "matrix" {
		return r.errorf("%s is not a Matrix Market banner; the file must begin like %s", source.Quote(string(line)), example)
	}
	for _, word := range words[2:] {
		if word == "complex" || word == "hermitian" {
			return r.errorf("the matrix is complex, and only real ones can be used; save its real part")
		}
	}
	unknown := func(word, choices string) error {
		return r.errorf("the banner has %s where it needs %s", source.Quote(word), choices)
	}
	r.array, r.pattern = words[2] == "array", words[3] == "pattern"
	if !r.array && words[2] != "coordinate" {
		return unknown(words[2], "coordinate or array")
	}
	switch words[3] {
	case "real", "double", "integer", "unsigned-integer":
	default:
		if r.array || !r.pattern {
			return unknown(words[3], "real, integer or, for coordinates, pattern")
		}
	}
	switch symmetry := append(words, "general")[4]; symmetry {
	case "general":
	case "symmetric":
		r.mirror = 1
	case "skew-symmetric":
		r.mirror = -1
	default:
		return unknown(symmetry, "general, symmetric or skew-symmetric")
	}
	return nil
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
	count, layout := 3, "rows, columns and entries"
	if r.array {
		count, layout = 2, "rows and columns"
	}
	words := strings.Fields(string(line))
	var sizes [3]float64 // in floating point, where their products cannot wrap
	valid := len(words) == count
	for i := 0; valid && i < count; i++ {
		sizes[i], err = strconv.ParseFloat(words[i], 64)
		valid = err == nil && strings.Trim(words[i], "0123456789") == ""
	}
	if !valid {
		return r.errorf("%s should give the %s as whole numbers", source.Quote(string(line)), layout)
	}
	rows, cols, entries := sizes[0], sizes[1], sizes[2]
	switch {
	case rows == 0 || cols == 0:
		return r.errorf("the matrix is empty: it has %.0f rows and %.0f columns", rows, cols)
	case r.mirror != 0 && rows != cols:
		return r.errorf("a symmetric matrix must be square, not %.0f×%.0f; write general in the banner", rows, cols)
	case r.array && r.mirror == 0:
		entries = rows * cols
	case r.array:
		entries = rows * (rows + r.mirror) / 2
	}
	// A triplet takes three words, and any use of the matrix one for each row and column.
	need := 24*entries*(1+r.mirror*r.mirror) + 8*(rows+cols)
	if need > float64(min(maxBytes, addressable)) {
		return r.errorf("a %.15g×%.15g matrix of %.15g entries needs %.4g MiB, over the limit of %.4g MiB; check the sizes on this line or raise --max-memory",
			rows, cols, entries, need/(1<<20), float64(maxBytes)/(1<<20))
	}
	r.rows, r.cols, r.entries = int(rows), int(cols), int(entries)
	return nil
}
