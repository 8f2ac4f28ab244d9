package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
	"github.com/gcvselect/gcvselect/minimize"
)

var compareCommand = flags.Command{
	ID:        flags.Compare,
	Name:      "compare",
	Arguments: []string{"DATA", "[Y]"},
	Summary:   "run every method and show what each costs",
	Details: "The methods go from the same start to the same precision. " +
		"Work that all of them share is shown once.\n\n" + dataHelp,
	Examples: []string{
		"gcv compare data.csv",
		"gcv compare data.csv --method newton,fd-newton --start 100 --plot cost.svg",
	},
}

func compare(ctx context.Context, j *job) error {
	regression, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	comparison, searchErr := problem.Compare(ctx, j.Methods)
	if comparison == nil || !hasResult(searchErr) {
		return regression.Blame(searchErr)
	}
	var methods []minimize.Method
	for _, run := range comparison.Runs {
		methods = append(methods, run.Method)
	}
	account := regression.Account()
	r := &report.Comparison{
		Result:   comparison,
		Account:  account,
		Warnings: j.Warnings(j.work(methods...), account.Warnings, comparison.Exact.Warnings),
	}
	write := r.Text
	if j.JSON {
		write = r.JSON
	}
	draw := func(w io.Writer) error { return plot.Compare(w, j.Plot, comparison) }
	err = j.finish(ctx, write, r.Warnings, content{j.Plot, draw})
	return cmp.Or(err, searchErr)
}
