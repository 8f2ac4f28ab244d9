package main

import (
	"fmt"
	"strconv"

	"github.com/gcvselect/gcvselect/linsys"
)

// denseTarget is the most that our time should be, over numpy's.
const denseTarget = 0.75

// dense sets gcv.Ridge beside numpy.
func (b *bench) dense() {
	rivalTable("`dense.py` draws its own data, from the same distribution. Its numpy route is one BLAS product "+
		"and one eigendecomposition, and its BLAS is held to the same instructions as our kernel.", "numpy")
	b.withEachInstructionSet(func(name string) {
		for _, s := range b.scaledAll(mainShapes, extremeShapes) {
			ours := b.ridge(probe, s, linsys.SolverAuto)
			ours.work += ", " + name
			rivalRow(ours, b.densePeer(s).of("numpy"), denseTarget)
		}

		s := b.scaled(smallShape)
		r := b.ours(probe, 1, append(s.flags(), "-work=ridge", "-runs=500")...)
		ours := outcome{work: fmt.Sprintf("`gcv.Ridge`, %v, best of 500, %s", s, name), seconds: r.of("seconds")}
		rivalRow(ours, b.densePeer(s, "--many").of("numpy"), denseTarget)
	})
	b.note("A time is the best of 7, unless it says otherwise. Until Go's first garbage collection, " +
		"every fit touches new memory, which can take longer than a small problem's arithmetic.")

	table("The most that the process had resident, X included.", "Work", "Memory", "Over X", "Target")
	s := b.scaled(shape{400, 150_000})
	if b.holds("ridge at "+s.String(), 2*s.bytes()) {
		peak := b.ours(probe, 1, append(s.flags(), "-work=ridge")...).of(peakBytes)
		row(fmt.Sprintf("`gcv.Ridge`, %v", s), size(peak), figure(peak/s.bytes()), verdict(peak/s.bytes(), 1.3, figure))
	}
}

// ridgeCV sets gcv.Ridge beside what most users of Python call.
func (b *bench) ridgeCV() {
	rivalTable("By default, and by the svd solver, which is the route that ill-scaled data takes.", "RidgeCV")
	for _, s := range b.scaledAll(tallShapes) {
		theirs := b.densePeer(s, "--all").of("ridgecv")
		rivalRow(b.ridge(probe, s, linsys.SolverAuto), theirs, 0.1)
		bySVD := b.ridge(probe, s, linsys.SolverSVD)
		bySVD.work += ", svd"
		rivalRow(bySVD, theirs, 1)
	}
}

func (b *bench) densePeer(s shape, flags ...string) readings {
	return b.peer("dense.py", append([]string{strconv.Itoa(s.n), strconv.Itoa(s.p)}, flags...)...)
}
