package main

import (
	"context"
	"io"

	"github.com/gcvselect/gcvselect/internal/output/report"
)

func curveCommand() command {
	return command{
		name: "curve", arguments: []string{"DATA", "[Y]"}, run: curve,
		summary:  "print the score against λ, as CSV",
		details:  "The columns are lambda, score, edf and rss. The points run from the floor to the ceiling unless --lambda lists them. There is one penalty.\n\n" + dataHelp,
		examples: []string{"gcv curve data.csv > curve.csv", "gcv curve data.csv --lambda 0.01,1,100"},
		flags:    flagNames(problemFlags, "lambda"),
	}
}

func curve(ctx context.Context, j *job) error {
	if len(j.spec.Penalties) > 1 {
		return usagef("curve takes one --penalty; gcv fit --plot draws the score for two")
	}
	lambdas := j.settings.Lambdas
	j.settings.Lambdas = nil
	d, problem, err := j.openProblem(ctx)
	if err != nil {
		return err
	}
	points, warnings, err := problem.Curve(ctx, lambdas)
	if err != nil {
		return d.Blame(err)
	}
	return j.finish(ctx, func(w io.Writer) error { return report.Curve(w, points) }, append(d.Account().Warnings, warnings...))
}
