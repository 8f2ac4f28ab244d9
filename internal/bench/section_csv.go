package main

// csv sets the command, on a CSV, beside R's fread and BLAS.
func (b *bench) csv() {
	rivalTable("The same file for both. Our time is the whole process; R's leaves out its start.", "fread and BLAS")
	for _, s := range []shape{csvShape, {97_003, 103}} {
		s = b.scaled(s)
		ours := b.fitCSV(command, s)
		theirs := b.peer("csv.R", b.regressionFile(s))
		rivalRow(ours, theirs.of("fread"), 0.5)
	}
}
