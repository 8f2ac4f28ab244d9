package design

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Predict visits the model's prediction for each row of spec.Data, which is NaN
// where a number is missing.
func Predict(ctx context.Context, files *Files, spec Spec, model *gcv.Model, visit func(predicted float64) error) ([]gcv.Warning, error) {
	spec.Reading.KeepBlank = true
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	if err := f.match(model.Predictors); err != nil {
		return nil, err
	}
	if err := f.resolve(ctx); err != nil {
		return nil, err
	}
	err = f.apply(ctx, model.Intercept, model.Coefficients, func(predicted, _ float64) error { return visit(predicted) })
	if err != nil {
		return nil, err
	}
	return f.predictionWarnings(), nil
}

func (f *frame) predictionWarnings() []gcv.Warning {
	warnings := f.totalsWarnings()
	if f.tally.incomplete > 0 {
		warnings = append(warnings, f.missingWarning("no prediction for %d of %d rows, for a missing number: %s"))
	}
	return append(warnings, f.unseenWarnings()...)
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
