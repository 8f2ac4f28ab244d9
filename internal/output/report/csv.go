package report

import (
	"bufio"
	"bytes"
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
	if !f.HasIntercept || f.Result.Status == gcv.Failed {
		return f.coefficients()
	}
	intercept := coefficient{Name: interceptName, Value: number(f.Result.Intercept), SE: f.interceptSE()}
	return slices.Insert(f.coefficients(), 0, intercept)
}

// Coefficients writes the CSV of --coef.
func (f *Fit) Coefficients(w io.Writer) error {
	rows := [][]string{{"name", "value"}}
	if f.hasErrors() {
		rows[0] = append(rows[0], "se")
	}
	for _, c := range f.withIntercept() {
		row := []string{inertCell(c.Name), c.Value.String()}
		if c.SE != nil {
			row = append(row, c.SE.String())
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

var (
	formulaStart = regexp.MustCompile(`^[=+\-@]`)
	plainNumber  = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)
)

// inertCell keeps a spreadsheet from running text as a formula.
func inertCell(text string) string {
	text = Printable(text)
	if formulaStart.MatchString(text) && !plainNumber.MatchString(text) {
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
	rows := [][]string{slices.Concat(
		[]string{"iteration"},
		numbered("lambda", penalties),
		[]string{"score"},
		numbered("gradient", penalties),
		numbered("curvature", penalties),
		[]string{"fd_step"},
	)}
	for i, iterate := range f.Result.History {
		rows = append(rows, slices.Concat(
			[]string{strconv.Itoa(i)},
			cells(iterate.Lambdas, penalties),
			[]string{number(iterate.Score).String()},
			cells(iterate.Gradient, penalties),
			cells(iterate.Curvature, penalties),
			[]string{known(iterate.FDStep).String()},
		))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// numbered returns name1, name2 and so on, or the bare name if there is only one.
func numbered(name string, count int) []string {
	if count == 1 {
		return []string{name}
	}
	names := make([]string, count)
	for k := range names {
		names[k] = name + strconv.Itoa(k+1)
	}
	return names
}

// cells returns count cells, which are empty where values has none.
func cells(values []float64, count int) []string {
	all := make([]string, count)
	for k, v := range values {
		all[k] = number(v).String()
	}
	return all
}

// Rows streams CSV that has a row of numbers for each row of the input.
type Rows struct{ w *bufio.Writer }

// NewRows starts with the given header. Nothing reaches w before many rows or Flush.
func NewRows(w io.Writer, header []string) Rows {
	var line bytes.Buffer
	inert := make([]string, len(header))
	for k, name := range header {
		inert[k] = inertCell(name)
	}
	_ = csv.NewWriter(&line).WriteAll([][]string{inert}) // a buffer cannot fail
	r := Rows{bufio.NewWriterSize(w, line.Len()+64<<10)}
	_, _ = line.WriteTo(r.w) // it fits the buffer
	return r
}

// Write adds a row, with an empty cell for NaN.
func (r Rows) Write(values []float64) error {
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
