// Package table holds the rules for columns that every format of table shares:
// their names, what each holds, its levels, and the rows that only sum up others.
//
// A format yields rows, and nothing after it knows which format that was. Open,
// OpenSheet or OpenColumnar gives a Table. Select says what each wanted column
// holds, and Scan streams those columns as numbers, in constant memory.
// docs/input.md states the rules.
//
// The formats:
//
//	text.go       delimited text, split on all cores by package delimited
//	sheet.go      a sheet of a workbook, which is laid out as freely as text
//	columnar.go   columns of stored types, as in Parquet
//	batch.go      the rows that each of them yields
//
// The rules:
//
//	options.go    the flags that override the guesses
//	table.go      a table, whatever its format
//	columns.go    the names of the columns
//	directory.go  finding columns by name and position
//	selection.go  what the wanted columns hold, in one table or over many parts
//	tally.go      counting what a column's cells look like
//	survey.go     a column's kind and levels, from all its cells
//	piece.go      levels, in a table whose pieces are read apart
//	convert.go    a cell's text as a number
//	scan.go       a pass over the rows, in their order
//	entry.go      a row that the pass has to decide on
//	summary.go    what a pass found, and its warnings
//
// What is no data, or may be none:
//
//	asides.go     comments, rules and a closing line
//	ledger.go     the sums of the columns
//	labels.go     words such as Total
//	totals.go     totals in the first row or the last
//	subtotals.go  totals in between
//	codes.go      numbers such as −999 that may stand for missing values
package table
