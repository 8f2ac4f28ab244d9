package main

import (
	"fmt"
	"strconv"

	"github.com/gcvselect/gcvselect/linsys"
)

// Each work is the best of as many runs as its peer takes.

// An outcome is what one work of ours took, and the score that it reached.
type outcome struct {
	work    string // describes it, for a table's first column
	seconds float64
	bytes   float64 // the peak of resident memory
	score   float64
}

// ridge times gcv.Ridge on data in memory.
func (b *bench) ridge(p program, s shape, solver linsys.Solver) outcome {
	runs := 7
	if solver == linsys.SolverSVD || p == pureProbe {
		runs = 2
	}
	args := append(s.flags(), "-work=ridge", "-solver="+string(solver), "-runs="+strconv.Itoa(runs))
	r := b.ours(p, 1, args...)
	return outcome{work: fmt.Sprintf("`gcv.Ridge`, %v", s), seconds: r.of("seconds"), bytes: r.of(peakBytes)}
}

// whole times the command from its start to its exit.
func (b *bench) whole(p program, work string, runs int, args ...string) outcome {
	r := b.ours(p, runs, append(args, "--json")...)
	return outcome{work: work, seconds: r.of(wallSeconds), bytes: r.of(peakBytes), score: r.of("score")}
}

func (b *bench) fitCSV(p program, s shape) outcome {
	return b.whole(p, fmt.Sprintf("`gcv fit`, %v CSV", s), 3, "fit", b.regressionFile(s))
}

func (b *bench) fitGrid(p program, side int) outcome {
	s := shape{side, side}
	return b.whole(p, fmt.Sprintf("`gcv fit`, %v grid", s), 1, b.gridArgs(s)...)
}

// gridArgs is the command that fits a surface on a grid, with exact traces.
func (b *bench) gridArgs(s shape) []string {
	x, y, operator := b.gridFiles(s)
	return []string{"fit", x, y, "--no-intercept", "--penalty", "operator:" + operator, "--solver", "sparse"}
}

func (b *bench) smooth(p program, n int, flags ...string) outcome {
	return b.smoothFile(p, b.seriesFile(n), count(n)+" points", flags...)
}

// fitGroups puts a ridge penalty on each third of the columns.
func (b *bench) fitGroups(p program, s shape) outcome {
	args := []string{"fit", b.regressionFile(s)}
	for k := range 3 {
		args = append(args, "--penalty", fmt.Sprintf("ridge:%d-%d", k*s.p/3+1, (k+1)*s.p/3))
	}
	return b.whole(p, fmt.Sprintf("`gcv fit`, three penalties, %v", s), 3, args...)
}
