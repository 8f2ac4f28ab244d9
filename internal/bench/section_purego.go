package main

import "github.com/gcvselect/gcvselect/linsys"

// purego shows what the assembly gains.
func (b *bench) purego() {
	table("Built with `-tags purego`: the Go code that processors other than amd64 and arm64 run.",
		"Work", "Assembly", "Pure Go", "Ratio")
	pair := func(tuned, pure outcome) {
		row(tuned.work, seconds(tuned.seconds), seconds(pure.seconds), figure(pure.seconds/tuned.seconds))
	}

	for _, s := range b.scaledAll(mainShapes) {
		pair(b.ridge(probe, s, linsys.SolverAuto), b.ridge(pureProbe, s, linsys.SolverAuto))
	}

	s := b.scaled(csvShape)
	pair(b.fitCSV(command, s), b.fitCSV(pureCommand, s))

	side := b.scaledSide(gridSide)
	pair(b.fitGrid(command, side), b.fitGrid(pureCommand, side))

	n := b.scaledLength(seriesLength)
	pair(b.smooth(command, n), b.smooth(pureCommand, n))
}
