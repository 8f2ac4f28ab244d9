package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/design"
)

// The tests of this file start no runner.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shards returns a table whole, and in parts that differ in their separators, the
// order of their columns, their levels and their offsets. One has a header alone.
func shards() (whole string, parts []string) {
	rng := rand.New(rand.NewPCG(1, 6))
	whole = "a,site,b,y\n"
	for k, rows := range []int{40, 2, 0, 25, 60} {
		part := []string{"a,site,b,y\n", "y;b;site;a\n"}[k%2]
		for range rows {
			a := 1000 + float64(k) + rng.NormFloat64()
			b := rng.NormFloat64()
			site := k/2 + rng.IntN(2)
			y := 0.3*a - 0.2*b + 0.4*float64(site) + 2*rng.NormFloat64()
			row := fmt.Sprintf("%g,\"at\n%c\",%g,%g\n", a, 'p'+site, b, y)
			whole += row
			if k%2 == 1 {
				row = fmt.Sprintf("%g;%g;\"at\n%c\";%g\n", y, b, 'p'+site, a)
			}
			part += row
		}
		parts = append(parts, part)
	}
	return whole, parts
}

// onDisk writes the shards, and returns the file of the whole and the folder of the parts.
func onDisk(t *testing.T) (wholePath, folder string) {
	whole, parts := shards()
	wholePath = filepath.Join(t.TempDir(), "whole.csv")
	must(t, os.WriteFile(wholePath, []byte(whole), 0o600))
	folder = t.TempDir()
	for k, part := range parts {
		must(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("part-%d.csv", k)), []byte(part), 0o600))
	}
	return wholePath, folder
}

// checkFitsLike checks that two DATA give one fit.
func checkFitsLike(t *testing.T, data, rows string) {
	t.Helper()
	fit := func(data string) *gcv.Result {
		var files design.Files
		defer files.Close()
		_, err := fetch(t.Context(), &files, data)
		must(t, err)
		regression, err := design.OpenRegression(t.Context(), &files, design.Spec{Data: data})
		must(t, err)
		result, err := gcv.Fit(t.Context(), regression.Data, nil)
		must(t, err)
		return result
	}
	got, want := fit(data), fit(rows)
	if want.Status != gcv.Converged {
		t.Fatalf("the reference is %s, so its λ shows nothing", want.Status)
	}
	isClose := func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(b) }
	if got.N != want.N || !isClose(got.Lambda, want.Lambda) || !slices.EqualFunc(got.Coefficients, want.Coefficients, isClose) {
		t.Errorf("n = %d, λ = %v and β = %v, want %d, %v and %v", got.N, got.Lambda, got.Coefficients, want.N, want.Lambda, want.Coefficients)
	}
}

func jobOf(t *testing.T, args ...string) (*job, error) {
	options, err := flags.Parse(reduceCommand, args)
	must(t, err)
	var files design.Files
	defer files.Close()
	return newJob(t.Context(), &files, options)
}

// runSteps does a runner's work: it merges in a random order, through the coder.
func runSteps(t *testing.T, j *job, rng *rand.Rand) {
	t.Helper()
	coded := func(p partial) partial {
		data, err := encodePartial(p)
		must(t, err)
		p, err = decodePartial(data)
		must(t, err)
		return p
	}
	plan := coded(partial{summary: j.plan})
	waiting := []partial{{}, {}}
	for _, path := range j.paths {
		p, err := (&reduceFn{spec: j.spec, plan: plan}).ProcessElement(t.Context(), path)
		must(t, err)
		waiting = append(waiting, p)
	}
	for len(waiting) > 1 {
		rng.Shuffle(len(waiting), func(i, k int) { waiting[i], waiting[k] = waiting[k], waiting[i] })
		merged, err := new(mergeFn).MergeAccumulators(coded(waiting[0]), coded(waiting[1]))
		must(t, err)
		waiting = append(waiting[2:], merged)
	}
	must(t, (&writeFn{Path: j.output, Files: len(j.paths)}).ProcessElement(t.Context(), waiting[0]))
}

func TestCombinerAndCoder(t *testing.T) {
	whole, folder := onDisk(t)
	output := filepath.Join(t.TempDir(), "all.sum")
	j, err := jobOf(t, folder, "-o", output)
	must(t, err)
	rng := rand.New(rand.NewPCG(2, 3))
	for range 10 {
		runSteps(t, j, rng)
		checkFitsLike(t, output, whole)
	}
}

func TestBeamsFileSystems(t *testing.T) {
	whole, _ := onDisk(t)
	_, parts := shards()
	for k, part := range parts {
		memfs.Write(fmt.Sprintf("memfs://day/part-%d.csv", 5*k), []byte(part))
	}
	memfs.Write("memfs://day/_SUCCESS", nil)
	j, err := jobOf(t, "memfs://day", "-o", "memfs://all.sum")
	must(t, err)
	runSteps(t, j, rand.New(rand.NewPCG(2, 3)))
	checkFitsLike(t, "memfs://all.sum", whole)
}

func TestRefusalsBeforeThePipeline(t *testing.T) {
	whole, folder := onDisk(t)
	output := filepath.Join(t.TempDir(), "all.sum")
	link := filepath.Join(t.TempDir(), "link.csv")
	must(t, os.Link(whole, link))
	for want, args := range map[string][]string{
		"day-*.csv":             {filepath.Join(folder, "day-*.csv"), "-o", output},
		"memfs://none-*: no":    {"memfs://none-*", "-o", output},
		"whole.csv: is given":   {whole, whole, "-o", output},
		"link.csv: is the same": {whole, link, "-o", output},
		"is a stream":           {"-", "-o", output},
		"overwrite the input":   {whole, "-o", link},
		`no column "z"`:         {whole, "-y", "z", "-o", output},
	} {
		if _, err := jobOf(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want an error with %q", args, err, want)
		}
	}
}

func TestALostFileIsNoticed(t *testing.T) {
	err := (&writeFn{Files: 3}).ProcessElement(t.Context(), partial{files: 2})
	if got := cause(fmt.Errorf("job failed: %q", err)).Error(); got != "the runner merged 2 of the 3 files" {
		t.Errorf("got %q", got)
	}
}

func TestSplitArguments(t *testing.T) {
	ours, beams := splitArguments(flag.CommandLine, strings.Fields("runner --runner flink -y a --async --job_name=j -o f -- --runner"))
	if got := fmt.Sprint(ours, beams); got != "[runner -y a -o f -- --runner] [--runner flink --async --job_name=j]" {
		t.Errorf("got %s", got)
	}
	described := regexp.MustCompile(`(?m)^  (?:-(\w), )?--([a-z-]+)`).FindAllStringSubmatch(reduceCommand.Manual(true), -1)
	if len(described) == 0 {
		t.Error("the manual describes no flag")
	}
	for _, names := range described {
		if flag.Lookup(names[1]) != nil || flag.Lookup(names[2]) != nil {
			t.Errorf("Beam has a flag %s too", names[0])
		}
	}
}
