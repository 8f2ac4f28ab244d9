package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// The exit codes, which are gcv's.
const (
	exitBadData     = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

const usage = `gcv-beam: gcv reduce as an Apache Beam pipeline

Usage: gcv-beam DATA... -o FILE [flags]

It takes the arguments and flags that gcv help reduce describes, and Beam's own,
such as --runner. DATA and FILE are paths that every worker sees, or names such
as gs://bucket/part-*.csv.

The default runner, prism, works on this machine and listens on all its network
interfaces while it runs. On one machine, gcv reduce is faster.
`

func main() {
	ours, beams := splitArguments(flag.CommandLine, os.Args[1:])
	_ = flag.CommandLine.Parse(beams) // it exits on an error
	quietLocalRunner()
	beam.Init() // in a worker, this never returns

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, ours, os.Stdout, os.Stderr)
	interrupted := ctx.Err() != nil
	stop()
	if err == nil {
		return
	}
	code := exitBadData
	if _, ok := errors.AsType[flags.UsageError](err); ok {
		code = exitBadUsage
	}
	if interrupted {
		code = exitInterrupted
	}
	fmt.Fprintln(os.Stderr, "gcv-beam:", report.Printable(err.Error()))
	os.Exit(code)
}

// quietLocalRunner keeps its running commentary off the terminal. A cluster's says
// where the job can be watched, and stays.
func quietLocalRunner() {
	runner := flag.Lookup("runner").Value.String()
	isWorker := flag.Lookup("worker").Value.String() == "true"
	if !isWorker && (runner == "" || runner == "prism") {
		log.LogLevel = "warn"
	}
}

// splitArguments takes the flags that Beam has declared, with their values, out of args.
func splitArguments(declared *flag.FlagSet, args []string) (ours, beams []string) {
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			return append(ours, args[i:]...), beams
		}
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		found := declared.Lookup(name)
		if found == nil || !strings.HasPrefix(args[i], "-") {
			ours = append(ours, args[i])
			continue
		}
		beams = append(beams, args[i])
		if !hasValue && !isSwitch(found) && i+1 < len(args) {
			i++
			beams = append(beams, args[i])
		}
	}
	return ours, beams
}

func isSwitch(f *flag.Flag) bool {
	value, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && value.IsBoolFlag()
}

var reduceCommand = flags.Command{ID: flags.Reduce, Name: "reduce", Arguments: []string{"DATA..."}}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	options, err := flags.Parse(reduceCommand, args)
	if err != nil {
		return err
	}
	if options.Help {
		_, err := io.WriteString(stdout, usage)
		return err
	}
	if err := options.CheckReduce(); err != nil {
		return err
	}
	if err := reduce(ctx, options, stdout, stderr); err != nil {
		return options.Reworded(err)
	}
	return nil
}

func reduce(ctx context.Context, options *flags.Options, stdout, stderr io.Writer) error {
	var files design.Files
	defer files.Close()
	j, err := newJob(ctx, &files, options)
	if err != nil {
		return err
	}
	pipeline, err := j.pipeline()
	if err != nil {
		return err
	}
	if err := beamx.Run(ctx, pipeline); err != nil {
		return cause(err)
	}

	// The summary was written by a worker, so it is read back for the report.
	total, err := reduceFile(ctx, options.Spec, j.plan, j.output)
	if err != nil {
		return err
	}
	data, err := total.MarshalBinary()
	if err != nil {
		return err
	}
	r := report.NewReduction(total, len(j.paths), options.Output, len(data))
	if err := r.Text(stdout); err != nil {
		return err
	}
	return report.Warnings(stderr, options.Warnings(flags.Work{}, r.Account.Warnings))
}
