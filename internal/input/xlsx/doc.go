// Package xlsx reads a sheet of an Excel workbook (ECMA-376, SpreadsheetML) as
// rows of text.
//
// A cell gives its stored value, not the one displayed: a number has all its
// digits, and a formula the result that was saved with it. A date is stored as a
// number, and only the cell's format shows what it is.
//
// The sheet's XML is streamed here and not through excelize, whose stream of rows
// gives no cell's format and takes broken XML for the end of the sheet.
//
//	workbook.go  the list of sheets, and where the workbook keeps its members
//	choose.go    which sheet is meant
//	sheet.go     a sheet's rows and cells
//	values.go    a cell as text
//	merged.go    cells that span several rows
//	strings.go   text that cells share
//	dates.go     the formats that show dates, and serial numbers as dates
package xlsx
