package report

import (
	"math"
	"strconv"
	"strings"
)

// Numbers between these sizes are written without an exponent. Under the upper
// one, a float64 holds every whole number exactly.
const (
	leastPlain = 1e-4
	mostPlain  = 1e15
)

// number is a float64 that is written in full, in the same way in JSON and CSV.
type number float64

func (n number) appendTo(b []byte) []byte {
	v := float64(n)
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return b
	case math.IsInf(v, 1):
		return append(b, "Inf"...)
	case v == 0:
		return append(b, '0')
	case size < leastPlain || size >= mostPlain:
		return strconv.AppendFloat(b, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'f', -1, 64)
}

// MarshalCSV leaves the cell of an unknown number empty.
func (n number) MarshalCSV() (string, error) { return n.String(), nil }

func (n number) String() string { return string(n.appendTo(nil)) }

// MarshalJSON writes null for a number that is infinite or unknown.
func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return n.appendTo(nil), nil
}

// known makes a number of a value for which 0 stands for unknown.
func known(v float64) number {
	if v == 0 {
		return number(math.NaN())
	}
	return number(v)
}

// round writes v to so many significant digits, for a person to read.
func round(v float64, digits int) string {
	switch {
	case math.IsInf(v, 0):
		return "infinite"
	case math.IsNaN(v):
		return "unknown"
	case v == 0:
		return "0"
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

func roundAll(values []float64, digits int) string {
	texts := make([]string, len(values))
	for k, v := range values {
		texts[k] = round(v, digits)
	}
	return strings.Join(texts, ", ")
}
