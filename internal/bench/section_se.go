package main

import "fmt"

// standardErrors sets a fit with --se beside the plain one.
func (b *bench) standardErrors() {
	rivalTable("The whole command, with `--se` and without.", "Without")
	s := b.scaled(csvShape)
	with := b.whole(command, fmt.Sprintf("`gcv fit --se`, %v CSV", s), 3, "fit", b.regressionFile(s), "--se")
	rivalRow(with, b.fitCSV(command, s).seconds, 1.5)
}
