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
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// screenLines is the height that the text report keeps to.
const screenLines = 23

// page is text being laid out.
type page struct{ lines []string }

func (p *page) add(format string, args ...any) {
	p.lines = append(p.lines, Printable(strings.TrimRight(fmt.Sprintf(format, args...), " ")))
}

// field adds text under a label.
func (p *page) field(label, text string) { p.add("%-9s %s", label, text) }

// table adds rows in columns. The first left of them are aligned left.
func (p *page) table(rows [][]string, left int) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			if cells[j] = fmt.Sprintf("%*s", widths[j], cell); j < left {
				cells[j] = fmt.Sprintf("%-*s", widths[j], cell)
			}
		}
		p.add("%s", strings.Join(cells, "  "))
	}
}

func (p *page) account(a design.Account) {
	if a.Guessed {
		a.Response = shorten(a.Response) + " (the last column; -y chooses another)"
	}
	p.field("response", a.Response)
	for _, file := range a.Files {
		p.field("read", file)
	}
	p.field("rows", a.Rows)
	p.field("columns", a.Columns)
}

func (p *page) write(w io.Writer) error {
	_, err := io.WriteString(w, strings.Join(p.lines, "\n")+"\n")
	return err
}

var statusWords = map[gcv.Status]string{
	gcv.Converged:    "converged: the score has a minimum here",
	gcv.AtFloor:      "AT THE FLOOR: the score is lowest at the least λ allowed; see the warning",
	gcv.AtCeiling:    "AT THE CEILING: the score is lowest with the penalised part shrunk away",
	gcv.Flat:         "flat: the score does not depend on λ, so any value does as well",
	gcv.Fixed:        "fixed: λ was given, not chosen",
	gcv.NotConverged: "NOT CONVERGED: this is only the best λ found so far",
}

var criterionWords = map[gcv.Criterion]string{
	gcv.GCV:  "generalized cross-validation",
	gcv.LOO:  "mean squared leave-one-out error",
	gcv.REML: "−2 log restricted likelihood",
}

// Text writes the fit for a person to read, on one screen.
func (f *Fit) Text(w io.Writer) error {
	var p page
	r := f.Result
	p.add("λ = %s", roundAll(r.Lambdas, 6))
	p.field("status", statusWords[r.Status])
	p.field("score", fmt.Sprintf("%s (%s)", round(r.Score, 7), criterionWords[r.Criterion]))
	edf := round(r.EDF, 5)
	if f.estimated() {
		edf += " ± " + round(r.EDFError, 2)
	}
	p.field("edf", fmt.Sprintf("%s effective parameters; residual variance %s", edf, round(r.Sigma2, 5)))
	p.account(f.Account)
	if r.Method == "" {
		p.field("solver", string(r.Solver))
	} else {
		p.field("search", fmt.Sprintf("%s on the %s solver, %s", r.Method, r.Solver, source.Plural(r.Cost.Iterations, "iteration")))
	}
	p.add("")
	if r.Fitted != nil {
		p.add("--fitted FILE writes the smoothed values, and --plot FILE draws them.")
	} else {
		p.coefficients(f.withIntercept())
	}
	return p.write(w)
}

func (p *page) coefficients(all []coefficient) {
	shown := all
	if room := screenLines - len(p.lines) - 1; len(all) > room {
		shown = all[:room-1]
	}
	rows := [][]string{{"coefficient", "value"}}
	for _, c := range shown {
		rows = append(rows, []string{shorten(c.Name), round(float64(c.Value), 5)})
	}
	p.table(rows, 1)
	if more := len(all) - len(shown); more > 0 {
		p.add("… and %d more; --coef FILE or --json gives them all", more)
	}
}

// shorten cuts the middle out of a long name, since a level is at its end.
func shorten(name string) string {
	const half = 24
	runes := []rune(Printable(name))
	if len(runes) <= 2*half+1 {
		return string(runes)
	}
	return string(runes[:half]) + "…" + string(runes[len(runes)-half:])
}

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
