// Package report writes results as text, JSON and CSV, and puts them in files safely.
package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
)

// Fit is a result and what it came from.
type Fit struct {
	Result  *gcv.Result
	Account design.Account

	HasIntercept bool
	Stochastic   bool // an estimate of edf was asked for
}

// estimated reports whether edf has a standard error, which may be 0.
func (f *Fit) estimated() bool { return f.Stochastic || f.Result.EDFError != 0 }

// Warnings writes a line for each warning.
func Warnings(w io.Writer, warnings []gcv.Warning) error {
	for _, warning := range warnings {
		if _, err := fmt.Fprintf(w, "warning (%s): %s\n", warning.Code, Printable(warning.Message)); err != nil {
			return err
		}
	}
	return nil
}

// Printable escapes whatever in text a terminal would act on, line ends too.
func Printable(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if strconv.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return b.String()
}

// number is a float64 that is written in full, in the same way in JSON and CSV.
type number float64

func (n number) appendTo(b []byte) []byte {
	v := float64(n)
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return b
	case math.IsInf(v, 1):
		return append(b, "Inf"...)
	case v == 0:
		return append(b, '0')
	case size < 1e-4 || size >= 1e15:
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
