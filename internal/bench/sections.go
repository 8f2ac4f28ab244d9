package main

// A section prints one or more tables under a title.
type section struct {
	name    string // selects it on the command line
	title   string
	measure func(*bench)
}

// sections are measured and printed in this order.
var sections = []section{
	{"dense", "Ridge in memory", (*bench).dense},
	{"ridgecv", "Beside scikit-learn", (*bench).ridgeCV},
	{"csv", "From a CSV", (*bench).csv},
	{"formats", "From Parquet and npy", (*bench).formats},
	{"parts", "From a folder of parts", (*bench).parts},
	{"se", "Standard errors", (*bench).standardErrors},
	{"responses", "Many responses", (*bench).responses},
	{"grid", "A surface on a grid", (*bench).grid},
	{"large", "Large problems", (*bench).large},
	{"series", "A long series", (*bench).series},
	{"penalties", "Three penalties", (*bench).penalties},
	{"memory", "Peak memory", (*bench).memory},
	{"kernel", "The Gram kernel", (*bench).kernel},
	{"purego", "Without assembly", (*bench).purego},
	{"tenfold", "At ten times the size", (*bench).tenfold},
	{"newton", "Exact against finite-difference Newton", (*bench).newton},
}

func sectionNames() []string {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	return names
}
