package main

// memory shows that a CSV's rows take no memory, and what a large grid takes.
func (b *bench) memory() {
	table("The most that the process had resident.", "Work", "Time", "Memory", "Target")

	s := shape{b.scaledLength(100_000), 20}
	small := b.fitCSV(command, s)
	large := b.fitCSV(command, s.tenfold())
	growth := large.bytes / small.bytes
	row(small.work, seconds(small.seconds), size(small.bytes), "")
	row(large.work, seconds(large.seconds), size(large.bytes)+", "+figure(growth)+"× the above", verdict(growth, 1.5, figure))

	side := b.scaledSide(largeGridSide)
	if b.holdsGrid(side) {
		grid := b.fitGrid(command, side)
		row(grid.work, seconds(grid.seconds), size(grid.bytes), verdict(grid.bytes, gridBytes, size))
	}
}
