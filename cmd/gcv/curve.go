package main

import (
	"context"
	"io"

	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

var curveCommand = flags.Command{
	ID:        flags.Curve,
	Name:      "curve",
	Arguments: []string{"DATA", "[Y]"},
	Summary:   "print the score against λ, as CSV",
	Details: "The columns are lambda, score, edf and rss. " +
		"The points run from the floor to the ceiling unless --lambda lists them. " +
		"There is one penalty.\n\n" + dataHelp,
	Examples: []string{
		"gcv curve data.csv > curve.csv",
		"gcv curve data.csv --lambda 0.01,1,100",
	},
}

func curve(ctx context.Context, j *job) error {
	if len(j.Spec.Penalties) > 1 {
		return flags.Usagef("curve takes one --penalty; gcv fit --plot draws the score for two")
	}
	// Here --lambda lists the points, where the library would expect one for each penalty.
	lambdas := j.Settings.Lambdas
	j.Settings.Lambdas = nil

	regression, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	points, warnings, err := problem.Curve(ctx, lambdas)
	if err != nil {
		return regression.Blame(err)
	}
	write := func(w io.Writer) error { return report.Curve(w, points) }
	return j.finish(ctx, write, j.Warnings(j.work(), regression.Account().Warnings, warnings))
}
