// Probe times one call of the library, for the benchmark, and prints a JSON
// object of numbers as the peers do. It is a process of its own so that its peak
// memory can be read, and so that it can be built with other tags.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/gcvselect/gcvselect/linsys"
)

type readings map[string]float64

func main() {
	work := flag.String("work", "", "ridge, kernel, newton-dense, newton-series or newton-grid")
	n := flag.Int("n", 0, "rows, points, or the grid's side")
	p := flag.Int("p", 0, "columns")
	solver := flag.String("solver", "auto", "the solver for ridge")
	runs := flag.Int("runs", 1, "how many runs to take the best of")
	flag.Parse()

	var r readings
	var err error
	switch ctx := context.Background(); *work {
	case "ridge":
		r, err = ridge(*n, *p, linsys.Solver(*solver), *runs)
	case "kernel":
		r = gram(*n, *p, *runs)
	case "newton-dense":
		r, err = newtons(ctx, regression(*n, *p), nil)
	case "newton-series":
		r, err = newtons(ctx, series(*n), nil)
	case "newton-grid":
		r, err = newtonsOnGrid(ctx, *n)
	default:
		err = fmt.Errorf("unknown work %q", *work)
	}
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(r)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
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
