package main

import (
	"cmp"
	"context"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/linsys"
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
	regression, err := j.openRegression(ctx)
	if err != nil {
		return err
	}
	if regression.HasList() {
		if err := j.CheckList(); err != nil {
			return err
		}
	}
	results, searchErr := j.fitRegression(ctx, regression)
	if !hasResult(searchErr) {
		return regression.Blame(searchErr)
	}
	found := fits{
		results:      results,
		account:      regression.Account(),
		fitted:       regression.Fitted(results),
		hasIntercept: !j.Settings.NoIntercept,
	}
	draw := func(w io.Writer) error {
		solution := plot.Solution{Picture: plot.NewPicture(results[0], &j.Settings), Names: found.account.Names}
		return plot.Fit(ctx, w, j.Plot, j.problem, results[0], solution)
	}
	err = j.finishFits(ctx, found, content{j.Plot, draw}, j.saved(regression, results))
	return cmp.Or(err, searchErr)
}

// fitRegression returns a result for each response.
func (j *job) fitRegression(ctx context.Context, regression *design.Regression) ([]*gcv.Result, error) {
	if regression.HasList() {
		return gcv.FitResponses(ctx, regression.Data, &j.Settings)
	}
	return j.fitOne(ctx, regression.Data)
}

// fitOne fits a single response, and keeps its problem for the plot.
func (j *job) fitOne(ctx context.Context, data linsys.Data) (results []*gcv.Result, err error) {
	j.problem, err = gcv.New(ctx, data, &j.Settings)
	if err != nil {
		return nil, err
	}
	result, err := j.problem.Fit(ctx)
	return []*gcv.Result{result}, err
}
