package design

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// hasErrors reports whether any of the results has standard errors.
func hasErrors(results []*gcv.Result) bool {
	return slices.ContainsFunc(results, func(r *gcv.Result) bool { return r.Covariance != nil })
}

// Fitted is the Output of --fitted, for a result of each response. A list of
// responses has no residuals.
func (r *Regression) Fitted(results []*gcv.Result) Output {
	quantities := []string{"fitted"}
	if !r.hasList {
		quantities = append(quantities, "residual")
	}
	if hasErrors(results) {
		quantities = append(quantities, "se", "leverage")
	}
	header := outputHeader(r.responseList(), quantities...)
	return r.output(header, func(ctx context.Context, b *batch, x mat.Matrix) ([][]float64, error) {
		columns, err := fittedValues(results, x)
		if err != nil {
			return nil, err
		}
		if !r.hasList {
			residuals := slices.Clone(b.y)
			floats.Sub(residuals, columns[0])
			columns = append(columns, residuals)
		}
		if !hasErrors(results) {
			return columns, nil
		}
		errorColumns, err := errorsAndLeverages(ctx, results, b, x)
		return append(columns, errorColumns...), err
	})
}

// fittedValues returns a column for each result, which is nil if that has failed.
func fittedValues(results []*gcv.Result, x mat.Matrix) (columns [][]float64, err error) {
	columns = make([][]float64, len(results))
	_, width := x.Dims()
	unnamed := make([]gcv.Predictor, width)
	for k, result := range results {
		if result.Status == gcv.Failed {
			continue
		}
		model := gcv.Model{Intercept: result.Intercept, Coefficients: result.Coefficients, Predictors: unnamed}
		columns[k], err = model.Predict(x)
		if err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// errorsAndLeverages returns the fitted values' standard errors for each result,
// and then the rows' leverages for each.
func errorsAndLeverages(ctx context.Context, results []*gcv.Result, b *batch, x mat.Matrix) ([][]float64, error) {
	var covariances linsys.Covariances
	for _, result := range results {
		covariances = append(covariances, result.Covariance)
	}
	quadratics, err := covariances.Quadratic(ctx, x)
	if err != nil {
		return nil, err
	}
	ses := make([][]float64, len(results))
	leverages := make([][]float64, len(results))
	for k, column := range quadratics {
		for i, c := range column {
			ses[k] = append(ses[k], math.Sqrt(results[k].Sigma2)*math.Sqrt(c))
			leverages[k] = append(leverages[k], min(1, b.weight(i)*c)) // which rounding can take past 1
		}
	}
	return append(ses, leverages...), nil
}
