package main

// grid sets the sparse solver beside CHOLMOD.
func (b *bench) grid() {
	rivalTable("X = I, with second differences down and across. Ours is the whole process, with exact traces. "+
		"R's leaves out reading, and estimates the traces from 100 probes at 12 values of λ.", "CHOLMOD")
	for _, side := range []int{gridSide, 211} {
		side = b.scaledSide(side)
		x, y, operator := b.gridFiles(side)
		ours := b.fitGrid(command, side)
		theirs := b.peer("sparse.R", x, y, operator)
		rivalRow(ours, theirs.of("cholmod"), 1)
	}
}
