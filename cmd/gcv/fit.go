package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

func fitCommand() command {
	return command{
		name: "fit", arguments: []string{"DATA", "[Y]"}, run: fit,
		summary: "choose λ and report the fit",
		details: dataHelp,
		examples: []string{
			"gcv fit data.csv",
			"gcv fit data.csv -y price --drop id --standardize --plot curve.png",
			"gcv fit data.csv --penalty ridge:1-10 --penalty ridge:11-20 --json",
			"gcv fit A.mtx b.csv --no-intercept --penalty operator:L.mtx --coef x.csv",
		},
		flags: flagNames(problemFlags, searchFlags, "lambda coef fitted history save"),
	}
}

func fit(ctx context.Context, j *job) error {
	if err := j.chooseMethod(); err != nil {
		return err
	}
	d, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	result, searchErr := problem.Fit(ctx)
	if !hasResult(searchErr) {
		return d.Blame(searchErr)
	}
	r := &report.Fit{Result: result, Account: d.Account(), HasIntercept: !j.settings.NoIntercept, Stochastic: j.stochastic()}
	err = j.finishFit(ctx, r, d.Fitted,
		content{j.coef, r.Coefficients},
		content{j.plot, func(w io.Writer) error { return plot.Fit(ctx, w, j.plot, problem, result) }},
		content{j.save, func(w io.Writer) error {
			model, err := d.Model(result)
			if err != nil {
				return err
			}
			return model.Write(w)
		}})
	return cmp.Or(err, searchErr)
}

// fittedRows visits the fitted value and the residual of each row of the input.
type fittedRows func(context.Context, *gcv.Result, func(fitted, residual float64) error) error

// finishFit is finish with the outputs that fit and smooth share.
func (j *job) finishFit(ctx context.Context, r *report.Fit, each fittedRows, files ...content) error {
	fitted := func(w io.Writer) error {
		rows := report.NewRows(w, "fitted,residual")
		if err := each(ctx, r.Result, func(fitted, residual float64) error { return rows.Write(fitted, residual) }); err != nil {
			return err
		}
		return rows.Flush()
	}
	result := r.Text
	if j.json {
		result = r.JSON
	}
	return j.finish(ctx, result, r.Warnings(), append(files, content{j.history, r.History}, content{j.fitted, fitted})...)
}
