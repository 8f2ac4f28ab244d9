package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/output/report"
	"github.com/gcvselect/gcvselect/linsys"
)

var reduceCommand = flags.Command{
	ID:        flags.Reduce,
	Name:      "reduce",
	Arguments: []string{"DATA..."},
	Summary:   "reduce rows to a summary, or merge summaries",
	Details: "A summary holds all that a dense solver needs of the rows, and its size does not grow with them. " +
		"fit, curve, compare and criteria take it as DATA, and answer as they would on all its rows. " +
		"Give the flags below here, and the others when fitting.\n\n" +
		"Each DATA is a table, a folder, a quoted pattern or another summary. " +
		"The first fixes the columns' order and the default response.",
	Examples: []string{
		"gcv reduce 'monday/*.csv' -y price -o monday.sum",
		"gcv reduce monday.sum tuesday.sum -o both.sum",
		"gcv fit both.sum --standardize",
	},
}

func reduce(ctx context.Context, j *job) error {
	if err := j.CheckReduce(); err != nil {
		return err
	}
	var paths []string
	for _, data := range j.Arguments {
		paths = append(paths, parts.Files(data)...)
	}
	if err := j.prepare(paths); err != nil {
		return err
	}
	pieces, err := design.ListPieces(ctx, &j.inputs, j.Arguments)
	if err != nil {
		return err
	}
	plan, err := design.Plan(ctx, &j.inputs, j.Spec, j.Settings.Solver, pieces)
	if err != nil {
		return err
	}
	total, err := design.Summarize(ctx, &j.inputs, j.Spec, plan, pieces)
	if err != nil {
		return err
	}
	data, err := total.Finish()
	if err != nil {
		return err
	}

	r := report.NewReduction(total, len(pieces), j.Output, len(data))
	store := func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
	warnings := j.Warnings(flags.Work{Formats: j.inputs.Formats()}, r.Account.Warnings)
	return j.finish(ctx, r.Text, warnings, content{j.Output, store})
}

// checkSummary refuses what a summary cannot give. It was reduced for the given solver.
func (j *job) checkSummary(solver linsys.Solver) error {
	asked := j.Settings.Solver
	var needsRows string
	switch {
	case j.Fitted != "":
		return errors.New("--fitted needs the rows, and a summary has none; " +
			"save the model with --save, and give gcv predict the tables")
	case j.Settings.Criterion == gcv.LOO:
		needsRows = "--criterion loo"
	case j.Settings.Stochastic:
		needsRows = "--edf stochastic"
	case asked == "" || asked == linsys.SolverAuto || asked == solver:
		return nil
	case flags.CanReduceFor(asked):
		return fmt.Errorf("the summary was reduced for solver %s; give --solver %s to gcv reduce, with the tables", solver, asked)
	default:
		needsRows = "--solver " + string(asked)
	}
	return fmt.Errorf("%s needs the rows, and a summary has none; leave it out, or give the tables as DATA", needsRows)
}
