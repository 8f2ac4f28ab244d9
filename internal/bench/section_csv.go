package main

import "fmt"

// csv sets the command, on a CSV, beside R's fread and BLAS, with the numbers
// in each of the formats that programs commonly write.
func (b *bench) csv() {
	const target = 0.35
	works := []struct {
		shape  shape
		format numberFormat
	}{
		{csvShape, sixDecimals},
		{csvShape, numberFormat{'g', 9}},
		{csvShape, numberFormat{'g', 17}},
		{csvShape, numberFormat{'e', 18}},
		{shape{97_003, 103}, sixDecimals},
	}
	rivalTable("The same file for both. Our time is the whole process; R's leaves out its start.", "fread and BLAS")
	for _, w := range works {
		s := b.scaled(w.shape)
		file := b.regressionFileAs(s, w.format)
		ours := b.whole(command, fmt.Sprintf("`gcv fit`, %v CSV as `%v`", s, w.format), 3, "fit", file)
		rivalRow(ours, b.peer("csv.R", file).of("fread"), target)
	}
}
