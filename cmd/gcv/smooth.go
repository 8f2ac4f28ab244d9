package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/plot"
)

var smoothCommand = flags.Command{
	ID:        flags.Smooth,
	Name:      "smooth",
	Arguments: []string{"DATA"},
	Summary:   "smooth one column as a series",
	Details: "This is the Whittaker smoother, or with --spline a smoothing spline. A missing value keeps its place and is filled in. " +
		"With -x the rows may come in any order, unevenly spaced and with ties.\n\n" +
		"DATA is a table, or - for standard input. COL is a name, or a position from 1.",
	Examples: []string{
		"gcv smooth series.csv --fitted smooth.csv",
		"gcv smooth series.csv -x date -y flow --order 3 --plot smooth.png",
		"gcv smooth series.csv -x date --spline --ar1 auto --se --derivatives --plot slope.png",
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
	if series.HasList() {
		if err := j.CheckList(); err != nil {
			return err
		}
	}
	for k := range series.Data {
		series.Data[k].Order = j.Order
		series.Data[k].Spline = j.Spline
		series.Data[k].AR1 = j.AR1
	}
	results, searchErr := j.fitSeries(ctx, series)
	if !hasResult(searchErr) {
		return series.Blame(searchErr)
	}
	found := fits{results: results, account: series.Account(), fitted: series.Fitted(results, j.Derivatives)}
	if j.Derivatives {
		found.account.Warnings = append(found.account.Warnings, design.DerivativeWarnings(j.Order)...)
	}
	draw := func(w io.Writer) error {
		shown := plot.Series{
			XName:       series.XName,
			YName:       found.account.Response,
			X:           series.Data[0].X,
			Y:           series.Data[0].Y,
			Derivatives: j.Derivatives,
		}
		return plot.Smooth(ctx, w, j.Plot, shown, results[0])
	}
	err = j.finishFits(ctx, found, content{j.Plot, draw}, j.saved(series, results))
	return cmp.Or(err, searchErr)
}

// fitSeries returns a result for each response.
func (j *job) fitSeries(ctx context.Context, series *design.Series) ([]*gcv.Result, error) {
	if series.HasList() {
		return gcv.FitSeries(ctx, series.Data, &j.Settings)
	}
	return j.fitOne(ctx, series.Data[0])
}
