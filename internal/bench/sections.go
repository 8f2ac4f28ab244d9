package main

// A section prints one or more tables under a title.
type section struct {
	name    string // selects it on the command line
	title   string
	rounds  int // in each of which our work and the peer's take turns; the best times count
	measure func(*bench)
}

// closeRace is the rounds of a section whose ratios lie near their targets. The speed
// of a shared machine drifts by a third within seconds.
const closeRace = 3

// sections are measured and printed in this order.
var sections = []section{
	{"dense", "Ridge in memory", closeRace, (*bench).dense},
	{"ridgecv", "Beside scikit-learn", 1, (*bench).ridgeCV},
	{"csv", "From a CSV", closeRace, (*bench).csv},
	{"formats", "From Parquet and npy", closeRace, (*bench).formats},
	{"parts", "From a folder of parts", closeRace, (*bench).parts},
	{"se", "Standard errors", closeRace, (*bench).standardErrors},
	{"responses", "Many responses", closeRace, (*bench).responses},
	{"grid", "A surface on a grid", closeRace, (*bench).grid},
	{"large", "Large problems", 1, (*bench).large},
	{"series", "A long series", closeRace, (*bench).series},
	{"penalties", "Three penalties", closeRace, (*bench).penalties},
	{"memory", "Peak memory", 1, (*bench).memory},
	{"kernel", "The Gram kernel", 1, (*bench).kernel},
	{"purego", "Without assembly", 1, (*bench).purego},
	{"tenfold", "At ten times the size", 1, (*bench).tenfold},
	{"newton", "Exact against finite-difference Newton", 1, (*bench).newton},
}

func sectionNames() []string {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	return names
}
