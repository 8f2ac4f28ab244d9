package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
	"github.com/gcvselect/gcvselect/minimize"
)

// job is one run of a command: its options and its files.
type job struct {
	*flags.Options
	stdout, stderr io.Writer
	inputs         design.Files
	outputs        report.Files
	progress       *progress
	problem        *gcv.Problem // nil until the data is reduced
	isSummary      bool         // DATA is one
	idle           design.Idle
}

func newJob(stdin io.Reader, stdout, stderr io.Writer) *job {
	j := &job{stdout: stdout, stderr: stderr}
	j.inputs.Stdin = stdin
	j.progress = startProgress(stderr, terminalWidth(stderr), j.inputs.Progress)
	return j
}

// dispatch runs the command that args begin with.
func (j *job) dispatch(ctx context.Context, args []string) error {
	defer j.inputs.Close()
	name := args[0]
	switch name {
	case "-h", "--help":
		name = "help"
	case "--version":
		name = "version"
	}
	c, err := findCommand(name)
	if err != nil {
		return err
	}
	j.Options, err = flags.Parse(c.Command, args[1:])
	if err != nil {
		return err
	}
	if j.Help {
		_, err := io.WriteString(j.stdout, c.Manual(false))
		return err
	}
	j.Settings.Progress = j.progress.count
	j.Settings.ProgressSteps = j.progress.countSteps
	limitGarbage(j.Settings.MaxMemory)
	if err := c.run(ctx, j); err != nil {
		return j.Reworded(err)
	}
	return nil
}

// limitGarbage makes the collector work harder near the memory limit. By default it
// lets the heap grow to twice what is in use. A lower GOMEMLIMIT stays.
func limitGarbage(maxMemory int64) {
	const ask = -1
	limit := max(maxMemory, memory.Limit(0))
	debug.SetMemoryLimit(min(limit, debug.SetMemoryLimit(ask)))
}

// prepare refuses, before any work, settings that cannot hold and outputs that
// cannot be written.
func (j *job) prepare(inputs []string) error {
	if err := j.Validate(); err != nil {
		return err
	}
	if j.Plot != "" {
		if err := plot.Check(j.Plot); err != nil {
			return flags.Usagef("%w", err)
		}
	}
	if err := j.protectInputs(inputs); err != nil {
		return err
	}
	if info, ok := fileBehind(j.stdout); ok {
		j.outputs.ProtectStream(info, "the file that standard output goes to")
	}
	if info, ok := fileBehind(j.stderr); ok {
		j.outputs.ProtectStream(info, "the file that standard error goes to")
	}
	for _, output := range j.Outputs() {
		if err := j.outputs.Claim(output.Flag, output.Path); err != nil {
			return flags.Usagef("%w", err)
		}
	}
	return nil
}

// protectInputs keeps the outputs off the files that are read.
func (j *job) protectInputs(paths []string) error {
	fromStdin := 0
	for _, path := range paths {
		if path == "-" {
			fromStdin++
		} else if info, err := os.Stat(path); err == nil {
			j.outputs.Protect(info, "the input "+path)
		}
	}
	if fromStdin > 1 {
		return flags.Usagef("only one input can be standard input; name files for the others")
	}
	if info, ok := fileBehind(j.inputs.Stdin); ok && fromStdin > 0 {
		j.outputs.Protect(info, "the file on standard input")
	}
	return nil
}

// fileBehind describes the file of a standard stream, if it has one.
func fileBehind(stream any) (fs.FileInfo, bool) {
	file, ok := stream.(*os.File)
	if !ok {
		return nil, false
	}
	info, err := file.Stat()
	return info, err == nil
}

// openRegression opens the arguments DATA [Y], and puts their penalties in the settings.
func (j *job) openRegression(ctx context.Context) (*design.Regression, error) {
	j.Spec.Data = j.Arguments[0]
	if len(j.Arguments) > 1 {
		j.Spec.Y = j.Arguments[1]
	}
	if err := j.prepare(j.Spec.Paths()); err != nil {
		return nil, err
	}
	regression, err := design.OpenRegression(ctx, &j.inputs, j.Spec)
	if err != nil {
		return nil, err
	}
	j.idle = regression.Idle()
	solver := regression.Summarized()
	if solver != "" {
		j.isSummary = true
		if err := j.checkSummary(solver); err != nil {
			return nil, regression.Blame(err)
		}
	}
	j.Settings.Penalties = regression.Penalties
	j.Settings.Unpenalized = regression.Unpenalized
	return regression, nil
}

// openProblem reads and reduces the arguments DATA [Y].
func (j *job) openProblem(ctx context.Context) (*design.Regression, *gcv.Problem, error) {
	regression, err := j.openRegression(ctx)
	if err != nil {
		return nil, nil, err
	}
	if regression.HasList() { // only a summary can bring one here
		return nil, nil, regression.Blame(errors.New("the summary has several responses, and this command takes one; choose it with -y"))
	}
	j.problem, err = gcv.New(ctx, regression.Data, &j.Settings)
	return regression, j.problem, regression.Blame(err)
}

// work says what the problem's solver and the methods did, which decides whether
// some flags had an effect.
func (j *job) work(methods ...minimize.Method) flags.Work {
	return flags.Work{
		Estimated: j.problem.Info().Estimated, // false where no one problem was reduced
		IsSummary: j.isSummary,
		Methods:   methods,
		Idle:      j.idle,
		Formats:   j.inputs.Formats(),
	}
}

// hasResult reports whether the error of a search leaves a result to report.
func hasResult(err error) bool { return err == nil || errors.Is(err, gcv.ErrNotConverged) }

// content is a file that a flag may ask for. It is not written if path is "".
type content struct {
	path  string
	write func(io.Writer) error
}

// finish writes the files, then the result, and last the warnings, where they
// cannot scroll away.
func (j *job) finish(ctx context.Context, result func(io.Writer) error, warnings []gcv.Warning, files ...content) error {
	for _, file := range files {
		if err := j.outputs.Write(file.path, file.write); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := j.outputs.Commit(); err != nil {
		return err
	}
	j.progress.stop()
	if err := result(j.stdout); err != nil {
		return err
	}
	return report.Warnings(j.stderr, warnings)
}
