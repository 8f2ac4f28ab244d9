package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/minimize"
)

// Comparison is a comparison of methods and what it came from.
type Comparison struct {
	Result   *gcv.Comparison
	Account  design.Account
	Warnings []gcv.Warning // all of them, as the user is to read them
}

type comparisonJSON struct {
	Methods  []runJSON     `json:"methods"`
	Warnings []warningJSON `json:"warnings"`
}

type runJSON struct {
	Method minimize.Method `json:"method"`
	Status gcv.Status      `json:"status"`
	lambdas
	Score number `json:"score"`
	costJSON
	Seconds number `json:"seconds"`
	Order   number `json:"order"`
}

// JSON writes the comparison for a program to read.
func (c *Comparison) JSON(w io.Writer) error {
	runs := make([]runJSON, len(c.Result.Runs))
	for k, run := range c.Result.Runs {
		runs[k] = runJSON{
			Method:   run.Method,
			Status:   run.Status,
			lambdas:  newLambdas(run.Lambdas),
			Score:    number(run.Score),
			costJSON: costJSON(run.Cost),
			Seconds:  number(run.Seconds),
			Order:    known(run.Order),
		}
	}
	return newEncoder(w).Encode(comparisonJSON{Methods: runs, Warnings: newWarnings(c.Warnings)})
}

// Text writes the comparison for a person to read.
func (c *Comparison) Text(w io.Writer) error {
	var p page
	r := c.Result
	p.add("λ = %s", roundAll(r.Exact.Lambdas, 6))
	p.field("status", statusText(r.Exact))
	p.account(c.Account)
	p.field("shared", fmt.Sprintf("%s solver, %s, %s, %s",
		r.Exact.Solver,
		source.Plural(r.Shared.Evaluations, "evaluation"),
		source.Plural(r.Shared.Factorizations, "factorisation"),
		duration(r.SharedSeconds),
	))
	p.field("start", "λ = "+roundAll(r.Start, 6))
	p.add("")
	rows := [][]string{{"method", "status", "λ", "error", "iter", "eval", "deriv", "factor", "time", "order"}}
	for _, run := range r.Runs {
		rows = append(rows, runCells(run))
	}
	p.table(rows, 2)
	p.add("")
	p.add("error: in log λ; eval: evaluations of the score; deriv: those with exact")
	p.add("derivatives; factor: factorisations; order: of convergence, as observed")
	p.add("")
	p.add("%s", verdict(r))
	return p.write(w)
}

// runCells returns a method's row of the table.
func runCells(run gcv.Run) []string {
	order := "-"
	if run.Order != 0 {
		order = fmt.Sprintf("%.1f", run.Order)
	}
	return []string{
		string(run.Method),
		string(run.Status),
		roundAll(run.Lambdas, 6),
		fmt.Sprintf("%.0e", run.Distance),
		strconv.Itoa(run.Cost.Iterations),
		strconv.Itoa(run.Cost.Evaluations),
		strconv.Itoa(run.Cost.Derivatives),
		strconv.Itoa(run.Cost.Factorizations),
		duration(run.Seconds),
		order,
	}
}

// verdict sets exact against finite-difference Newton, in a sentence.
func verdict(c *gcv.Comparison) string {
	find := func(m minimize.Method) int {
		return slices.IndexFunc(c.Runs, func(r gcv.Run) bool { return r.Method == m })
	}
	i, j := find(minimize.Newton), find(minimize.FDNewton)
	if i < 0 && c.Exact.Method != minimize.Newton && c.Exact.Method != "" {
		return fmt.Sprintf("The score of %s has no exact curvature here, so exact Newton cannot run.", c.Exact.Criterion)
	}
	if i < 0 || j < 0 {
		return "To set exact against finite-difference Newton, put both newton and fd-newton in --method."
	}
	exact, fd := c.Runs[i], c.Runs[j]
	switch {
	case exact.Cost.Evaluations == 0 && fd.Cost.Evaluations == 0:
		return "The grid alone gave the answer here, so neither exact nor finite-difference Newton had anything to do."
	case exact.Status == gcv.NotConverged && fd.Status == gcv.NotConverged:
		return "Neither exact nor finite-difference Newton converged here, so their costs say nothing."
	case fd.Status == gcv.NotConverged:
		return "Exact Newton is worth its derivatives here: finite-difference Newton did not converge."
	case exact.Status == gcv.NotConverged:
		return "Finite-difference Newton is the one to use here: exact Newton did not converge."
	}
	return fmt.Sprintf("Exact Newton took %s and %s, finite-difference Newton %d and %s: %s here.",
		source.Plural(exact.Cost.Evaluations, "evaluation"), duration(exact.Seconds),
		fd.Cost.Evaluations, duration(fd.Seconds),
		judgeTimes(exact.Seconds, fd.Seconds, c.SharedSeconds),
	)
}

// judgeTimes says which Newton to prefer, from their seconds and those that they share.
func judgeTimes(exact, fd, shared float64) string {
	const (
		negligibleShare = 0.05 // of the shared work: a smaller gain is not worth choosing for
		clearlyFaster   = 0.8  // closer times are within the variation on a busy machine
	)
	switch {
	case math.Abs(exact-fd) < negligibleShare*shared:
		return "beside the shared work, either will do"
	case exact < clearlyFaster*fd:
		return "exact derivatives pay"
	case fd < clearlyFaster*exact:
		return "differences are cheaper"
	}
	return "either will do"
}

// duration writes a time to three digits, in the largest unit of which there is one.
func duration(seconds float64) string {
	const roundsToOne = 0.9995
	value := seconds
	units := []string{"s", "ms", "µs"}
	for len(units) > 1 && value < roundsToOne {
		value *= 1000
		units = units[1:]
	}
	if value >= 100 {
		return fmt.Sprintf("%.0f %s", value, units[0])
	}
	return fmt.Sprintf("%.3g %s", value, units[0])
}
