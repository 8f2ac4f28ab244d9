// Package cell reads the text of one cell of a table: as a number, a date, a
// missing mark or plain text. It knows nothing of files or columns.
//
//	text.go     trimming, decoding and comparing text
//	missing.go  missing marks, and what stands in for a number without being one
//	number.go   numbers with thousands separators, signs and units
//	date.go     dates, written out or as one number
//	clock.go    times of day
//	class.go    which of these a cell looks like, before its column is known
//	row.go      the cells of a row, as every format gives them
package cell
