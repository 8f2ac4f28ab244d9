package main

import (
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

var criteriaCommand = flags.Command{
	ID:        flags.Criteria,
	Name:      "criteria",
	Arguments: []string{"DATA", "[Y]"},
	Summary:   "choose λ by every criterion, side by side",
	Details: "The data is reduced once. --sigma brings in ubre and discrepancy. " +
		"--plot draws the L-curve and, where there is a spectrum, the Picard plot.\n\n" + dataHelp,
	Examples: []string{
		"gcv criteria data.csv",
		"gcv criteria A.mtx b.csv --no-intercept --sigma 0.01 --plot lcurve.png",
	},
}

func criteria(ctx context.Context, j *job) error {
	if err := j.ChooseMethod(); err != nil {
		return err
	}
	if j.Plot != "" && len(j.Spec.Penalties) > 1 {
		return flags.Usagef("--plot draws the L-curve, which takes one --penalty; gcv fit --plot draws the score for several")
	}
	regression, err := j.openRegression(ctx)
	if err != nil {
		return err
	}
	comparison, err := gcv.CompareCriteria(ctx, regression.Data, &j.Settings)
	if err != nil {
		return regression.Blame(err)
	}

	work := j.work()
	for _, choice := range comparison.Choices {
		work.Methods = append(work.Methods, choice.Method)
		work.Estimated = work.Estimated || choice.EDFError > 0
	}
	account := regression.Account()
	r := &report.Criteria{
		Result:   comparison,
		Account:  account,
		Reword:   j.Reword,
		Warnings: j.Warnings(work, account.Warnings, report.CriteriaWarnings(comparison)),
	}
	write := r.Text
	if j.JSON {
		write = r.JSON
	}
	draw := func(w io.Writer) error { return plot.Criteria(w, j.Plot, comparison) }
	return j.finish(ctx, write, r.Warnings, content{j.Plot, draw})
}
