package main

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/summary"
)

func init() {
	register.DoFn2x2[context.Context, string, partial, error](&reduceFn{})
	register.DoFn2x1[context.Context, partial, error](&writeFn{})
}

// job is a reduction whose files are listed and whose columns are settled.
type job struct {
	spec   design.Spec
	paths  []string
	plan   *summary.Summary
	output string
}

// newJob makes every check that needs no pass over the rows, before a cluster is started.
func newJob(ctx context.Context, files *design.Files, options *flags.Options) (*job, error) {
	paths, err := listFiles(ctx, files, options.Arguments)
	if err != nil {
		return nil, err
	}
	output, err := checkOutput(options.Output, paths)
	if err != nil {
		return nil, flags.Usagef("%w", err)
	}
	first, err := fetch(ctx, files, paths[0])
	if err != nil {
		return nil, err
	}
	plan, err := design.Plan(ctx, files, options.Spec, options.Settings.Solver, first)
	if err != nil {
		return nil, err
	}
	return &job{spec: options.Spec, paths: paths, plan: plan, output: output}, nil
}

// pipeline returns the steps: the names of the files, a summary of each, their merge,
// and its writing. That comes last, so a run that fails leaves no summary.
func (j *job) pipeline() (*beam.Pipeline, error) {
	spec, err := json.Marshal(j.spec)
	if err != nil {
		return nil, err
	}
	plan, err := encodePartial(partial{summary: j.plan})
	if err != nil {
		return nil, err
	}
	pipeline, root := beam.NewPipelineWithRoot()
	paths := beam.CreateList(root, j.paths)
	paths = beam.Reshuffle(root, paths) // or the one worker that made the list would read them all
	summaries := beam.ParDo(root.Scope("Reduce"), &reduceFn{Spec: spec, Plan: plan}, paths)
	total := beam.Combine(root.Scope("Merge"), &mergeFn{MaxMemory: j.spec.MaxMemory, RefuseMissing: j.spec.RefuseMissing}, summaries)
	beam.ParDo0(root.Scope("Write"), &writeFn{Path: j.output, Files: len(j.paths)}, total)
	return pipeline, nil
}

// reduceFn turns the name of a file into its summary. Beam's own readers of text
// know nothing of headers or of quoted line breaks, so a file is never split.
type reduceFn struct {
	Spec []byte // a design.Spec as JSON
	Plan []byte // an encoded partial

	spec design.Spec
	plan partial
}

func (f *reduceFn) Setup() (err error) {
	f.plan, err = decodePartial(f.Plan)
	return errors.Join(err, json.Unmarshal(f.Spec, &f.spec))
}

func (f *reduceFn) ProcessElement(ctx context.Context, path string) (partial, error) {
	s, err := reduceFile(ctx, f.spec, f.plan.summary, path)
	return partial{summary: s, files: 1}, marked(err)
}

// reduceFile returns the summary of one table or summary, with the columns of the plan.
func reduceFile(ctx context.Context, spec design.Spec, plan *summary.Summary, path string) (*summary.Summary, error) {
	var files design.Files
	defer files.Close()
	pieces, err := fetch(ctx, &files, path)
	if err != nil {
		return nil, err
	}
	return design.Summarize(ctx, &files, spec, plan, pieces)
}

// writeFn stores the merge of all the summaries.
type writeFn struct {
	Path  string
	Files int // that it must hold
}

func (f *writeFn) ProcessElement(ctx context.Context, total partial) error {
	if total.files != f.Files {
		return marked(fmt.Errorf("the runner merged %d of the %d files", total.files, f.Files))
	}
	data, err := total.summary.Finish()
	if err != nil {
		return marked(err)
	}
	return marked(store(ctx, f.Path, data))
}

// A runner passes a worker's error on as text, quoted and buried in a page about the
// pipeline. So the error carries a copy of its message that no quoting can change.
var markedMessage = regexp.MustCompile(`\[gcv-beam:([0-9a-f]+)\]`)

func marked(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w [gcv-beam:%x]", err, err.Error())
}

// cause returns the error of the step that failed, if that was one of ours.
func cause(runErr error) error {
	found := markedMessage.FindStringSubmatch(runErr.Error())
	if found == nil {
		return runErr
	}
	message, err := hex.DecodeString(found[1])
	if err != nil {
		return runErr
	}
	return errors.New(string(message))
}
