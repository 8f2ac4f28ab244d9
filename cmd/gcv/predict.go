package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

var predictCommand = flags.Command{
	ID:        flags.Predict,
	Name:      "predict",
	Arguments: []string{"MODEL", "DATA"},
	Summary:   "apply a saved model to new rows",
	Details: "MODEL is a file from gcv fit --save, or from gcv smooth --spline --save. " +
		"The output is CSV with the column predicted and a row for each row of DATA, " +
		"empty where a number is missing. A model of several responses gives a column for each. Columns are matched by name, in any order, and others are ignored.",
	Examples: []string{
		"gcv fit train.csv --save model.json",
		"gcv predict model.json new.csv > predicted.csv",
		"gcv fit train.csv --se --save model.json && gcv predict model.json new.csv --se",
	},
}

func predict(ctx context.Context, j *job) error {
	modelPath := j.Arguments[0]
	j.Spec.Data = j.Arguments[1]
	if err := j.prepare(append(j.Spec.Paths(), modelPath)); err != nil {
		return err
	}
	saved, err := readModels(modelPath, j.inputs.Stdin)
	if err != nil {
		return err
	}
	if err := saved.check(j.Settings.SE, j.Derivatives); err != nil {
		return err
	}
	values, warnings, err := j.openPrediction(ctx, saved)
	if err != nil {
		return err
	}
	if terminalWidth(j.stdout) > 0 {
		j.progress.stop() // the rows would run into it
	}
	rows := report.NewRows(j.stdout, values.Header)
	if err := values.Each(ctx, rows.Write); err != nil {
		return err
	}
	flush := func(io.Writer) error { return rows.Flush() }
	return j.finish(ctx, flush, j.Warnings(j.work(), warnings()))
}

// openPrediction opens DATA. The warnings may be asked for once the values have been visited.
func (j *job) openPrediction(ctx context.Context, saved savedModels) (values design.Output, warnings func() []gcv.Warning, err error) {
	first := saved.models[0]
	if first.Spline == nil {
		rows, err := design.OpenPrediction(ctx, &j.inputs, j.Spec, first.Predictors)
		if err != nil {
			return values, nil, err
		}
		return rows.Values(saved.models, saved.isList, j.IntervalLevel()), rows.Warnings, nil
	}
	places, err := design.ReadPlaces(ctx, &j.inputs, j.Spec, first.Predictors[0])
	if err != nil {
		return values, nil, err
	}
	warnings = func() []gcv.Warning {
		if !j.Derivatives {
			return places.Warnings()
		}
		return append(places.Warnings(), design.DerivativeWarnings(first.Spline.Order)...)
	}
	return places.Values(saved.models, saved.isList, j.IntervalLevel(), j.Derivatives), warnings, nil
}

// savedModels is what a file MODEL holds.
type savedModels struct {
	name   string
	models []*gcv.Model
	isList bool // it was saved with --responses
}

func readModels(path string, stdin io.Reader) (savedModels, error) {
	saved := savedModels{name: "standard input"}
	r := stdin
	if path != "-" {
		file, err := os.Open(path)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return saved, fmt.Errorf("%s: %w; MODEL is a file from gcv fit --save", path, pathErr.Err)
		}
		defer func() { _ = file.Close() }() // it is only read
		saved.name = path
		r = file
	}

	var seen bytes.Buffer // so that a pipe can be read twice
	model, err := gcv.ReadModel(io.TeeReader(r, &seen))
	saved.models = []*gcv.Model{model}
	saved.isList = errors.Is(err, gcv.ErrSeveralModels)
	if saved.isList {
		saved.models, err = gcv.ReadModels(&seen)
	}
	if err != nil {
		return saved, fmt.Errorf("%s: %w (MODEL is a file from gcv fit --save)", saved.name, err)
	}
	return saved, nil
}

// check refuses models that cannot be applied together, or lack what is wanted.
func (s savedModels) check(wantsErrors, wantsDerivatives bool) error {
	first := s.models[0]
	for _, model := range s.models {
		isSpline := model.Spline != nil
		if !reflect.DeepEqual(model.Predictors, first.Predictors) || isSpline != (first.Spline != nil) {
			return fmt.Errorf("%s: the models have different predictors; save each in a file of its own", s.name)
		}
		if wantsDerivatives && !isSpline {
			return fmt.Errorf("%s: --derivatives needs a spline, from gcv smooth --spline --save, and this is a regression", s.name)
		}
		if wantsErrors && !model.HasSE() && isSpline {
			return fmt.Errorf("%s: the model holds no standard errors; save it again with gcv smooth --spline --se --save", s.name)
		}
		if wantsErrors && !model.HasSE() {
			return fmt.Errorf("%s: the model holds no standard errors; save it again with gcv fit --se --save", s.name)
		}
	}
	return nil
}
