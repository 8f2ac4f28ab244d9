package main

import "strconv"

// newton shows what exact derivatives save, on each kind of problem.
func (b *bench) newton() {
	table("From the same start to the same precision. Each cell has evaluations, factorisations and time. "+
		"The shared work is the reduction and the grid of λ.",
		"Problem", "Shared", "`newton`", "`fd-newton`", "Exact over differences")

	s := b.scaled(shape{20_000, 500})
	b.newtonRow("dense, "+s.String(), append(s.flags(), "-work=newton-dense")...)

	n := b.scaledLength(seriesLength)
	b.newtonRow("series, "+count(n)+" points", "-work=newton-series", "-n="+strconv.Itoa(n))

	for _, side := range []int{50, 100, gridSide} {
		side = b.scaledSide(side)
		b.newtonRow("mesh, "+shape{side, side}.String(), "-work=newton-grid", "-n="+strconv.Itoa(side))
	}
}

func (b *bench) newtonRow(name string, probeArgs ...string) {
	r := b.ours(probe, 1, probeArgs...)
	cell := func(part string) string {
		evaluations := figure(r.of(part + " evaluations"))
		factorisations := figure(r.of(part + " factorisations"))
		return evaluations + ", " + factorisations + ", " + seconds(r.of(part+" seconds"))
	}
	ratio := r.of("newton seconds") / r.of("fd-newton seconds")
	row(name, cell("shared"), cell("newton"), cell("fd-newton"), figure(ratio))
}
