package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

var fitCommand = flags.Command{
	ID:        flags.Fit,
	Name:      "fit",
	Arguments: []string{"DATA", "[Y]"},
	Summary:   "choose λ and report the fit",
	Details:   dataHelp,
	Examples: []string{
		"gcv fit data.csv",
		"gcv fit data.csv -y price --drop id --standardize --plot curve.png",
		"gcv fit data.csv --penalty ridge:1-10 --penalty ridge:11-20 --json",
		"gcv fit A.mtx b.csv --no-intercept --penalty operator:L.mtx --coef x.csv",
	},
}

func fit(ctx context.Context, j *job) error {
	if err := j.ChooseMethod(); err != nil {
		return err
	}
	regression, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	result, searchErr := problem.Fit(ctx)
	if !hasResult(searchErr) {
		return regression.Blame(searchErr)
	}
	r := &report.Fit{
		Result:       result,
		Account:      regression.Account(),
		HasIntercept: !j.Settings.NoIntercept,
	}
	draw := func(w io.Writer) error { return plot.Fit(ctx, w, j.Plot, problem, result) }
	save := func(w io.Writer) error {
		model, err := regression.Model(result)
		if err != nil {
			return err
		}
		return model.Write(w)
	}
	err = j.finishFit(ctx, r, regression.Fitted,
		content{j.Coef, r.Coefficients},
		content{j.Plot, draw},
		content{j.Save, save},
	)
	return cmp.Or(err, searchErr)
}

// fittedRows visits the fitted value and the residual of each row of the input.
type fittedRows func(context.Context, *gcv.Result, func(fitted, residual float64) error) error

// finishFit is finish with all that fit and smooth share.
func (j *job) finishFit(ctx context.Context, r *report.Fit, eachRow fittedRows, files ...content) error {
	work := j.work(r.Result.Method)
	r.Estimated = work.Estimated
	r.Warnings = j.Warnings(work, r.Account.Warnings, r.Result.Warnings)

	writeFitted := func(w io.Writer) error {
		rows := report.NewRows(w, "fitted,residual")
		err := eachRow(ctx, r.Result, func(fitted, residual float64) error {
			return rows.Write(fitted, residual)
		})
		if err != nil {
			return err
		}
		return rows.Flush()
	}
	files = append(files, content{j.History, r.History}, content{j.Fitted, writeFitted})

	write := r.Text
	if j.JSON {
		write = r.JSON
	}
	return j.finish(ctx, write, r.Warnings, files...)
}
