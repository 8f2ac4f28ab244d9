package report

import (
	"fmt"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// screenLines is the height that the text report keeps to.
const screenLines = 23

var statusWords = map[gcv.Status]string{
	gcv.Converged:    "converged: the score has a minimum here",
	gcv.AtFloor:      "AT THE FLOOR: the score is lowest at the least λ allowed; see the warning",
	gcv.AtCeiling:    "AT THE CEILING: the score is lowest with the penalised part shrunk away",
	gcv.Flat:         "flat: the score does not depend on λ, so any value does as well",
	gcv.Fixed:        "fixed: λ was given, not chosen",
	gcv.NotConverged: "NOT CONVERGED: this is only the best λ found so far",
}

// targetWords replaces statusWords for a criterion that meets a target.
var targetWords = map[gcv.Status]string{
	gcv.Converged: "converged: this λ meets the target",
	gcv.AtFloor:   "AT THE FLOOR: even the least λ allowed does not meet the target",
	gcv.AtCeiling: "AT THE CEILING: even the largest λ does not meet the target",
}

func statusText(r *gcv.Result) string {
	if words, ok := targetWords[r.Status]; ok && r.Criterion.Info().Targeted {
		return words
	}
	return statusWords[r.Status]
}

// lambdaErrorText returns what follows a λ that random probes have left unsure.
func lambdaErrorText(r *gcv.Result) string {
	if r.LambdaError == 0 {
		return ""
	}
	return " ± " + round(100*r.LambdaError, 2) + "%"
}

// Text writes the fit for a person to read, on one screen.
func (f *Fit) Text(w io.Writer) error {
	var p page
	r := f.Result
	p.add("λ = %s%s", roundAll(r.Lambdas, 6), lambdaErrorText(r))
	p.field("status", statusText(r))
	p.field("score", fmt.Sprintf("%s (%s)", round(r.Score, 7), r.Criterion.Info().Description))
	edf := round(r.EDF, 5)
	if f.Estimated {
		edf += " ± " + round(r.EDFError, 2)
	}
	p.field("edf", fmt.Sprintf("%s effective parameters; residual variance %s", edf, round(r.Sigma2, 5)))
	if f.HasAR1 {
		p.field("noise", fmt.Sprintf("AR(1), with correlation %s at one mean gap", round(r.AR1, 3)))
	}
	p.account(f.Account)
	if r.Method == "" {
		p.field("solver", string(r.Solver))
	} else {
		iterations := source.Plural(r.Cost.Iterations, "iteration")
		p.field("search", fmt.Sprintf("%s on the %s solver, %s", r.Method, r.Solver, iterations))
	}
	p.add("")
	if r.Fitted != nil {
		p.add("--fitted FILE writes the smoothed values, and --plot FILE draws them.")
	} else {
		p.coefficients(f.withIntercept())
	}
	return p.write(w)
}

// coefficients adds a table of as many as the screen has room for.
func (p *page) coefficients(all []coefficient) {
	shown := all
	room := screenLines - len(p.lines) - 1 // below the table's header
	if len(all) > room {
		shown = all[:room-1] // the last line counts the rest
	}
	rows := [][]string{{"coefficient", "value"}}
	if len(all) > 0 && all[0].SE != nil {
		rows[0] = append(rows[0], "se")
	}
	for _, c := range shown {
		row := []string{shorten(c.Name), round(float64(c.Value), 5)}
		if c.SE != nil {
			row = append(row, round(float64(*c.SE), 3))
		}
		rows = append(rows, row)
	}
	p.table(rows, 1)
	if len(shown) < len(all) {
		p.add("… and %d more; --coef FILE or --json gives them all", len(all)-len(shown))
	}
}
