// Package summary holds all that a dense solver needs of a table's rows, in a size
// that does not grow with them. Summaries of the pieces of a table merge, in any
// order, into the summary of the whole.
//
// The numbers are a [linsys.Accumulator]. This package adds what its columns mean,
// so that pieces can differ in the order of their columns and in their levels.
//
//	summary.go   a summary and its columns
//	merge.go     adding one summary to another
//	column.go    what a column holds in two pieces together
//	encoding.go  the stored format
package summary
