package main

import (
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/linsys"
)

// The sections that set our time beside a peer's.

func rivalTable(text, peer string) { table(text, "Work", "Ours", peer, "Ratio", "Target") }

func rivalRow(ours outcome, theirs, target float64) {
	row(ours.work, seconds(ours.seconds), seconds(theirs), figure(ours.seconds/theirs), verdict(ours.seconds/theirs, target, figure))
}

// python runs dense.py, with RidgeCV too if s is tall.
func (b *bench) python(s shape) readings {
	args := []string{strconv.Itoa(s.n), strconv.Itoa(s.p)}
	if s.n > s.p {
		args = append(args, "--all")
	}
	return b.peer("dense.py", args...)
}

// shapes returns the round and the near shapes, scaled, and the tall ones among them.
func (b *bench) shapes() (all, tall []shape) {
	for _, s := range slices.Concat(roundShapes, nearShapes) {
		if all = append(all, b.scaled(s)); s.n > s.p {
			tall = append(tall, b.scaled(s))
		}
	}
	return all, tall
}

func (b *bench) dense() {
	all, tall := b.shapes()
	rivalTable("`dense.py` draws its own data, from the same distribution. Its numpy route is one BLAS product and one eigendecomposition.", "numpy")
	for _, s := range all {
		rivalRow(b.ridge(probe, s, linsys.SolverAuto), b.python(s).of("numpy"), 1)
	}
	rivalTable("The tall shapes again, beside scikit-learn.", "RidgeCV")
	for _, s := range tall {
		rivalRow(b.ridge(probe, s, linsys.SolverAuto), b.python(s).of("ridgecv"), 0.1)
	}
}

func (b *bench) svd() {
	_, tall := b.shapes()
	rivalTable("The route that ill-scaled data takes, beside scikit-learn.", "RidgeCV")
	for _, s := range tall {
		rivalRow(b.ridge(probe, s, linsys.SolverSVD), b.python(s).of("ridgecv"), 1)
	}
}

func (b *bench) csv() {
	rivalTable("The same file for both. Our time is the whole process; R's leaves out its start.", "fread and BLAS")
	for _, s := range []shape{b.scaled(csvShape), b.scaled(nearShapes[0])} {
		rivalRow(b.fitCSV(command, s), b.peer("csv.R", b.regressionFile(s)).of("fread"), 0.5)
	}
}

func (b *bench) grid() {
	rivalTable("X = I, with second differences down and across. Ours is the whole process, with exact traces. "+
		"R's leaves out reading, and estimates the traces from 100 probes at 12 values of λ.", "CHOLMOD")
	for _, side := range []int{b.scaledSide(gridSide), b.scaledSide(211)} {
		x, y, operator := b.gridFiles(side)
		rivalRow(b.fitGrid(command, side), b.peer("sparse.R", x, y, operator).of("cholmod"), 1)
	}
}

func (b *bench) series() {
	n := b.scaledLength(seriesLength)
	rivalTable("The same file for both. Our time is the whole process; R's leaves out its start.", "smooth.spline")
	for _, n := range []int{n, b.scaledLength(193_939)} {
		rivalRow(b.smooth(command, n), b.peer("series.R", b.seriesFile(n)).of("smooth.spline"), 0.5)
	}
	rivalTable("Ten times the points.", count(n)+" points")
	rivalRow(b.smooth(command, 10*n), b.smooth(command, n).seconds, 12)
}

func (b *bench) penalties() {
	rivalTable("A ridge penalty on each third of the columns, of the same file. Ours is the whole process; mgcv's leaves out reading.", "magic")
	for _, s := range []shape{b.scaled(groupsShape).inThirds(), b.scaled(shape{5_101, 291}).inThirds()} {
		ours, theirs := b.fitGroups(command, s), b.peer("magic.R", b.regressionFile(s))
		if rivalRow(ours, theirs.of("magic"), 1); ours.score > 0 && theirs != nil {
			b.note("At %v our score is %.9g, and magic's %.9g.", s, ours.score, theirs.of("score"))
		}
	}
}
