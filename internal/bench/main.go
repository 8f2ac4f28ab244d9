// Bench measures this module beside the programs in peers/, and prints the
// tables as Markdown. Run it within the module, on an idle machine:
//
//	go run ./internal/bench [-scale 0.05] [SECTION...]
//
// It exits with 1 if any of the module's own work failed. A missed target and a
// missing peer are only reported.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
)

type section struct {
	name, title string
	measure     func(*bench)
}

var sections = []section{
	{"dense", "Ridge in memory", (*bench).dense},
	{"svd", "The svd solver", (*bench).svd},
	{"csv", "From a CSV", (*bench).csv},
	{"grid", "A surface on a grid", (*bench).grid},
	{"series", "A long series", (*bench).series},
	{"penalties", "Three penalties", (*bench).penalties},
	{"memory", "Peak memory", (*bench).memory},
	{"kernel", "The Gram kernel", (*bench).kernel},
	{"purego", "Without assembly", (*bench).purego},
	{"tenfold", "At ten times the size", (*bench).tenfold},
	{"newton", "Exact against finite-difference Newton", (*bench).newton},
}

func main() {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	scale := flag.Float64("scale", 1, "multiply the size of every problem by this")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: bench [-scale S] [SECTION...]\nsections: %s\n", strings.Join(names, " "))
		flag.PrintDefaults()
	}
	flag.Parse()
	unknown := func(name string) bool { return !slices.Contains(names, name) }
	if slices.ContainsFunc(flag.Args(), unknown) || !(*scale > 0 && *scale <= 100) {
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
	ctx       context.Context
	scale     float64
	root, dir string // of the module, and of the temporary files
	made      map[string]bool
	readings  map[string]readings // by command line, so that nothing is measured twice
	notes     []string            // to print under the current section
	failed    bool
}

func run(names []string, scale float64) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	b := &bench{ctx: ctx, scale: scale, made: map[string]bool{}, readings: map[string]readings{}}
	if b.root, err = moduleRoot(ctx); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "gcv-bench-"); err != nil {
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
		if s.measure(b); ctx.Err() != nil {
			return ctx.Err()
		}
		for _, note := range b.notes {
			fmt.Printf("\n%s\n", note)
		}
		b.notes = nil
	}
	if b.failed {
		return errors.New("some work failed: see the notes under the tables")
	}
	return nil
}

func (b *bench) note(format string, values ...any) {
	if note := fmt.Sprintf(format, values...); !slices.Contains(b.notes, note) {
		b.notes = append(b.notes, note)
	}
}

func (b *bench) fail(what string, err error) {
	b.failed = true
	b.note("**Failed:** %s: %v", what, err)
}
