package main

import (
	"context"
	"io"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// fitReport is the report of one response, or of a list of them.
type fitReport interface {
	Text(io.Writer) error
	JSON(io.Writer) error
	Coefficients(io.Writer) error
}

// fits is a result for each response, and what they came from.
type fits struct {
	results      []*gcv.Result
	account      design.Account
	fitted       design.Output
	hasIntercept bool
}

// finishFits is finish with all that fit and smooth share.
func (j *job) finishFits(ctx context.Context, f fits, files ...content) error {
	work := j.work()
	work.HasList = f.account.Responses != nil
	for _, result := range f.results {
		work.Methods = append(work.Methods, result.Method)
		work.Estimated = work.Estimated || result.EDFError > 0
	}
	var each []*report.Fit
	for k, result := range f.results {
		each = append(each, &report.Fit{
			Result:       result,
			Account:      f.account.Of(k),
			Warnings:     j.Warnings(work, f.account.Warnings, result.Warnings),
			HasIntercept: f.hasIntercept,
			HasAR1:       j.HasAR1(),
			Estimated:    work.Estimated,
		})
	}

	var r fitReport = each[0]
	warnings := each[0].Warnings
	if work.HasList {
		r = &report.Responses{Fits: each, Account: f.account}
		warnings = j.Warnings(work, f.account.Warnings, report.ResponseWarnings(f.account.Responses, f.results))
	}
	write := r.Text
	if j.JSON {
		write = r.JSON
	}
	writeFitted := func(w io.Writer) error {
		rows := report.NewRows(w, f.fitted.Header)
		if err := f.fitted.Each(ctx, rows.Write); err != nil {
			return err
		}
		return rows.Flush()
	}
	files = slices.Concat(
		[]content{{j.Coef, r.Coefficients}},
		files,
		[]content{{j.History, each[0].History}, {j.Fitted, writeFitted}},
	)
	return j.finish(ctx, write, warnings, files...)
}

// modeller is data that can make models of its results.
type modeller interface {
	Models([]*gcv.Result) ([]*gcv.Model, error)
	HasList() bool
}

// saved returns the file of --save.
func (j *job) saved(data modeller, results []*gcv.Result) content {
	return content{j.Save, func(w io.Writer) error {
		models, err := data.Models(results)
		switch {
		case err != nil:
			return err
		case data.HasList():
			return gcv.WriteModels(w, models)
		}
		return models[0].Write(w)
	}}
}
