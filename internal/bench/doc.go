// Bench measures this module beside the programs in peers/, and prints the
// tables as Markdown. Run it within the module, on an idle machine:
//
//	go run ./internal/bench [-scale 0.05] [SECTION...]
//
// It exits with 1 if any of the module's own work failed. A missed target and a
// missing peer are only reported.
//
// A section is a file, section_NAME.go, and a line in the table of sections.go.
// The other files serve the sections:
//
//	main.go           the command line, and the run through the sections
//	sizes.go          the sizes of the problems, and how -scale changes them
//	files.go          input files, written once to a temporary folder
//	works.go          the pieces of our own work that several sections time
//	instructions.go   the vector instructions that a process may use
//	process.go        building, running and measuring a process
//	peak_*.go         the peak memory of a process
//	markdown.go       tables and their cells
//	hardware.go       the line that describes the machine
//	probe/            a program that times one call of the library
//	synthetic/        the data
//	peers/            the Python and R programs that we are measured against
package main
