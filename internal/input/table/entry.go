package table

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// entry is a row that a pass has to decide on.
type entry struct {
	values   []float64
	line     int
	remarks  []remark
	blanks   []int // the blank lines above it that are rows
	rowsUpTo int   // of data, itself included, once it has been taken for such

	split func() cell.Row // nil if its text was not kept
	row   cell.Row        // once it is split
}

// clone returns a copy that outlives the row's batch.
func (e *entry) clone() *entry {
	c := *e
	c.values = slices.Clone(e.values)
	c.remarks = slices.Clone(e.remarks)
	for i := range c.remarks {
		c.remarks[i].text = slices.Clone(c.remarks[i].text)
	}
	return &c
}

func (e *entry) cells() cell.Row {
	if e.split != nil {
		e.row = e.split()
		e.row.Line = e.line
		e.split = nil
	}
	return e.row
}

func (e *entry) has(kind remarkKind) bool {
	return slices.ContainsFunc(e.remarks, func(r remark) bool { return r.kind == kind })
}

// isMalformed reports whether the row's cells could not be told apart, so that
// none was converted.
func (e *entry) isMalformed() bool {
	return e.has(raggedRow) || e.has(runawayQuote) || e.has(secondTable)
}
