// Package cell reads the text of one cell of a table: as a number, a date, a
// missing mark or plain text. It knows nothing of files or columns.
//
//	text.go     trimming, decoding and comparing text
//	missing.go  missing marks, and what stands in for a number without being one
//	number.go   numbers with thousands separators, signs and units
//	date.go     dates that are written out
//	clock.go    times of day
//	duration.go elapsed times
//	order.go    the ways to read a column of dates, those that are one number too
//	foreign.go  text in an encoding that is not guessed
//	class.go    which of these a cell looks like, before its column is known
//	row.go      the cells of a row, as every format gives them
package cell
