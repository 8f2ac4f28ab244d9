package main

import (
	"fmt"
	"path/filepath"
)

// standardErrors sets a fit with --se beside the plain one.
func (b *bench) standardErrors() {
	rivalTable("The whole command, with `--se` and without.", "Without")
	s := b.scaled(csvShape)
	with := b.whole(command, fmt.Sprintf("`gcv fit --se`, %v CSV", s), 3, "fit", b.regressionFile(s), "--se")
	rivalRow(with, b.fitCSV(command, s).seconds, 1.5)

	grid := b.scaled(shape{gridSide, gridSide})
	plain := b.whole(command, "", 3, b.gridArgs(grid)...)
	args := append(b.gridArgs(grid), "--se", "--fitted", filepath.Join(b.dir, "fitted.csv"))
	rivalRow(b.whole(command, fmt.Sprintf("`gcv fit --se --fitted`, %v grid", grid), 3, args...), plain.seconds, 1.5)
}
