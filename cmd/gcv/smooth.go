package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

var smoothCommand = flags.Command{
	ID:        flags.Smooth,
	Name:      "smooth",
	Arguments: []string{"DATA"},
	Summary:   "smooth one column as a series",
	Details: "This is the Whittaker smoother. A missing value keeps its place and is filled in. " +
		"With -x the rows may come in any order, unevenly spaced and with ties.\n\n" +
		"DATA is a table, or - for standard input. COL is a name, or a position from 1.",
	Examples: []string{
		"gcv smooth series.csv --fitted smooth.csv",
		"gcv smooth series.csv -x date -y flow --order 3 --plot smooth.png",
	},
}

func smooth(ctx context.Context, j *job) error {
	j.Spec.Data = j.Arguments[0]
	if err := j.ChooseMethod(); err != nil {
		return err
	}
	if err := j.prepare(j.Spec.Paths()); err != nil {
		return err
	}
	series, err := design.ReadSeries(ctx, &j.inputs, j.Spec)
	if err != nil {
		return err
	}
	series.Data.Order = j.Order
	j.problem, err = gcv.New(ctx, series.Data, &j.Settings)
	if err != nil {
		return series.Blame(err)
	}
	result, searchErr := j.problem.Fit(ctx)
	if !hasResult(searchErr) {
		return series.Blame(searchErr)
	}
	r := &report.Fit{Result: result, Account: series.Account()}
	draw := func(w io.Writer) error {
		return plot.Smooth(w, j.Plot, series.XName, r.Account.Response, series.Data.X, series.Data.Y, result)
	}
	err = j.finishFit(ctx, r, series.Fitted, content{j.Plot, draw})
	return cmp.Or(err, searchErr)
}
