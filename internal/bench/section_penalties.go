package main

// penalties sets the search for three λ beside mgcv's magic.
func (b *bench) penalties() {
	rivalTable("A ridge penalty on each third of the columns, of the same file. "+
		"Ours is the whole process; mgcv's leaves out reading.", "magic")
	for _, s := range []shape{groupsShape, {5_101, 291}} {
		s = b.scaled(s).inThirds()
		ours := b.fitGroups(command, s)
		theirs := b.peer("magic.R", b.regressionFile(s))
		rivalRow(ours, theirs.of("magic"), 1)
		if ours.score > 0 && theirs != nil {
			b.note("At %v our score is %.9g, and magic's %.9g.", s, ours.score, theirs.of("score"))
		}
	}
}
