package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
)

// series sets gcv smooth beside R's smooth.spline, and beside itself.
func (b *bench) series() {
	n := b.scaledLength(seriesLength)
	b.withEachInstructionSet(func(name string) {
		rivalTable(fmt.Sprintf("With %s. Our time is the whole process; R's leaves out its start. "+
			"R has the plain file for every row.", name), "smooth.spline")
		theirs := b.peer("series.R", b.seriesFile(n)).of("smooth.spline")
		rivalRow(b.smooth(command, n), theirs, 0.25)
		ragged := count(n) + " points with uneven x, weights and gaps"
		rivalRow(b.smoothFile(command, b.raggedFile(n), ragged, "-x", "x", "-w", "w"), theirs, 0.25)
		rivalRow(b.smooth(command, n, "--spline"), theirs, 0.5)
		rivalRow(b.smooth(command, n, "--criterion", "loo"), theirs, 0.5)

		other := b.scaledLength(193_939)
		rivalRow(b.smooth(command, other), b.peer("series.R", b.seriesFile(other)).of("smooth.spline"), 0.25)
	})

	rivalTable("Estimating the noise's correlation.", "Without")
	rivalRow(b.smooth(command, n, "--ar1", "auto"), b.smooth(command, n).seconds, 10)
	correlated := b.columnFile(fmt.Sprintf("correlated-%d.csv", n), synthetic.CorrelatedSeries(n, 0.6))
	estimated := b.smoothFile(command, correlated, count(n)+" points with a correlation of 0.6", "--ar1", "auto")
	rivalRow(estimated, b.smoothFile(command, correlated, "").seconds, 10)

	rivalTable("Ten times the points.", count(n)+" points")
	for _, flags := range [][]string{nil, {"--spline"}, {"--criterion", "loo"}, {"--ar1", "auto"}} {
		rivalRow(b.smooth(command, 10*n, flags...), b.smooth(command, n, flags...).seconds, 12)
	}
}

func (b *bench) smoothFile(p program, path, data string, flags ...string) outcome {
	shown := strings.Join(slices.Concat([]string{"gcv smooth"}, flags), " ")
	return b.whole(p, fmt.Sprintf("`%s`, %s", shown, data), 3, slices.Concat([]string{"smooth", path}, flags)...)
}

// raggedFile is the series with x off the grid, weights from 0.5 to 2, and one y in thirty missing.
func (b *bench) raggedFile(n int) string {
	return b.text(fmt.Sprintf("ragged-%d.csv", n), func(put func([]byte)) {
		random := rand.New(rand.NewPCG(3, 4))
		line := []byte("x,w,y")
		put(line)
		var step float64
		for y := range synthetic.Series(n) {
			step++
			line = fmt.Appendf(line[:0], "%.3f,%.2f,", step+0.9*random.Float64(), 0.5+1.5*random.Float64())
			if random.IntN(30) > 0 {
				line = appendNumber(line, y)
			}
			put(line)
		}
	})
}
