package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/plot"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// job is one run of a command: its options and its files.
type job struct {
	options
	stdout, stderr io.Writer
	inputs         design.Files
	outputs        report.Files
	progress       *progress
}

func newJob(stdin io.Reader, stdout, stderr io.Writer) *job {
	j := &job{stdout: stdout, stderr: stderr}
	j.inputs.Stdin = stdin
	j.progress = startProgress(stderr, terminalWidth(stderr), j.inputs.Progress)
	return j
}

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
	if err := j.parse(c, args[1:]); err != nil {
		return err
	}
	if j.help {
		_, err := io.WriteString(j.stdout, c.manual())
		return err
	}
	j.settings.Progress = j.progress.count
	return c.run(ctx, j)
}

// prepare refuses, before any work, settings that cannot hold and outputs that
// cannot be written.
func (j *job) prepare(inputs []string) error {
	if err := j.validate(); err != nil {
		return err
	}
	if j.plot != "" {
		if err := plot.Check(j.plot); err != nil {
			return usageError{err}
		}
	}
	piped := 0
	for _, path := range inputs {
		if path == "-" {
			piped++
		} else if info, err := os.Stat(path); err == nil {
			j.outputs.Protect(info, "the input "+path)
		}
	}
	if piped > 1 {
		return usagef("only one input can be standard input; name files for the others")
	}
	protect := func(stream *os.File, role string) {
		if info, err := stream.Stat(); err == nil {
			j.outputs.Protect(info, role)
		}
	}
	if file, ok := j.inputs.Stdin.(*os.File); ok && piped > 0 {
		protect(file, "the file on standard input")
	}
	if file, ok := j.stdout.(*os.File); ok {
		protect(file, "the file that standard output goes to")
	}
	for _, out := range [][2]string{{"--coef", j.coef}, {"--fitted", j.fitted}, {"--history", j.history}, {"--plot", j.plot}, {"--save", j.save}} {
		if flag, path := out[0], out[1]; path != "" {
			if err := j.outputs.Claim(flag, path); err != nil {
				return usageError{err}
			}
		}
	}
	return nil
}

// openProblem reads and reduces the arguments DATA [Y].
func (j *job) openProblem(ctx context.Context) (*design.Regression, *gcv.Problem, error) {
	if j.spec.Data = j.arguments[0]; len(j.arguments) > 1 {
		j.spec.Y = j.arguments[1]
	}
	if err := j.prepare(j.spec.Paths()); err != nil {
		return nil, nil, err
	}
	d, err := design.OpenRegression(ctx, &j.inputs, j.spec)
	if err != nil {
		return nil, nil, err
	}
	j.settings.Penalties, j.settings.Unpenalized = d.Penalties, d.Unpenalized
	problem, err := gcv.New(ctx, d.Data, &j.settings)
	return d, problem, d.Blame(err)
}

// hasResult reports whether the error of a search leaves a result to report.
func hasResult(err error) bool { return err == nil || errors.Is(err, gcv.ErrNotConverged) }

// content is a file that a flag may ask for.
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
