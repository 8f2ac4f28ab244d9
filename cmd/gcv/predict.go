package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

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
	Details: "MODEL is a file from gcv fit --save. " +
		"The output is CSV with the column predicted and a row for each row of DATA, " +
		"empty where a number is missing. Columns are matched by name, in any order, and others are ignored.",
	Examples: []string{
		"gcv fit train.csv --save model.json",
		"gcv predict model.json new.csv > predicted.csv",
	},
}

func predict(ctx context.Context, j *job) error {
	modelPath := j.Arguments[0]
	j.Spec.Data = j.Arguments[1]
	if err := j.prepare(append(j.Spec.Paths(), modelPath)); err != nil {
		return err
	}
	model, err := readModel(modelPath, j.inputs.Stdin)
	if err != nil {
		return err
	}
	if terminalWidth(j.stdout) > 0 {
		j.progress.stop() // the rows would run into it
	}
	rows := report.NewRows(j.stdout, "predicted")
	warnings, err := design.Predict(ctx, &j.inputs, j.Spec, model, func(predicted float64) error {
		return rows.Write(predicted)
	})
	if err != nil {
		return err
	}
	flush := func(io.Writer) error { return rows.Flush() }
	return j.finish(ctx, flush, j.Warnings(flags.Work{Formats: j.inputs.Formats()}, warnings))
}

func readModel(path string, stdin io.Reader) (*gcv.Model, error) {
	name := "standard input"
	r := stdin
	if path != "-" {
		file, err := os.Open(path)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("%s: %w; MODEL is a file from gcv fit --save", path, pathErr.Err)
		}
		defer func() { _ = file.Close() }() // it is only read
		name = path
		r = file
	}
	model, err := gcv.ReadModel(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w (MODEL is a file from gcv fit --save)", name, err)
	}
	return model, nil
}
