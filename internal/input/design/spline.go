package design

// A spline is saved as a model whose one predictor is x, and is applied to a series
// that has an x and no response.

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/linsys"
)

// positionName names the predictor of a series that had no x. It counts the rows from 1.
const positionName = "x"

// Models returns a model for each spline that was fitted.
func (s *Series) Models(results []*gcv.Result) ([]*gcv.Model, error) {
	x := gcv.Predictor{Name: positionName}
	origin := 1.0
	if s.x != nil {
		x = gcv.Predictor{Name: s.x.name(), Date: s.isDated()}
		origin = s.origin
	}
	models, err := s.models(results, x)
	for _, model := range models {
		floats.AddConst(origin, model.Spline.Knots)
	}
	return models, err
}

// derivativeNames are the columns of the first derivative and of the second.
var derivativeNames = []string{"d1", "d2"}

// derivative returns a spline's of order k at each x. It is nil if there is no
// spline, or if the spline has corners.
func derivative(spline *linsys.Spline, k int, xs []float64) []float64 {
	if spline == nil || k >= 2*spline.Order {
		return nil
	}
	values := make([]float64, len(xs))
	for i, x := range xs {
		values[i] = spline.Derivative(k, x)
	}
	return values
}

// derivativeQuantities returns the columns of --derivatives.
func derivativeQuantities() []pointQuantity {
	var list []pointQuantity
	for i, name := range derivativeNames {
		list = append(list, pointQuantity{name, func(series linsys.Series, r *gcv.Result) []float64 {
			xs := series.X
			if xs == nil {
				xs = floats.Span(make([]float64, len(series.Y)), 0, float64(len(series.Y)-1))
			}
			return derivative(r.Spline, i+1, xs)
		}})
	}
	return list
}

const warnNoCurvature gcv.WarningCode = "no-curvature"

// DerivativeWarnings returns what the user should know of the derivatives of a spline of the given order.
func DerivativeWarnings(order int) []gcv.Warning {
	if order != 1 {
		return nil
	}
	return []gcv.Warning{warning(warnNoCurvature, "d2 has no meaning at order 1, and is left empty: "+
		"the spline is then straight lines, and d1 is the slope of the one after each x. Order 2 has both")}
}

// Places is new x for saved splines.
type Places struct{ series *Series }

// ReadPlaces reads the column of spec.Data that is a spline's predictor.
func ReadPlaces(ctx context.Context, files *Files, spec Spec, x gcv.Predictor) (*Places, error) {
	spec.Reading.KeepBlank = true
	spec.Reading.Names = x.Name
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	if f.covariates != nil {
		return nil, f.covariates.errorf("a spline has no covariates; leave out --covariates")
	}
	column, found := f.data.findName(x.Name)
	if !found {
		return nil, f.data.lacks(x.Name)
	}
	if f.data.columns[column].Nested {
		return nil, f.data.nestedError(column, "the model")
	}
	field := table.Field{Column: column, Kind: table.Number}
	if x.Date {
		field.Kind = table.Date
	}
	f.x = f.data.want(field)
	if err := f.resolve(ctx); err != nil {
		return nil, err
	}
	s := &Series{frame: f, totalsAbove: map[int]int{}}
	datesAreClear := s.isDated() && f.x.field().Ordered
	if x.Date && !datesAreClear {
		return nil, f.data.errorf("column %s must hold dates, as the model's did, that each have one reading; "+
			"write them all year first, as in 2024-02-01", f.x.quoted())
	}
	return &Places{s}, f.scan(ctx, s.addPoints)
}

// Values is [Prediction.Values] for splines, which can give their derivatives too.
func (p *Places) Values(models []*gcv.Model, isList bool, level float64, derivatives bool) Output {
	xs := p.series.xs
	quantities := predictedQuantities(level)
	if derivatives {
		quantities = append(quantities, derivativeNames...)
	}
	each := func(ctx context.Context, visit func([]float64) error) error {
		columns := make([][]float64, 0, len(quantities)*len(models))
		if len(xs) == 0 {
			return p.series.eachRow(ctx, columns[:cap(columns)], visit)
		}
		predicted, err := predictionColumns(ctx, models, mat.NewVecDense(len(xs), xs), level)
		if err != nil {
			return err
		}
		columns = append(columns, predicted...)
		for k := 1; derivatives && k <= len(derivativeNames); k++ {
			for _, model := range models {
				columns = append(columns, derivative(model.Spline, k, xs))
			}
		}
		return p.series.eachRow(ctx, columns, visit)
	}
	return Output{Header: outputHeader(responseNames(models, isList), quantities...), Each: each}
}

// Warnings says which rows have no prediction.
func (p *Places) Warnings() []gcv.Warning { return (&Prediction{p.series.frame}).Warnings() }
