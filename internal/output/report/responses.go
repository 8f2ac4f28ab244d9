package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Responses is the fit of each of a list of responses.
type Responses struct {
	Fits    []*Fit
	Account design.Account
}

// ResponseWarnings returns the results' warnings, each kind once with the responses that it is about.
func ResponseWarnings(names []string, results []*gcv.Result) []gcv.Warning {
	sources := make([]warningSource, len(results))
	for k, result := range results {
		sources[k] = warningSource{name: source.Quote(names[k]), warnings: result.Warnings}
	}
	return mergeWarnings(sources)
}

// JSON writes the usual object for each response.
func (r *Responses) JSON(w io.Writer) error {
	var out struct {
		Fits []fitJSON `json:"fits"`
	}
	for _, f := range r.Fits {
		out.Fits = append(out.Fits, f.asJSON())
	}
	return newEncoder(w).Encode(out)
}

// Text writes one table, with a line for each response.
func (r *Responses) Text(w io.Writer) error {
	var p page
	p.account(r.Account)
	fitted := r.Fits[slices.IndexFunc(r.Fits, func(f *Fit) bool { return f.Result.Status != gcv.Failed })].Result
	p.field("score", fitted.Criterion.Info().Description)
	p.add("")
	rows := [][]string{{"response", "status", "λ", "score", "edf", "variance", "n"}}
	if r.Fits[0].HasAR1 {
		rows[0] = append(rows[0], "ar1")
	}
	for _, f := range r.Fits {
		cells := responseCells(f)
		unknown := slices.Repeat([]string{"-"}, len(rows[0])-len(cells))
		rows = append(rows, append(cells, unknown...))
	}
	p.table(rows, 2)
	p.add("")
	if fitted.Fitted != nil {
		p.add("--fitted FILE writes the smoothed values.")
	} else {
		p.add("--coef FILE or --json gives the coefficients.")
	}
	return p.write(w)
}

func responseCells(f *Fit) []string {
	r := f.Result
	cells := []string{shorten(f.Account.Response), string(r.Status)}
	if r.Status == gcv.Failed {
		return cells
	}
	cells = append(cells,
		roundAll(r.Lambdas, 6)+lambdaErrorText(r),
		round(r.Score, 7),
		round(r.EDF, 5),
		round(r.Sigma2, 5),
		strconv.Itoa(r.N),
	)
	if f.HasAR1 {
		cells = append(cells, round(r.AR1, 3))
	}
	return cells
}

// Coefficients writes the CSV of --coef: a column for each response, and then
// one for each one's standard errors, if there are any.
func (r *Responses) Coefficients(w io.Writer) error {
	names := r.Account.Names
	if r.Fits[0].HasIntercept {
		names = slices.Insert(slices.Clone(names), 0, interceptName)
	}
	rows := make([][]string, 1+len(names))
	for j, name := range slices.Concat([]string{"name"}, names) {
		rows[j] = []string{inertCell(name)}
	}
	addColumns := func(suffix string, cell func(coefficient) number) {
		for _, f := range r.Fits {
			rows[0] = append(rows[0], inertCell(f.Account.Response+suffix))
			column := make([]string, len(names)) // which stays empty if the fit has failed
			for j, c := range f.withIntercept() {
				column[j] = cell(c).String()
			}
			for j, text := range column {
				rows[1+j] = append(rows[1+j], text)
			}
		}
	}
	addColumns("", func(c coefficient) number { return c.Value })
	if slices.ContainsFunc(r.Fits, (*Fit).hasErrors) {
		addColumns(".se", func(c coefficient) number { return *c.SE })
	}
	return csv.NewWriter(w).WriteAll(rows)
}
