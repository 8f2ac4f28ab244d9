package main

// kernel sets the Gram kernel beside the processor's peak, and beside gonum.
func (b *bench) kernel() {
	table("XᵀX, or XXᵀ of a wide X, on all cores and with the packing, counting the operations of one triangle. "+
		"The peak is a loop of nothing but multiply–adds. gonum's time is that of the faster of its two products.",
		"X", "GFLOP/s", "Peak", "Share", "gonum's time over ours")
	b.withEachInstructionSet(func(name string) {
		for _, s := range b.scaledAll(mainShapes) {
			r := b.ours(probe, 1, append(s.flags(), "-work=kernel", "-runs=7")...)
			rate := r.of("rate")
			peak := r.of("peak")
			row(s.String()+", "+name, figure(rate/1e9), figure(peak/1e9), withUnit(100*rate/peak, "%"), figure(rate/r.of("gonum")))
		}
	})
}
