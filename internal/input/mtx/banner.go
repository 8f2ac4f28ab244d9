package mtx

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// banner is what the first line declares:
//
//	%%MatrixMarket OBJECT FORMAT FIELD [SYMMETRY]
type banner struct {
	vector   bool // there is one column, which the sizes and the entries do not mention
	array    bool // every value is listed, column by column; else entries have coordinates
	pattern  bool // entries have no value, and stand for 1
	symmetry symmetry
}

// symmetry says how the triangle that a file leaves out follows from the other.
type symmetry int

const (
	general   symmetry = iota // nothing is left out
	symmetric                 // A[j][i] = A[i][j]
	skew                      // A[j][i] = −A[i][j], and the diagonal is zero
)

// Is reports whether f begins with the Matrix Market banner, comments aside.
func Is(f *source.File) bool {
	const headSize = 64 << 10 // room for a licence above the banner
	text, err := f.Text()
	if err != nil {
		return false
	}
	scanner := bufio.NewScanner(io.LimitReader(text, headSize))
	scanner.Split(splitLine)
	for scanner.Scan() {
		line := strings.TrimSpace(scanner.Text())
		if line != "" && !isPreamble(line) {
			return isBanner(line)
		}
	}
	return false
}

// isPreamble reports whether a line that is not blank is a comment above the banner.
func isPreamble(line string) bool {
	return (line[0] == '%' || line[0] == '#') && !isBanner(line)
}

// isBanner accepts one percent sign too, which printf leaves of the two.
func isBanner(line string) bool {
	line = strings.ToLower(strings.TrimSpace(line))
	return strings.HasPrefix(line, "%matrixmarket") || strings.HasPrefix(line, "%%matrixmarket")
}

func (r *reader) readBanner() error {
	const example = `"%%MatrixMarket matrix coordinate real general"`
	text, err := r.lines.next()
	for err == nil && isPreamble(string(text)) {
		text, err = r.lines.next()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	line := string(text)
	words := strings.Fields(strings.ToLower(line))
	if len(words) == 4 {
		words = append(words, "general")
	}
	if !isBanner(line) || len(words) != 5 || words[1] != "matrix" && words[1] != "vector" {
		return r.errorf("%s is not a Matrix Market banner; the file must begin like %s", source.Quote(line), example)
	}
	r.vector = words[1] == "vector"
	if slices.Contains(words, "complex") {
		return r.errorf("the matrix is complex, and only real ones can be used; save its real part")
	}
	if err := r.setFormat(words[2]); err != nil {
		return err
	}
	if err := r.setField(words[3]); err != nil {
		return err
	}
	return r.setSymmetry(words[4])
}

func (r *reader) setFormat(word string) error {
	switch word {
	case "coordinate":
	case "array":
		r.array = true
	default:
		return r.unknownWord(word, "coordinate or array")
	}
	return nil
}

func (r *reader) setField(word string) error {
	switch {
	case word == "real", word == "double", word == "integer", word == "unsigned-integer":
	case word == "pattern" && !r.array:
		r.pattern = true
	default:
		return r.unknownWord(word, "real, integer or, for coordinates, pattern")
	}
	return nil
}

func (r *reader) setSymmetry(word string) error {
	switch word {
	case "general":
	case "symmetric", "hermitian": // which are the same for real numbers
		r.symmetry = symmetric
	case "skew-symmetric":
		r.symmetry = skew
	default:
		return r.unknownWord(word, "general, symmetric or skew-symmetric")
	}
	return nil
}

func (r *reader) unknownWord(word, choices string) error {
	return r.errorf("the banner has %s where it needs %s", source.Quote(word), choices)
}
