package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/gcvselect/gcvselect/linsys"
)

type shape struct{ n, p int }

func (s shape) String() string { return count(s.n) + "×" + count(s.p) }

// The round sizes are those of the targets. Those near them show that nothing is tuned to a round number.
var (
	roundShapes = []shape{{100_000, 100}, {20_000, 500}, {5_000, 1_000}, {500, 20_000}}
	nearShapes  = []shape{{97_003, 103}, {21_011, 487}, {4_871, 1_031}, {509, 19_441}}
)

const (
	gridSide     = 200
	seriesLength = 200_000
)

var csvShape, groupsShape = roundShapes[0], shape{5_000, 300}

// scaled returns s with scale times the entries, in about the same proportions.
func (b *bench) scaled(s shape) shape { return shape{b.scaledSide(s.n), b.scaledSide(s.p)} }

func (b *bench) scaledSide(side int) int { return max(15, int(float64(side)*math.Sqrt(b.scale))) }
func (b *bench) scaledLength(n int) int  { return max(500, int(float64(n)*b.scale)) }

// tenfold returns s with its longer side ten times as long.
func (s shape) tenfold() shape {
	if s.n < s.p {
		return shape{s.n, 10 * s.p}
	}
	return shape{10 * s.n, s.p}
}

// An outcome is what one work of ours took, and the score that it reached.
type outcome struct {
	work                  string
	seconds, bytes, score float64
}

// Each work is the best of as many runs as its peer takes.

func (b *bench) ridge(p program, s shape, solver linsys.Solver) outcome {
	runs := 7
	if solver == linsys.SolverSVD || p == pureProbe {
		runs = 2
	}
	r := b.ours(p, 1, append(s.flags(), "-work=ridge", "-solver="+string(solver), "-runs="+strconv.Itoa(runs))...)
	return outcome{work: fmt.Sprintf("`gcv.Ridge`, %v", s), seconds: r.of("seconds"), bytes: r.of(peakBytes)}
}

func (s shape) flags() []string {
	return []string{"-n=" + strconv.Itoa(s.n), "-p=" + strconv.Itoa(s.p)}
}

// whole times the command from its start to its exit.
func (b *bench) whole(p program, work string, runs int, args ...string) outcome {
	r := b.ours(p, runs, append(args, "--json")...)
	return outcome{work, r.of(wallSeconds), r.of(peakBytes), r.of("score")}
}

func (b *bench) fitCSV(p program, s shape) outcome {
	return b.whole(p, fmt.Sprintf("`gcv fit`, %v CSV", s), 3, "fit", b.regressionFile(s))
}

func (b *bench) fitGrid(p program, side int) outcome {
	x, y, operator := b.gridFiles(side)
	return b.whole(p, fmt.Sprintf("`gcv fit`, %v grid", shape{side, side}), 1,
		"fit", x, y, "--no-intercept", "--penalty", "operator:"+operator, "--edf", "exact")
}

func (b *bench) smooth(p program, n int) outcome {
	return b.whole(p, fmt.Sprintf("`gcv smooth`, %s points", count(n)), 3, "smooth", b.seriesFile(n))
}

// inThirds returns s with a number of columns that three groups can share.
func (s shape) inThirds() shape { return shape{s.n, s.p / 3 * 3} }

func (b *bench) fitGroups(p program, s shape) outcome {
	args := []string{"fit", b.regressionFile(s)}
	for k := range 3 {
		args = append(args, "--penalty", fmt.Sprintf("ridge:%d-%d", k*s.p/3+1, (k+1)*s.p/3))
	}
	return b.whole(p, fmt.Sprintf("`gcv fit`, three penalties, %v", s), 3, args...)
}
