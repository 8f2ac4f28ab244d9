package main

// kernel sets the Gram kernel beside the processor's peak.
func (b *bench) kernel() {
	table("XᵀX on all cores, packing included, counting the n·p·(p+1) operations of one triangle. "+
		"The peak is a loop of nothing but multiply–adds.", "X", "GFLOP/s", "Peak", "Share")
	_, tall := b.shapes()
	for _, s := range tall {
		r := b.ours(probe, 1, append(s.flags(), "-work=kernel", "-runs=7")...)
		rate := r.of("rate")
		peak := r.of("peak")
		row(s.String(), figure(rate/1e9), figure(peak/1e9), withUnit(100*rate/peak, "%"))
	}
}
