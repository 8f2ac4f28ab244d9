package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

func predictCommand() command {
	return command{
		name: "predict", arguments: []string{"MODEL", "DATA"}, run: predict,
		summary: "apply a saved model to new rows",
		details: "MODEL is a file from gcv fit --save. The output is CSV with the column predicted and a row for each row of DATA, " +
			"empty where a number is missing. Columns are matched by name, in any order, and others are ignored.",
		examples: []string{"gcv fit train.csv --save model.json", "gcv predict model.json new.csv > predicted.csv"},
		flags:    flagNames(formatFlags, "covariates"),
	}
}

func predict(ctx context.Context, j *job) error {
	j.spec.Data = j.arguments[1]
	if err := j.prepare(append(j.spec.Paths(), j.arguments[0])); err != nil {
		return err
	}
	model, err := readModel(j.arguments[0], j.inputs.Stdin)
	if err != nil {
		return err
	}
	if terminalWidth(j.stdout) > 0 {
		j.progress.stop() // the rows would run into it
	}
	rows := report.NewRows(j.stdout, "predicted")
	warnings, err := design.Predict(ctx, &j.inputs, j.spec, model, func(predicted float64) error { return rows.Write(predicted) })
	if err != nil {
		return err
	}
	return j.finish(ctx, func(io.Writer) error { return rows.Flush() }, warnings)
}

func readModel(path string, stdin io.Reader) (*gcv.Model, error) {
	name, r := "standard input", stdin
	if path != "-" {
		file, err := os.Open(path)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("%s: %w; MODEL is a file from gcv fit --save", path, pathErr.Err)
		}
		defer func() { _ = file.Close() }() // it is only read
		name, r = path, file
	}
	model, err := gcv.ReadModel(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w (MODEL is a file from gcv fit --save)", name, err)
	}
	return model, nil
}
