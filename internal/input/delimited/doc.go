// Package delimited finds the table in delimited text, as people and programs
// save it, and splits its rows into cells. What a column holds is for package
// table to say.
//
// Open guesses everything from a sample, the head of the text:
//
//	file.go       Open, and what it found
//	like.go       a part that takes over the guesses about another
//	encoding.go   the names of encodings, and which one a file has
//	sample.go     the decoded text and its head
//	footer.go     the lines of --footer
//	octave.go     the files of Octave that are not one table
//	separator.go  the separator, by trying each
//	commas.go     whether 12,5 is one number or two
//	notation.go   the decimal mark
//	layout.go     where the table starts, and what its columns look like
//	preamble.go   titles above the header, and units below it
//	header.go     a header of names
//	comments.go   comments, and a header among them
//	firstrow.go   a first row that may be a header or data
//	years.go      a header of years
//
// A pass over the rows then cuts the text into chunks, which can be split on
// several cores:
//
//	dialect.go    the grammar: line ends, separators and quotes
//	record.go     a row's fields, and the lines that are no rows
//	chunks.go     cutting the text at the ends of records
//	split.go      splitting a chunk into rows, and reading its plain numbers
package delimited
