package design

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// A Prediction is new rows for saved models.
type Prediction struct{ *frame }

// OpenPrediction finds a model's predictors among the columns of spec.Data.
func OpenPrediction(ctx context.Context, files *Files, spec Spec, predictors []gcv.Predictor) (*Prediction, error) {
	spec.Reading.KeepBlank = true
	var names []string
	for _, p := range predictors {
		names = append(names, p.Name)
	}
	spec.Reading.Names = strings.Join(names, ",")
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	if err := f.match(predictors); err != nil {
		return nil, err
	}
	return &Prediction{f}, f.resolve(ctx)
}

// Values is the Output of the models' predictions. If they are a list, their
// responses name the columns. A level that is not 0 adds intervals.
func (p *Prediction) Values(models []*gcv.Model, isList bool, level float64) Output {
	header := outputHeader(responseNames(models, isList), predictedQuantities(level)...)
	return p.output(header, func(ctx context.Context, _ *batch, x mat.Matrix) ([][]float64, error) {
		return predictionColumns(ctx, models, x, level)
	})
}

// responseNames returns nil unless the models are a list.
func responseNames(models []*gcv.Model, isList bool) []string {
	var names []string
	for _, model := range models {
		if isList {
			names = append(names, model.Response)
		}
	}
	return names
}

func predictedQuantities(level float64) []string {
	if level == 0 {
		return []string{"predicted"}
	}
	return []string{"predicted", "se", "lower", "upper"}
}

// predictionColumns returns those of each of predictedQuantities in turn.
func predictionColumns(ctx context.Context, models []*gcv.Model, x mat.Matrix, level float64) ([][]float64, error) {
	if level == 0 {
		return predictedColumns(models, x)
	}
	return intervalColumns(ctx, models, x, level)
}

func predictedColumns(models []*gcv.Model, x mat.Matrix) (columns [][]float64, err error) {
	columns = make([][]float64, len(models))
	for k, model := range models {
		columns[k], err = model.Predict(x)
		if err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// intervalColumns returns each model's predictions, then their standard errors,
// their lower limits and their upper limits.
func intervalColumns(ctx context.Context, models []*gcv.Model, x mat.Matrix, level float64) ([][]float64, error) {
	count := len(models)
	columns := make([][]float64, 4*count)
	for k, model := range models {
		intervals, err := model.Intervals(ctx, x, level)
		if err != nil {
			return nil, err
		}
		for _, v := range intervals {
			for q, value := range [...]float64{v.Predicted, v.SE, v.Lower, v.Upper} {
				columns[q*count+k] = append(columns[q*count+k], value)
			}
		}
	}
	return columns, nil
}

// Warnings may be called once the rows have been read.
func (p *Prediction) Warnings() []gcv.Warning {
	warnings := p.readingWarnings()
	if p.tally.incomplete > 0 {
		warnings = append(warnings, p.missingWarning("no prediction for %d of %d rows, for a missing number: %s"))
	}
	return append(warnings, p.unseenWarnings()...)
}

// match finds each of a model's predictors by name. A covariate is in DATA too,
// unless the covariates have a file.
func (f *frame) match(predictors []gcv.Predictor) error {
	isCovariate := func(p gcv.Predictor) bool { return p.Covariate }
	if f.covariates != nil && !slices.ContainsFunc(predictors, isCovariate) {
		return f.covariates.errorf("the model has no covariates; leave out --covariates")
	}
	type place struct {
		sheet  *sheet
		column int
	}
	taken := make(map[place]bool, len(predictors))
	for _, p := range predictors {
		home := f.data
		if p.Covariate && f.covariates != nil {
			home = f.covariates
		}
		column, found := home.findPredictor(p)
		if taken[place{home, column}] {
			found = false
		}
		// A name made from a position, such as x1, would match a covariate by chance.
		foundByHeader := found && home.columns[column].Named
		if p.Covariate && home == f.data && !foundByHeader {
			return home.errorf("the model needs the covariate %s; give its table with --covariates", source.Quote(p.Name))
		}
		if !found {
			return home.lacks(p.Name)
		}
		if home.columns[column].Nested {
			return home.nestedError(column, "the model")
		}
		taken[place{home, column}] = true
		f.addPredictor(home, recordedField(p, column))
	}
	return nil
}

// findPredictor returns the column that has p's name and can hold its values.
func (s *sheet) findPredictor(p gcv.Predictor) (int, bool) {
	if len(p.Levels) > 0 && !s.isTable() {
		return 0, false
	}
	return s.findName(p.Name)
}

// recordedField asks for a column to be read as the model recorded it.
func recordedField(p gcv.Predictor, column int) table.Field {
	switch {
	case len(p.Levels) == 0:
		return table.Field{Column: column, Kind: table.Number}
	case p.Exact:
		return table.Field{Column: column, Kind: table.Exact, Levels: p.Levels}
	}
	return table.Field{Column: column, Kind: table.Levels, Levels: p.Levels}
}

func (s *sheet) lacks(name string) error {
	var names []string
	for _, c := range s.columns {
		if !c.Ignored {
			names = append(names, source.Quote(c.Name))
		}
	}
	remedy := "add or rename it"
	if s.format.HasLayout && !s.table.HasHeader() {
		remedy = "add a header, or use --header yes if the first row is one"
	}
	return s.errorf("there is no column %s, which the model needs; the columns are %s; %s",
		source.Quote(name), shortList(names), remedy)
}
