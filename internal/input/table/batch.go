package table

import "slices"

// batch is consecutive rows as numbers, with remarks on those that are more than
// that. Batches can be made on any goroutine and in any order. What depends on
// the rows before is left to the pass, which sees them in order.
type batch struct {
	width   int
	values  []float64 // row after row, a value for each field
	lines   []int     // on which each row starts
	remarks []remark  // in the order of their rows
}

type remarkKind int

const (
	// These are on a line above the row.
	blankLine       remarkKind = iota // it is a row of missing values
	ruleLine                          // it may have been meant as a missing value
	doubtfulComment                   // it may have been meant as a row

	raggedRow    // the row has too few or too many cells
	runawayQuote // a quote in the row is not closed
	secondTable  // another table begins here
	badCell      // a cell is not what its field holds
	lateSign     // a number has a currency sign, though none in the head has
	unseenLevel  // a cell is not among the levels of its field
	summaryWord  // a cell has a word such as Total
)

// remark is something about a row that the pass has to know.
type remark struct {
	kind      remarkKind
	row, line int
	field     int    // of a cell
	text      []byte // of that cell
	problem   string // or the sign of a lateSign
}

func (b *batch) reset(width int) {
	b.width = width
	b.values = b.values[:0]
	b.lines = b.lines[:0]
	b.remarks = b.remarks[:0]
}

// addRow returns the place for the values of a new row.
func (b *batch) addRow(line int) []float64 {
	start := len(b.values)
	b.values = slices.Grow(b.values, b.width)[:start+b.width]
	b.lines = append(b.lines, line)
	return b.values[start:]
}

// rows returns the values of the rows from up to end.
func (b *batch) rows(from, end int) []float64 { return b.values[from*b.width : end*b.width] }

// remark adds a remark on the latest row.
func (b *batch) remark(r remark) {
	r.row = len(b.lines) - 1
	b.remarks = append(b.remarks, r)
}

// remarkOnNext adds a remark on the next row, which may be in a later batch.
func (b *batch) remarkOnNext(r remark) {
	r.row = len(b.lines)
	b.remarks = append(b.remarks, r)
}

// shiftLines turns lines that are counted from the batch's start into the file's.
func (b *batch) shiftLines(first int) {
	for i := range b.lines {
		b.lines[i] += first
	}
	for i := range b.remarks {
		b.remarks[i].line += first
	}
}
