package main

// series sets gcv smooth beside R's smooth.spline, and beside itself on a tenth of the points.
func (b *bench) series() {
	rivalTable("The same file for both. Our time is the whole process; R's leaves out its start.", "smooth.spline")
	for _, n := range []int{seriesLength, 193_939} {
		n = b.scaledLength(n)
		ours := b.smooth(command, n)
		theirs := b.peer("series.R", b.seriesFile(n))
		rivalRow(ours, theirs.of("smooth.spline"), 0.5)
	}

	n := b.scaledLength(seriesLength)
	rivalTable("Ten times the points.", count(n)+" points")
	rivalRow(b.smooth(command, 10*n), b.smooth(command, n).seconds, 12)
}
