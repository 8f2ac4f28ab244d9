package main

import "fmt"

// grid sets the sparse solver beside CHOLMOD.
func (b *bench) grid() {
	rivalTable("X = I, with second differences down and across. Ours is the whole process, with exact traces. "+
		"R's leaves out reading, and estimates the traces from 100 probes at 12 values of λ.", "CHOLMOD")
	b.withEachInstructionSet(func(name string) {
		for _, s := range b.scaledAll([]shape{{210, 190}, {160, 230}}) {
			ours := b.whole(command, fmt.Sprintf("`gcv fit`, %v grid, %s", s, name), 1, b.gridArgs(s)...)
			x, y, operator := b.gridFiles(s)
			rivalRow(ours, b.peer("sparse.R", x, y, operator).of("cholmod"), 0.35)
		}
	})
}
