package report

import (
	"bufio"
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/gocarina/gocsv"

	"github.com/gcvselect/gcvselect/gcv"
)

// interceptName stands for the intercept among the coefficients.
const interceptName = "(intercept)"

// withIntercept returns the coefficients, after the intercept if there is one.
func (f *Fit) withIntercept() []coefficient {
	if !f.HasIntercept {
		return f.coefficients()
	}
	return slices.Insert(f.coefficients(), 0, coefficient{interceptName, number(f.Result.Intercept)})
}

// Coefficients writes the CSV of --coef.
func (f *Fit) Coefficients(w io.Writer) error {
	rows := f.withIntercept()
	for k := range rows {
		rows[k].Name = inertCell(rows[k].Name)
	}
	return gocsv.Marshal(rows, w)
}

var (
	formulaStart = regexp.MustCompile(`^[=+\-@]`)
	plainNumber  = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)
)

// inertCell keeps a spreadsheet from running text as a formula.
func inertCell(text string) string {
	if text = Printable(text); formulaStart.MatchString(text) && !plainNumber.MatchString(text) {
		return "'" + text
	}
	return text
}

// Curve writes the score at each λ as CSV.
func Curve(w io.Writer, points []gcv.Point) error {
	type row struct {
		Lambda number `csv:"lambda"`
		Score  number `csv:"score"`
		EDF    number `csv:"edf"`
		RSS    number `csv:"rss"`
	}
	rows := make([]row, len(points))
	for k, p := range points {
		rows[k] = row{number(p.Lambdas[0]), number(p.Score), number(p.EDF), number(p.RSS)}
	}
	return gocsv.Marshal(rows, w)
}

// History writes the CSV of --history. With several penalties lambda, gradient
// and curvature have a numbered column for each.
func (f *Fit) History(w io.Writer) error {
	penalties := len(f.Result.Lambdas)
	names := func(name string) []string {
		all := slices.Repeat([]string{name}, penalties)
		for k := 0; penalties > 1 && k < penalties; k++ {
			all[k] += strconv.Itoa(k + 1)
		}
		return all
	}
	cells := func(values []float64) []string {
		all := make([]string, penalties)
		for k, v := range values {
			all[k] = number(v).String()
		}
		return all
	}
	rows := [][]string{slices.Concat([]string{"iteration"}, names("lambda"), []string{"score"}, names("gradient"), names("curvature"), []string{"fd_step"})}
	for i, at := range f.Result.History {
		rows = append(rows, slices.Concat([]string{strconv.Itoa(i)}, cells(at.Lambdas), []string{number(at.Score).String()},
			cells(at.Gradient), cells(at.Curvature), []string{known(at.FDStep).String()}))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Rows streams CSV that has a row of numbers for each row of the input.
type Rows struct{ w *bufio.Writer }

// NewRows starts with the given header. Nothing reaches w before many rows or Flush.
func NewRows(w io.Writer, header string) Rows {
	r := Rows{bufio.NewWriterSize(w, 64<<10)}
	_, _ = r.w.WriteString(header + "\n") // it fits the buffer
	return r
}

// Write adds a row, with an empty cell for NaN.
func (r Rows) Write(values ...float64) error {
	line := r.w.AvailableBuffer()
	for k, v := range values {
		if k > 0 {
			line = append(line, ',')
		}
		line = number(v).appendTo(line)
	}
	if len(values) == 1 && math.IsNaN(values[0]) {
		line = append(line, `""`...) // readers pass over a blank line
	}
	_, err := r.w.Write(append(line, '\n'))
	return err
}

// Flush ends the rows.
func (r Rows) Flush() error { return r.w.Flush() }
