package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/half"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Element is a type of number.
type Element struct {
	name      string
	size      int // in bytes
	value     func(littleEndian []byte) float64
	bigEndian bool
}

var little = binary.LittleEndian

// elements are the types that are read, by numpy's codes.
var elements = map[string]Element{
	"b1": {name: "bool", size: 1, value: func(b []byte) float64 { return float64(min(b[0], 1)) }},
	"i1": {name: "int8", size: 1, value: func(b []byte) float64 { return float64(int8(b[0])) }},
	"i2": {name: "int16", size: 2, value: func(b []byte) float64 { return float64(int16(little.Uint16(b))) }},
	"i4": {name: "int32", size: 4, value: func(b []byte) float64 { return float64(int32(little.Uint32(b))) }},
	"i8": {name: "int64", size: 8, value: func(b []byte) float64 { return float64(int64(little.Uint64(b))) }},
	"u1": {name: "uint8", size: 1, value: func(b []byte) float64 { return float64(b[0]) }},
	"u2": {name: "uint16", size: 2, value: func(b []byte) float64 { return float64(little.Uint16(b)) }},
	"u4": {name: "uint32", size: 4, value: func(b []byte) float64 { return float64(little.Uint32(b)) }},
	"u8": {name: "uint64", size: 8, value: func(b []byte) float64 { return float64(little.Uint64(b)) }},
	"f2": {name: "float16", size: 2, value: func(b []byte) float64 { return half.Float64(little.Uint16(b)) }},
	"f4": {name: "float32", size: 4, value: func(b []byte) float64 { return float64(math.Float32frombits(little.Uint32(b))) }},
	"f8": {name: "float64", size: 8, value: func(b []byte) float64 { return math.Float64frombits(little.Uint64(b)) }},
}

// Element returns the type of the array's numbers, or says what it holds instead.
func (h *Header) Element() (Element, error) {
	code := h.code()
	e, known := elements[code]
	starts := func(prefix string) bool { return strings.HasPrefix(code, prefix) }
	switch {
	case known:
		e.bigEndian = h.dtype[0] == '>'
		return e, nil
	case starts("O"), strings.Contains(code, "'|O"):
		return e, errors.New("holds pickled Python objects, which are never loaded; save its numbers with array.astype(float)")
	case starts("["):
		return e, errors.New("holds records with named fields; save it as a table, as with pandas.DataFrame(array).to_parquet(...)")
	case starts("c"):
		return e, errors.New("is complex, and only real numbers can be used; save its real part")
	case h.IsText():
		return e, errors.New("holds text; save it as CSV, or its numbers with array.astype(float)")
	}
	return e, fmt.Errorf("has elements of the type %s; save it with array.astype(float)", source.Quote(h.dtype))
}

// decode fills numbers with the elements at the offsets 0, stride, 2·stride, …
// of data, which is little-endian.
func (e Element) decode(numbers []float64, data []byte, stride int) {
	if e.name == "float64" { // the usual type is spared a call for each number
		for i := range numbers {
			numbers[i] = math.Float64frombits(little.Uint64(data[i*stride:]))
		}
		return
	}
	for i := range numbers {
		numbers[i] = e.value(data[i*stride:])
	}
}

// read fills data with whole elements, and makes them little-endian.
func (e Element) read(r io.Reader, data []byte) error {
	if _, err := io.ReadFull(r, data); err != nil {
		return err
	}
	if e.bigEndian {
		for element := range slices.Chunk(data, e.size) {
			slices.Reverse(element)
		}
	}
	return nil
}

// ReadNumbers reads count elements. Its memory grows only as they arrive, so
// that a false count costs nothing.
func (e Element) ReadNumbers(r io.Reader, count int) ([]float64, error) {
	const piece = 1 << 15
	data := make([]byte, min(count, piece)*e.size)
	var numbers []float64
	for len(numbers) < count {
		done := len(numbers)
		n := min(count-done, piece)
		if err := e.read(r, data[:n*e.size]); err != nil {
			return nil, err
		}
		if cap(numbers) < done+n {
			numbers = slices.Grow(numbers, min(count-done, max(done, piece)))
		}
		numbers = numbers[:done+n]
		e.decode(numbers[done:], data, e.size)
	}
	return numbers, nil
}
