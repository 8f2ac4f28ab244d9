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
	warnings := f.totalsWarnings()
	if f.tally.incomplete > 0 {
		warnings = append(warnings, warning(warnRowsDropped, "no prediction for %d of %d rows, for a missing number: %s", f.tally.incomplete, f.tally.rows, f.missingByColumn()))
	}
	for _, v := range f.predictors {
		if unseen := v.sheet.summary.Unseen[v.index]; len(unseen) > 0 {
			warnings = append(warnings, warning(warnUnseenLevel, "column %s has levels that the model has not seen, such as %s; they add nothing to the prediction", v.quoted(), shortList(quoteLevels(unseen))))
		}
	}
	return warnings, nil
}

// match finds each of a model's predictors by name. A covariate is in DATA too,
// unless the covariates have a file.
func (f *frame) match(predictors []gcv.Predictor) error {
	if f.covariates != nil && !slices.ContainsFunc(predictors, func(p gcv.Predictor) bool { return p.Covariate }) {
		return f.covariates.file.Errorf(0, "the model has no covariates; leave out --covariates")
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
		column, found := home.findName(p.Name)
		found = found && !taken[place{home, column}] && (home.table != nil || len(p.Levels) == 0)
		switch {
		case p.Covariate && home == f.data && (!found || !home.columns[column].Named):
			return home.file.Errorf(0, "the model needs the covariate %s; give its table with --covariates", source.Quote(p.Name))
		case !found:
			return home.lacks(p.Name)
		}
		taken[place{home, column}] = true
		field := table.Field{Column: column, Kind: table.Number}
		if len(p.Levels) > 0 {
			if field.Kind, field.Levels = table.Levels, p.Levels; p.Exact {
				field.Kind = table.Exact
			}
		}
		f.addPredictor(home, field)
	}
	return nil
}

func (s *sheet) lacks(name string) error {
	var names []string
	for _, c := range s.columns {
		if !c.Ignored {
			names = append(names, source.Quote(c.Name))
		}
	}
	remedy := "add or rename it"
	if s.table != nil && !s.table.HasHeader() {
		remedy = "add a header, or use --header yes if the first row is one"
	}
	return s.file.Errorf(0, "there is no column %s, which the model needs; the columns are %s; %s", source.Quote(name), shortList(names), remedy)
}
