package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

func smoothCommand() command {
	return command{
		name: "smooth", arguments: []string{"DATA"}, run: smooth,
		summary: "smooth one column as a series",
		details: "This is the Whittaker smoother. A missing value keeps its place and is filled in. With -x the rows may come in any order, " +
			"unevenly spaced and with ties.\n\nDATA is a table, or - for standard input. COL is a name, or a position from 1.",
		examples: []string{"gcv smooth series.csv --fitted smooth.csv", "gcv smooth series.csv -x date -y flow --order 3 --plot smooth.png"},
		flags:    flagNames(scoreFlags, searchFlags, "x order lambda fitted history"),
	}
}

func smooth(ctx context.Context, j *job) error {
	j.spec.Data = j.arguments[0]
	if err := j.chooseMethod(); err != nil {
		return err
	}
	if err := j.prepare(j.spec.Paths()); err != nil {
		return err
	}
	s, err := design.ReadSeries(ctx, &j.inputs, j.spec)
	if err != nil {
		return err
	}
	s.Data.Order = j.order
	result, searchErr := gcv.Fit(ctx, s.Data, &j.settings)
	if !hasResult(searchErr) {
		return s.Blame(searchErr)
	}
	r := &report.Fit{Result: result, Account: s.Account(), Stochastic: j.stochastic()}
	err = j.finishFit(ctx, r, s.Fitted, content{j.plot, func(w io.Writer) error {
		return plot.Smooth(w, j.plot, s.XName, r.Account.Response, s.Data.X, s.Data.Y, result)
	}})
	return cmp.Or(err, searchErr)
}
