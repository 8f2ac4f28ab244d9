// Package flags is the command line of gcv: one table of flags, and all that is
// derived from it.
//
// The table has a file for each group, in the order of the help:
//
//	columns.go   the roles of the columns
//	reading.go   how files are read
//	model.go     the model
//	responses.go what goes with a list of responses
//	criterion.go the rule that chooses λ
//	shape.go     coefficients on a grid
//	series.go    the smoother of a series
//	search.go    the search for λ
//	solver.go    the solver
//	output.go    the report and the output files
//
// A new flag is one entry in one of them. The rest serves them all:
//
//	table.go     what an entry says, and the groups
//	command.go   the commands that accept flags
//	values.go    the kinds of value
//	options.go   parsing a command line
//	reduce.go    what the flags mean for a summary
//	help.go      a command's manual
//	ignored.go   the warning for a flag that had no effect
//	wording.go   the library's messages, with flags in place of fields
package flags
