package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// totalsEvidence counts how the numbers of a row stand to those of the others.
type totalsEvidence struct {
	numbers int
	sums    int // equal to the column's sum
	means   int // equal to its mean
	beyond  int // larger than anything in the column
	towers  int // several times as large
	weight  int // how unlikely the sums are to be chance
}

const (
	// A number towers over its column if it is this many times the largest.
	towering = 3
	// beyondChance is the weight of sums that needs no label to bear it out.
	beyondChance = 3

	// Sums and means match to within these shares of the largest number. A
	// spreadsheet works them out before it rounds its cells for display, but only a
	// towering number can be given that allowance without matching by chance.
	exactTolerance   = 1e-9
	roundedTolerance = 1e-3
	meanTolerance    = 5e-3
)

func (e *totalsEvidence) add(value float64, s columnSum) {
	size := math.Abs(value)
	towers := size > towering*s.largest
	tolerance := exactTolerance
	e.numbers++
	if towers {
		e.towers++
		tolerance = roundedTolerance
	}
	if size > s.largest {
		e.beyond++
	}
	if math.Abs(value-s.sum/float64(s.count)) <= meanTolerance*s.largest {
		e.means++
	}
	if math.Abs(value-s.sum) <= tolerance*max(size, s.largest) {
		e.sums++
		e.weight += weightOfSum(value, s)
	}
}

// weightOfSum says how unlikely it is that value is its column's sum by chance.
// Small whole numbers often are, and so is a copy of a column's only number
// that is not zero.
func weightOfSum(value float64, s columnSum) int {
	size := math.Abs(value)
	remarkable := size > s.largest || value != math.Trunc(value) && size != s.largest
	switch {
	case s.count >= 8 && size > towering*s.largest:
		return beyondChance
	case s.count >= 5 && remarkable:
		return 2
	case s.count >= 3 && remarkable:
		return 1
	}
	return 0
}

// weigh compares the numbers of row with the sums of the others.
func (p *pass) weigh(row cell.Row, sums []columnSum) totalsEvidence {
	var e totalsEvidence
	weighed := make([]bool, len(p.table.columns))
	for i, r := range p.rules {
		if !r.holdsNumbers() || sums[i].count == 0 || weighed[r.Column] {
			continue
		}
		if value, ok := p.table.numberAt(row, r.Column); ok {
			e.add(value, sums[i])
			weighed[r.Column] = true
		}
	}
	return e
}

func (t *Table) numberAt(row cell.Row, column int) (float64, bool) {
	num, ok := t.notation.Parse(t.cleanCell(row, column))
	return num.Value, ok
}

// isTotals reports whether row sums up the others, of which sums speak. Without
// a label, every number must be its column's sum, beyond chance. With one, the
// numbers must still not look like one more row: Total is also a company.
func (p *pass) isTotals(row cell.Row, sums []columnSum) bool {
	t := p.table
	if p.summary.Rows < 2 {
		return false
	}
	e := p.weigh(row, sums)
	if e.sums == e.numbers && e.weight >= beyondChance {
		return true
	}
	for _, l := range t.labelsOf(row) {
		const mostWords = 4 // of a label that the numbers need not bear out exactly
		j := l.column
		if l.words > mostWords || t.recurs(j, row.At(j), row.Line) {
			continue
		}
		large := e.towers
		if l.alone {
			large = e.beyond
		}
		misplaced := t.classes[j].IsValue() || len(row.Cells) < t.required
		likeSums := l.kind != meanLabel && (e.weight > 0 || 2*e.sums > e.numbers || 2*large >= e.numbers)
		allMeans := e.numbers > 0 && e.means == e.numbers
		if allMeans || t.required > 1 && (misplaced || likeSums) {
			return true
		}
	}
	return false
}

// judgeLastRow decides on the row that is held at the end of the table.
func (p *pass) judgeLastRow() error {
	e := p.held
	if e == nil || p.table.isMatrix() {
		return p.release()
	}
	last := e.cells()
	labels := p.table.labelsOf(last)
	if len(labels) > 0 {
		if err := p.closeLastHeading(); err != nil {
			return err
		}
	}
	if err := p.checkOneSummary(last); err != nil {
		return err
	}
	mayBeTotals := p.summary.Rows > 0 && !e.has(runawayQuote) && !e.has(secondTable)
	switch {
	case mayBeTotals && (p.isTotals(last, p.ledger.since(nil)) || p.subtotals.judge(e, labels)):
		if err := p.deliverBlanks(e.blanks); err != nil {
			return err
		}
		p.leaveOut(e)
		p.summary.TotalsLine = e.line
	case p.isClosingLine(e):
		p.retract(e)
		p.summary.note(closingLineNote, p.table.file.Errorf(e.line, "left out the last line, %s, which is no row of data; "+
			"--footer 1 leaves it out without a warning", cell.Quote(last.Text)))
	default:
		if err := p.deliverBlanks(e.blanks); err != nil {
			return err
		}
		if err := p.enter(e, nil); err != nil {
			return err
		}
		if err := p.deliver(e.values, []int{e.line}); err != nil {
			return err
		}
	}
	return p.closeLastHeading()
}

// closeLastHeading leaves a first row that sums up all the others to checkFirstRow.
func (p *pass) closeLastHeading() error {
	h := p.subtotals.heading
	if h != nil && h.line == p.table.head[0].Line {
		return nil
	}
	return p.closeHeading()
}

// checkFirstRow refuses a table that opens with its totals. That shows only when
// every row has been delivered.
func (p *pass) checkFirstRow() error {
	t := p.table
	if t.isMatrix() || t.required == 1 || p.summary.Rows < 3 {
		return nil
	}
	first := t.head[0]
	if slices.Contains(p.totalLines, first.Line) {
		return nil // it sums up a group, and has been left out
	}
	others := p.ledger.since(nil)
	for i, r := range p.rules {
		others[i] = t.sumWithoutFirstRow(r.Column, others[i])
	}
	hasNumbers := slices.ContainsFunc(others, func(s columnSum) bool { return s.count > 0 })
	if !hasNumbers || !p.isTotals(first, others) {
		return nil
	}
	return t.file.Errorf(first.Line, "the row %s sums up those below it, and only a closing row of totals can be left out; "+
		`delete it or start its line with "# ", or if it is data, move it down`, cell.Quote(first.Text))
}

// sumWithoutFirstRow is empty if the first row has no number in the column.
func (t *Table) sumWithoutFirstRow(column int, all columnSum) columnSum {
	top, ok := t.numberAt(t.head[0], column)
	if !ok || all.count == 0 {
		return columnSum{}
	}
	others := columnSum{sum: all.sum - top, largest: all.largest, count: all.count - 1}
	if math.Abs(top) < all.largest {
		return others
	}
	// The largest is this row's own, so the head stands in for the others.
	others.largest = 0
	for _, row := range t.head[1:] {
		if value, ok := t.numberAt(row, column); ok {
			others.largest = max(others.largest, math.Abs(value))
		}
	}
	return others
}

// checkOneSummary refuses a table that closes with two rows labelled as totals or
// means, of which the first does not add up. That is already delivered, and would pass for data.
func (p *pass) checkOneSummary(last cell.Row) error {
	t := p.table
	if p.previous == nil || p.previous.rowsUpTo != p.ledger.rows || t.required == 1 {
		return nil
	}
	before := p.previous.cells()
	for j := range before.Cells {
		isSummary := func(row cell.Row) bool {
			return readLabel(cell.Clean(row.At(j))).alone && !t.recurs(j, row.At(j), before.Line)
		}
		if isSummary(before) && isSummary(last) {
			return t.file.Errorf(before.Line, "the rows %s and %s sum up the table, and only one such row can be left out; "+
				`delete them or start their lines with "# "`, cell.Quote(before.At(j)), cell.Quote(last.At(j)))
		}
	}
	return nil
}

// recurs reports whether the head has text in column j above the given line, or
// below it if it is the first.
func (t *Table) recurs(j int, text []byte, line int) bool {
	isFirst := line == t.head[0].Line
	return slices.ContainsFunc(t.head, func(row cell.Row) bool {
		return (row.Line < line || isFirst && row.Line > line) && bytes.EqualFold(row.At(j), text)
	})
}
