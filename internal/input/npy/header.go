package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

const (
	signature = "\x93NUMPY"

	// maxHeader is a hundred times what numpy itself is willing to parse.
	maxHeader = 1 << 20
)

// Is reports whether f begins as an npy file does.
func Is(f *source.File) bool { return f.HasPrefix(signature) }

// Header describes an array.
type Header struct {
	// Shape is in floating point, where the product of its sizes cannot wrap.
	Shape []float64

	dtype   string // as numpy spells it, such as <f8; a structured type is a list
	fortran bool   // the first index varies fastest
	length  int64  // of the file before the first element
}

// The entries of the header's dictionary, as in
//
//	{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }
var (
	dtypeEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[.*\]))`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// ReadHeader reads up to the first element. Any error means a damaged file.
func ReadHeader(r io.Reader) (*Header, error) {
	start := make([]byte, len(signature)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return nil, err
	}
	version := start[len(signature)]
	if string(start[:len(signature)]) != signature || version < 1 || version > 3 {
		return nil, errors.New("it does not begin as versions 1 to 3 do")
	}
	lengthSize := 4
	if version == 1 {
		lengthSize = 2
	}
	var lengthBytes [4]byte
	if _, err := io.ReadFull(r, lengthBytes[:lengthSize]); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint32(lengthBytes[:])
	if length > maxHeader {
		return nil, fmt.Errorf("its header claims %d bytes", length)
	}
	dictionary := make([]byte, length)
	if _, err := io.ReadFull(r, dictionary); err != nil {
		return nil, err
	}
	h, err := parseDictionary(string(dictionary))
	if err != nil {
		return nil, err
	}
	h.length = int64(len(start) + lengthSize + len(dictionary))
	return h, nil
}

func parseDictionary(text string) (*Header, error) {
	dtype := dtypeEntry.FindStringSubmatch(text)
	order := orderEntry.FindStringSubmatch(text)
	shape := shapeEntry.FindStringSubmatch(text)
	if dtype == nil || order == nil || shape == nil {
		return nil, errors.New("its header lacks the type, the order or the shape")
	}
	h := &Header{dtype: dtype[1] + dtype[2], fortran: order[1] == "True"}
	for _, word := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		size, err := strconv.ParseUint(strings.TrimSuffix(word, "L"), 10, 64) // Python 2 wrote 3L
		if err != nil {
			return nil, fmt.Errorf("its shape has the size %s", source.Quote(word))
		}
		h.Shape = append(h.Shape, float64(size))
	}
	return h, nil
}

// Count returns the number of elements.
func (h *Header) Count() float64 {
	count := 1.0
	for _, size := range h.Shape {
		if size == 0 {
			return 0 // even if the other sizes overflow
		}
		count *= size
	}
	return count
}

// Fortran reports whether the first index varies fastest among the elements,
// and not the last.
func (h *Header) Fortran() bool { return h.fortran }

// IsText reports whether the elements are strings.
func (h *Header) IsText() bool {
	code := h.code()
	return strings.HasPrefix(code, "S") || strings.HasPrefix(code, "U")
}

// code returns the element type without its byte order.
func (h *Header) code() string { return strings.TrimLeft(h.dtype, "<>|=") }
