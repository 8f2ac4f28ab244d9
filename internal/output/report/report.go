package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
)

// Fit is a result and what it came from.
type Fit struct {
	Result   *gcv.Result
	Account  design.Account
	Warnings []gcv.Warning // all of them, as the user is to read them

	HasIntercept bool
	HasAR1       bool // the noise has a correlation, which may be 0
	Estimated    bool // edf has a standard error, which may be 0
}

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
		isInvalid := r == utf8.RuneError && size == 1
		if strconv.IsGraphic(r) && !isInvalid {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return b.String()
}

// hasErrors reports whether the coefficients have standard errors.
func (f *Fit) hasErrors() bool { return f.Result.CoefficientSE != nil }

// interceptSE is nil if they have none.
func (f *Fit) interceptSE() *number {
	if !f.hasErrors() {
		return nil
	}
	return new(number(f.Result.InterceptSE))
}
