package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/linsys"
)

// The sections that have no peer.

// gridBytes is the memory that a 500×500 grid may take.
const gridBytes = 4 << 30

// holds reports whether the machine has the bytes that the work may need, and notes if not.
func (b *bench) holds(work string, bytes float64) bool {
	if bytes > float64(memory.Limit(0)) {
		b.note("Left out: %s, which may need %s.", work, size(bytes))
		return false
	}
	return true
}

func (b *bench) holdsGrid(side int) bool {
	return b.holds(fmt.Sprintf("the %v grid", shape{side, side}), gridBytes*float64(side*side)/(500*500))
}

func (b *bench) memory() {
	table("The most that the process had resident.", "Work", "Time", "Memory", "Target")
	s := shape{b.scaledLength(100_000), 20}
	small, large := b.fitCSV(command, s), b.fitCSV(command, s.tenfold())
	row(small.work, seconds(small.seconds), size(small.bytes), "")
	row(large.work, seconds(large.seconds), size(large.bytes)+", "+figure(large.bytes/small.bytes)+"× the above",
		verdict(large.bytes/small.bytes, 1.5, figure))
	if side := b.scaledSide(500); b.holdsGrid(side) {
		grid := b.fitGrid(command, side)
		row(grid.work, seconds(grid.seconds), size(grid.bytes), verdict(grid.bytes, gridBytes, size))
	}
}

func (b *bench) kernel() {
	table("XᵀX on all cores, packing included, counting the n·p·(p+1) operations of one triangle. "+
		"The peak is a loop of nothing but multiply–adds.", "X", "GFLOP/s", "Peak", "Share")
	_, tall := b.shapes()
	for _, s := range tall {
		r := b.ours(probe, 1, append(s.flags(), "-work=kernel", "-runs=7")...)
		row(s.String(), figure(r.of("rate")/1e9), figure(r.of("peak")/1e9), withUnit(100*r.of("rate")/r.of("peak"), "%"))
	}
}

func (b *bench) purego() {
	table("Built with `-tags purego`: the Go code that processors other than amd64 run.", "Work", "Assembly", "Pure Go", "Ratio")
	pair := func(tuned, pure outcome) {
		row(tuned.work, seconds(tuned.seconds), seconds(pure.seconds), figure(pure.seconds/tuned.seconds))
	}
	for _, s := range roundShapes {
		pair(b.ridge(probe, b.scaled(s), linsys.SolverAuto), b.ridge(pureProbe, b.scaled(s), linsys.SolverAuto))
	}
	s, side, n := b.scaled(csvShape), b.scaledSide(gridSide), b.scaledLength(seriesLength)
	pair(b.fitCSV(command, s), b.fitCSV(pureCommand, s))
	pair(b.fitGrid(command, side), b.fitGrid(pureCommand, side))
	pair(b.smooth(command, n), b.smooth(pureCommand, n))
}

func (b *bench) tenfold() {
	table("The memory of `gcv.Ridge` includes X itself, and what repeated runs leave to the garbage collector.", "Work", "Time", "Memory", "Time over a tenth's", "Memory over a tenth's")
	pair := func(small, large outcome) {
		row(large.work, seconds(large.seconds), size(large.bytes), figure(large.seconds/small.seconds), figure(large.bytes/small.bytes))
	}
	for _, s := range roundShapes {
		s = b.scaled(s)
		if large := s.tenfold(); b.holds("ridge at "+large.String(), 2*8*float64(large.n)*float64(large.p)) {
			pair(b.ridge(probe, s, linsys.SolverAuto), b.ridge(probe, large, linsys.SolverAuto))
		}
	}
	s, groups, side, n := b.scaled(csvShape), b.scaled(groupsShape).inThirds(), b.scaledSide(gridSide), b.scaledLength(seriesLength)
	pair(b.fitCSV(command, s), b.fitCSV(command, s.tenfold()))
	if large := int(float64(side) * math.Sqrt(10)); b.holdsGrid(large) {
		pair(b.fitGrid(command, side), b.fitGrid(command, large))
	}
	pair(b.smooth(command, n), b.smooth(command, 10*n))
	pair(b.fitGroups(command, groups), b.fitGroups(command, groups.tenfold()))
}

func (b *bench) newton() {
	table("From the same start to the same precision. Each cell has evaluations, factorisations and time. "+
		"The shared work is the reduction and the grid of λ.", "Problem", "Shared", "`newton`", "`fd-newton`", "Exact over differences")
	line := func(name string, args ...string) {
		r := b.ours(probe, 1, args...)
		cell := func(part string) string {
			return figure(r.of(part+" evaluations")) + ", " + figure(r.of(part+" factorisations")) + ", " + seconds(r.of(part+" seconds"))
		}
		row(name, cell("shared"), cell("newton"), cell("fd-newton"), figure(r.of("newton seconds")/r.of("fd-newton seconds")))
	}
	s, n := b.scaled(roundShapes[1]), b.scaledLength(seriesLength)
	line("dense, "+s.String(), append(s.flags(), "-work=newton-dense")...)
	line("series, "+count(n)+" points", "-work=newton-series", "-n="+strconv.Itoa(n))
	for _, side := range []int{50, 100, gridSide} {
		side = b.scaledSide(side)
		line("mesh, "+shape{side, side}.String(), "-work=newton-grid", "-n="+strconv.Itoa(side))
	}
}
