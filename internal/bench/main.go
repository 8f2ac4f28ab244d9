package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// largestScale keeps a mistyped -scale from filling the disk.
const largestScale = 100

func main() {
	names := sectionNames()
	scale := flag.Float64("scale", 1, "multiply the size of every problem by this")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: bench [-scale S] [SECTION...]\nsections: %s\n", strings.Join(names, " "))
		flag.PrintDefaults()
	}
	flag.Parse()

	unknown := func(name string) bool { return !slices.Contains(names, name) }
	validScale := *scale > 0 && *scale <= largestScale
	if slices.ContainsFunc(flag.Args(), unknown) || !validScale {
		flag.Usage()
		os.Exit(2)
	}
	if flag.NArg() > 0 {
		names = flag.Args()
	}
	if err := run(names, *scale); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// A bench holds what the sections share. A failure is recorded, and the
// readings that it leaves out show as gaps in the tables.
type bench struct {
	ctx      context.Context
	scale    float64
	root     string              // the module's folder
	dir      string              // the folder of temporary files
	made     map[string]bool     // the temporary files so far, by name
	readings map[string]readings // the best so far, by command line
	current  map[string]bool     // the command lines that need no measuring in this round
	env      []string            // is added to the environment of what is measured
	notes    []string            // to print under the current section
	failed   bool
}

// run measures the named sections.
func run(names []string, scale float64) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	b := &bench{ctx: ctx, scale: scale, made: map[string]bool{}, readings: map[string]readings{}, current: map[string]bool{}}
	b.root, err = moduleRoot(ctx)
	if err != nil {
		return err
	}
	b.dir, err = os.MkdirTemp("", "gcv-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()

	fmt.Println(hardware())
	if scale != 1 {
		fmt.Printf("\nSizes are scaled by %g, so the targets do not apply.\n", scale)
	}
	for _, s := range sections {
		if !slices.Contains(names, s.name) {
			continue
		}
		fmt.Printf("\n### %s\n", s.title)
		b.measureSection(s)
		if err := ctx.Err(); err != nil {
			return err
		}
		b.printNotes()
	}
	if b.failed {
		return errors.New("some work failed: see the notes under the tables")
	}
	return nil
}

// measureSection prints only the last round, which has the best readings of all.
func (b *bench) measureSection(s section) {
	tables = io.Discard
	for range s.rounds - 1 {
		s.measure(b)
		clear(b.current)
	}
	tables = os.Stdout
	s.measure(b)
}

// note adds a paragraph under the current section, unless it is there already.
func (b *bench) note(format string, values ...any) {
	note := fmt.Sprintf(format, values...)
	if !slices.Contains(b.notes, note) {
		b.notes = append(b.notes, note)
	}
}

func (b *bench) printNotes() {
	for _, note := range b.notes {
		fmt.Printf("\n%s\n", note)
	}
	b.notes = nil
}

// fail records that some of our own work failed.
func (b *bench) fail(what string, err error) {
	b.failed = true
	b.note("**Failed:** %s: %v", what, err)
}
