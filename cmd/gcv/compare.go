package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

func compareCommand() command {
	return command{
		name: "compare", arguments: []string{"DATA", "[Y]"}, run: compare,
		summary:  "run every method on one problem and show what each costs",
		details:  "The methods go from the same start to the same precision. Work that all of them share is shown once.\n\n" + dataHelp,
		examples: []string{"gcv compare data.csv", "gcv compare data.csv --method newton,fd-newton --start 100 --plot cost.svg"},
		flags:    flagNames(problemFlags, searchFlags),
	}
}

func compare(ctx context.Context, j *job) error {
	d, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	c, searchErr := problem.Compare(ctx, j.methods)
	if c == nil || !hasResult(searchErr) {
		return d.Blame(searchErr)
	}
	account := d.Account()
	result := func(w io.Writer) error {
		if j.json {
			return report.ComparisonJSON(w, c)
		}
		return report.ComparisonText(w, c, account)
	}
	err = j.finish(ctx, result, append(account.Warnings, c.Exact.Warnings...),
		content{j.plot, func(w io.Writer) error { return plot.Compare(w, j.plot, c) }})
	return cmp.Or(err, searchErr)
}
