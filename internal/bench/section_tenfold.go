package main

import (
	"math"

	"github.com/gcvselect/gcvselect/linsys"
)

// tenfold shows how time and memory grow with the data.
func (b *bench) tenfold() {
	table("The memory of `gcv.Ridge` includes X itself, and what repeated runs leave to the garbage collector.",
		"Work", "Time", "Memory", "Time over a tenth's", "Memory over a tenth's")
	pair := func(small, large outcome) {
		row(large.work, seconds(large.seconds), size(large.bytes),
			figure(large.seconds/small.seconds), figure(large.bytes/small.bytes))
	}

	for _, small := range b.scaledAll(mainShapes) {
		large := small.tenfold()
		if b.holds("ridge at "+large.String(), 2*large.bytes()) {
			pair(b.ridge(probe, small, linsys.SolverAuto), b.ridge(probe, large, linsys.SolverAuto))
		}
	}

	s := b.scaled(csvShape)
	pair(b.fitCSV(command, s), b.fitCSV(command, s.tenfold()))

	side := b.scaledSide(gridSide)
	largeSide := int(float64(side) * math.Sqrt(10))
	if b.holdsGrid(largeSide) {
		pair(b.fitGrid(command, side), b.fitGrid(command, largeSide))
	}

	n := b.scaledLength(seriesLength)
	pair(b.smooth(command, n), b.smooth(command, 10*n))

	groups := b.scaled(groupsShape).inThirds()
	pair(b.fitGroups(command, groups), b.fitGroups(command, groups.tenfold()))
}
