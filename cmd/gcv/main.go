// Gcv chooses the λ of ridge regression, Tikhonov regularisation or smoothing by
// generalized cross-validation. Run "gcv help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// The exit codes.
const (
	exitBadData      = 1
	exitBadUsage     = 2
	exitNotConverged = 3
	exitInterrupted  = 130
)

// command is a word that may follow "gcv".
type command struct {
	name      string
	arguments []string // an optional one is in brackets
	summary   string
	details   string
	examples  []string
	flags     []string
	run       func(context.Context, *job) error
}

func commands() []command {
	return []command{fitCommand(), curveCommand(), compareCommand(), smoothCommand(), predictCommand(), helpCommand(), versionCommand()}
}

func findCommand(name string) (command, error) {
	for _, c := range commands() {
		if c.name == name {
			return c, nil
		}
	}
	if _, err := os.Stat(name); err == nil {
		return command{}, usagef("a command must come first, as in: gcv fit %s", name)
	}
	return command{}, usagef("there is no command %s; use fit, curve, compare, smooth, predict, help or version", source.Quote(name))
}

// usageError is a command line that is wrong whatever the data.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// grace is how long an interrupted command has to return before it is abandoned.
const grace = 200 * time.Millisecond

// run is the whole program, and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		_, _ = io.WriteString(stderr, overview()) // there is nowhere else to complain
		return exitBadUsage
	}
	j := newJob(stdin, stdout, stderr)
	done := make(chan error, 1)
	go func() { done <- j.dispatch(ctx, args) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	j.progress.stop()
	j.outputs.Discard()
	if err == nil {
		return 0
	}
	code, message := exitBadData, err.Error()
	_, badUsage := errors.AsType[usageError](err)
	switch {
	case ctx.Err() != nil:
		code, message = exitInterrupted, "interrupted"
	case errors.Is(err, gcv.ErrNotConverged):
		return exitNotConverged // the result's warning has said so
	case badUsage, errors.Is(err, gcv.ErrSettings):
		code = exitBadUsage
	}
	_, _ = fmt.Fprintln(stderr, "gcv:", report.Printable(message)) // nor here
	return code
}
