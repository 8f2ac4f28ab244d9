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

// ComparisonText writes a comparison for a person to read.
func ComparisonText(w io.Writer, c *gcv.Comparison, a design.Account) error {
	var p page
	p.add("λ = %s", roundAll(c.Exact.Lambdas, 6))
	p.field("status", statusWords[c.Exact.Status])
	p.account(a)
	p.field("shared", fmt.Sprintf("%s solver, %s, %s, %s", c.Exact.Solver,
		source.Plural(c.Shared.Evaluations, "evaluation"), source.Plural(c.Shared.Factorizations, "factorisation"), duration(c.SharedSeconds)))
	p.field("start", "λ = "+roundAll(c.Start, 6))
	p.add("")
	rows := [][]string{{"method", "status", "λ", "error", "iter", "eval", "deriv", "factor", "time", "order"}}
	for _, r := range c.Runs {
		order := "-"
		if r.Order != 0 {
			order = fmt.Sprintf("%.1f", r.Order)
		}
		rows = append(rows, []string{
			string(r.Method), string(r.Status), roundAll(r.Lambdas, 6), fmt.Sprintf("%.0e", r.Distance),
			strconv.Itoa(r.Cost.Iterations), strconv.Itoa(r.Cost.Evaluations), strconv.Itoa(r.Cost.Derivatives),
			strconv.Itoa(r.Cost.Factorizations), duration(r.Seconds), order,
		})
	}
	p.table(rows, 2)
	p.add("")
	p.add("error: in log λ; eval: evaluations of the score; deriv: those with exact")
	p.add("derivatives; factor: factorisations; order: of convergence, as observed")
	p.add("")
	p.add("%s", verdict(c))
	return p.write(w)
}

// verdict sets exact against finite-difference Newton, in a sentence.
func verdict(c *gcv.Comparison) string {
	find := func(m minimize.Method) int {
		return slices.IndexFunc(c.Runs, func(r gcv.Run) bool { return r.Method == m })
	}
	i, j := find(minimize.Newton), find(minimize.FDNewton)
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
	// Times closer than a fifth are within the noise of a busy machine, and a
	// twentieth of the shared work is not worth choosing for.
	judgement := "either will do"
	if gap := math.Abs(exact.Seconds - fd.Seconds); gap < c.SharedSeconds/20 {
		judgement = "beside the shared work, either will do"
	} else if exact.Seconds < 0.8*fd.Seconds {
		judgement = "exact derivatives pay"
	} else if fd.Seconds < 0.8*exact.Seconds {
		judgement = "differences are cheaper"
	}
	return fmt.Sprintf("Exact Newton took %s and %s, finite-difference Newton %d and %s: %s here.",
		source.Plural(exact.Cost.Evaluations, "evaluation"), duration(exact.Seconds), fd.Cost.Evaluations, duration(fd.Seconds), judgement)
}

func duration(seconds float64) string {
	value, units := seconds, []string{"s", "ms", "µs"}
	for len(units) > 1 && value < 0.9995 {
		value, units = 1000*value, units[1:]
	}
	if value >= 100 {
		return fmt.Sprintf("%.0f %s", value, units[0])
	}
	return fmt.Sprintf("%.3g %s", value, units[0])
}
