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
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// The exit codes.
const (
	exitBadData      = 1
	exitBadUsage     = 2
	exitNotConverged = 3
	exitInterrupted  = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// stopSignals lists those on which the program removes its temporary files and exits.
func stopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

// run is the whole program, and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		_, _ = io.WriteString(stderr, overview()) // there is nowhere else to complain
		return exitBadUsage
	}
	j := newJob(stdin, stdout, stderr)
	err := await(ctx, func() error { return j.dispatch(ctx, args) })
	j.progress.stop()
	j.outputs.Discard()

	code, message := verdict(ctx, err)
	if message != "" {
		_, _ = fmt.Fprintln(stderr, "gcv:", report.Printable(message)) // nor here
	}
	return code
}

// gracePeriod is how long interrupted work has to return. Work that waits on a
// pipe never does.
const gracePeriod = 200 * time.Millisecond

// await returns the error of work, but abandons it soon after ctx ends.
func await(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(gracePeriod):
		return ctx.Err()
	}
}

// verdict returns the exit code for a command's error, and the message if there is one.
func verdict(ctx context.Context, err error) (code int, message string) {
	_, isBadUsage := errors.AsType[flags.UsageError](err)
	switch {
	case err == nil:
		return 0, ""
	case ctx.Err() != nil:
		return exitInterrupted, "interrupted"
	case errors.Is(err, gcv.ErrNotConverged):
		return exitNotConverged, "" // the result's warning has said so
	case isBadUsage, errors.Is(err, gcv.ErrSettings):
		return exitBadUsage, err.Error()
	}
	return exitBadData, err.Error()
}
