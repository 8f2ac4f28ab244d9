// Package parquet reads Apache Parquet files as columns of numbers, dates and text.
//
// The library parquet-go decodes the footer and the pages. Only the wanted columns
// are read, a page of each at a time and on all cores, so memory does not grow with
// the rows. The library trusts the sizes in a file, and panics on some damaged
// ones: sizes are checked before it sees them, and a panic becomes an error.
//
//	file.go     the footer, and the list of columns
//	pandas.go   which columns are a data frame's index
//	types.go    what the values of each type stand for
//	read.go     a pass over the row groups, in blocks of rows
//	window.go   a small row group, read at once
//	sizes.go    the check of a row group's pages
//	cursor.go   one column of a row group, page by page
package parquet
