package xlsx

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// textOf returns a cell's value as it would stand in a CSV file that lost nothing.
func (r *sheetReader) textOf(c cell) (string, error) {
	if c.hasFormula && !r.hasResult(c) {
		return r.uncalculated(c)
	}
	if c.value == "" {
		return "", nil
	}
	switch c.kind {
	case "", "n":
		return r.numberText(strings.TrimSpace(c.value), c.style), nil
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || index < 0 || index >= len(r.book.shared) {
			return "", r.book.damaged(fmt.Errorf("the text of cell %s is not stored", r.reference()))
		}
		return r.book.shared[index], nil
	case "b":
		if c.value == "1" || c.value == "true" {
			return "TRUE", nil
		}
		return "FALSE", nil
	}
	return c.value, nil // text, an error such as #DIV/0!, or a date as ISO 8601 writes it
}

func (r *sheetReader) numberText(number, style string) string {
	date, isDate := r.book.asDate(number, style)
	switch {
	case isDate:
		return date
	case r.DecimalComma:
		return strings.Replace(number, ".", ",", 1)
	}
	return number
}

func (r *sheetReader) reference() string { return columnName(r.column) + strconv.Itoa(r.row) }

// formulaState is what the formulas so far say about those to come.
type formulaState struct {
	calculated      bool // one has a result other than 0
	uncalculatedRow int  // the first with a formula that has no result, or 0
}

// hasResult reports whether a formula's value was saved. Of the programs that
// cannot calculate, openpyxl saves none, and XlsxWriter saves 0 for every one.
func (r *sheetReader) hasResult(c cell) bool {
	switch c.value {
	case "":
		return c.kind == "str" // as of IF(…, "")
	case "0":
		return r.formulas.calculated || !r.book.recalculates
	}
	r.formulas.calculated = true
	return true
}

var errNoResult = errors.New("was saved without its result")

// uncalculated lets the formulas of one row stand as text, since that row may be
// a title or totals, which are left out. Where it is data, they are refused as
// not being numbers. A whole column of them would pass for labels.
func (r *sheetReader) uncalculated(c cell) (string, error) {
	if r.formulas.uncalculatedRow == 0 {
		r.formulas.uncalculatedRow = r.row
	}
	if r.formulas.uncalculatedRow == r.row {
		return "=" + c.formula, nil
	}
	return "", r.book.file.Errorf(r.row, "the formula in cell %s %w; open the workbook in a spreadsheet, recalculate it and save it",
		r.reference(), errNoResult)
}
