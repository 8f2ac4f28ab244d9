// Probe times one call of the library, for the benchmark, and prints a JSON
// object of numbers as the peers do. It is a process of its own so that its peak
// memory can be read, and so that it can be built with other tags.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/gcvselect/gcvselect/linsys"
)

type readings map[string]float64

// A request is what the flags ask of a work.
type request struct {
	n, p   int
	solver linsys.Solver
	runs   int
}

// works holds what can be timed, by the name that -work gives. A new one is a
// file and a line here.
var works = map[string]func(context.Context, request) (readings, error){
	"ridge":         ridge,
	"responses":     responses,
	"kernel":        gram,
	"newton-dense":  newtonsOnRegression,
	"newton-series": newtonsOnSeries,
	"newton-grid":   newtonsOnGrid,
}

func main() {
	var req request
	name := flag.String("work", "", "one of "+strings.Join(slices.Sorted(maps.Keys(works)), ", "))
	solver := flag.String("solver", "auto", "the solver")
	flag.IntVar(&req.n, "n", 0, "rows, points, or the grid's side")
	flag.IntVar(&req.p, "p", 0, "columns")
	flag.IntVar(&req.runs, "runs", 1, "how many runs to take the best of")
	flag.Parse()
	req.solver = linsys.Solver(*solver)

	if err := run(*name, req); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(name string, req request) error {
	work, ok := works[name]
	if !ok {
		return fmt.Errorf("unknown work %q", name)
	}
	r, err := work(context.Background(), req)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(r)
}

// fastest returns the seconds of the fastest of so many calls.
func fastest(runs int, call func()) float64 {
	best := math.Inf(1)
	for range runs {
		start := time.Now()
		call()
		best = min(best, time.Since(start).Seconds())
	}
	return best
}
