package table

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
)

// Block is consecutive rows of a view. Its slices are valid only during the
// call that receives it, which may change them.
type Block struct {
	Rows int
	// Values is row-major, Rows × len(Fields). A Number is its value, or NaN if
	// missing. A level is its index in Levels, or −1 if it is not there. A Date
	// is its days since 1970 (NaN if missing) when Ordered, and else 0. Every
	// other kind is NaN.
	Values  []float64
	Lines   []int // on which each row starts, as an editor counts them
	LeftOut int   // rows of totals between the block before and this one
}

// Scan hands the rows to visit in file order, on the calling goroutine. It stops
// at the first error in file order, or when ctx ends. Each call is a new pass.
func (v *View) Scan(ctx context.Context, visit func(Block) error) (Summary, error) {
	return v.newPass(visit).run(ctx)
}

// pass is one reading of the rows. It takes the format's batches in order, and
// delivers the rows that are data. The last row of each batch is held until it is
// known whether another follows, since a table's last line has rules of its own.
type pass struct {
	*View
	visit     func(Block) error // nil in a survey
	fieldsOf  [][]int           // each column
	uses      []delimited.Use   // of each required column
	hasLabels []bool            // by column, whether it is searched for labels of totals

	converters []*converter // one for each goroutine of the format
	retracted  *converter   // surveys the rows that are left out, to be taken off again

	ledger    *ledger
	subtotals *subtotals
	signs     map[int]string // by field, the first currency met that the head lacks
	held      *entry
	blanks    []int // lines after the latest row, which are rows if another follows

	summary    Summary
	totalLines []int // of the rows of totals
	asides     asides
	previous   *entry // the latest labelled row that was taken for data
	latestLine int    // of the latest row delivered
}

// rowKeeper copies the text of row i of a batch. The function that it returns
// splits that into cells, which few rows ever need.
type rowKeeper func(i int) func() cell.Row

func (v *View) newPass(visit func(Block) error) *pass {
	t := v.table
	p := &pass{
		View:     v,
		visit:    visit,
		fieldsOf: make([][]int, t.required),
		uses:     make([]delimited.Use, t.required),
		signs:    map[int]string{},
	}
	for i, r := range v.rules {
		for len(p.fieldsOf) <= r.Column {
			p.fieldsOf = append(p.fieldsOf, nil)
		}
		p.fieldsOf[r.Column] = append(p.fieldsOf[r.Column], i)
	}
	p.hasLabels = make([]bool, len(p.fieldsOf))
	for _, j := range t.labelColumns() {
		p.hasLabels[j] = true
	}
	for j := range p.uses {
		p.uses[j] = p.useOf(j)
	}
	p.retracted = newConverter(p)
	if t.onlyNumbers {
		p.ledger = newLedger(nil)
	} else {
		p.ledger = newLedger(v.rules)
	}
	p.subtotals = newSubtotals(v, p.ledger)
	return p
}

func (p *pass) useOf(column int) delimited.Use {
	fields := p.fieldsOf[column]
	switch {
	case len(fields) == 0 && !p.hasLabels[column]:
		return delimited.Unused
	case len(fields) == 1 && p.rules[fields[0]].takesPlainNumbers():
		return delimited.Use(fields[0])
	}
	return delimited.AsText
}

// surveying reports whether the pass is to settle fields and find totals, so that
// no row is wanted.
func (p *pass) surveying() bool { return p.visit == nil }

// newConverter returns a converter for one goroutine of the format.
func (p *pass) newConverter() *converter {
	c := newConverter(p)
	p.converters = append(p.converters, c)
	return c
}

func (p *pass) run(ctx context.Context) (Summary, error) {
	if err := p.table.format.read(ctx, p); err != nil {
		return Summary{}, err
	}
	if err := p.judgeLastRow(); err != nil {
		return Summary{}, err
	}
	if err := p.checkFirstRow(); err != nil {
		return Summary{}, err
	}
	p.completeSummary()
	p.table.estimate = p.summary.Rows
	return p.summary, nil
}

// accept takes the next batch. It delivers the rows in runs, which are cut only
// where a row is left out or a blank one put in.
func (p *pass) accept(b *batch, keep rowKeeper) error {
	remarks := b.remarks
	from := 0 // the first row that is not yet delivered
	flush := func(end int) error {
		start := from
		from = end
		return p.deliver(b.rows(start, end), b.lines[start:end])
	}
	for i, line := range b.lines {
		values := b.rows(i, i+1)
		hasRemarks := len(remarks) > 0 && remarks[0].row == i
		atEdge := i == 0 || i == len(b.lines)-1
		if !hasRemarks && !atEdge && !p.subtotals.suspects(values, line) {
			p.ledger.add(values)
			continue
		}

		if err := p.release(); err != nil {
			return err
		}
		e := entry{values: values, line: line}
		e.remarks, remarks = cutRemarks(remarks, i)
		e.remarks = p.takeAsides(e.remarks)
		e.blanks = p.blanks
		p.blanks = nil
		if i == len(b.lines)-1 {
			e.split = keep(i)
			p.held = e.clone()
			if err := flush(i); err != nil {
				return err
			}
			break
		}
		if p.mayBeTotals(&e) {
			e.split = keep(i)
		}
		isData, err := p.admit(&e, func() error { return flush(i) })
		if err != nil {
			return err
		}
		if !isData {
			from = i + 1
		}
	}
	p.takeAsides(remarks)
	return nil
}

// cutRemarks splits remarks after those on the given row.
func cutRemarks(remarks []remark, row int) (own, rest []remark) {
	n := 0
	for n < len(remarks) && remarks[n].row == row {
		n++
	}
	return remarks[:n], remarks[n:]
}

// release decides on the row that is held, if there is one, now that another follows.
func (p *pass) release() error {
	e := p.held
	if e == nil {
		return nil
	}
	p.held = nil
	isData, err := p.admit(e, func() error { return nil })
	if err != nil || !isData {
		return err
	}
	return p.deliver(e.values, []int{e.line})
}

func (p *pass) mayBeTotals(e *entry) bool {
	if p.table.isMatrix() {
		return false
	}
	return e.has(summaryWord) || e.has(badCell) || e.isMalformed() || p.subtotals.suspects(e.values, e.line)
}

// admit decides whether a row that is not the last is data. Before it delivers,
// leaves out or refuses anything, it calls flush to deliver the rows above.
func (p *pass) admit(e *entry, flush func() error) (isData bool, err error) {
	isData, refusal := p.judge(e)
	if isData && len(e.blanks) == 0 {
		return true, nil // the run goes on
	}
	if err := flush(); err != nil {
		return false, err
	}
	if refusal != nil {
		return false, refusal
	}
	if err := p.deliverBlanks(e.blanks); err != nil {
		return false, err
	}
	if !isData {
		p.leaveOut(e)
		p.summary.Subtotals++
	}
	return isData, nil
}

// judge enters a row as data, unless it is a subtotal or has a fault.
func (p *pass) judge(e *entry) (isData bool, err error) {
	var labels []label
	if p.mayBeTotals(e) {
		labels = p.table.labelsOf(e.cells())
		if len(labels) > 0 {
			if err := p.closeHeading(); err != nil {
				return false, err
			}
		}
		if p.subtotals.judge(e, labels) {
			return false, nil
		}
	}
	err = p.enter(e, labels)
	return err == nil, err
}

// enter takes a row for data.
func (p *pass) enter(e *entry, labels []label) error {
	if err := p.heed(e); err != nil {
		return err
	}
	p.ledger.add(e.values)
	if len(labels) > 0 {
		p.subtotals.openHeading(e)
		p.previous = p.subtotals.heading
		p.previous.rowsUpTo = p.ledger.rows
	}
	return nil
}

// leaveOut counts a row of totals.
func (p *pass) leaveOut(e *entry) {
	p.retract(e)
	p.totalLines = append(p.totalLines, e.line)
	p.summary.LeftOutAfter++
}

// retract makes up for the survey of a row that is no data.
func (p *pass) retract(e *entry) {
	if p.surveying() && !e.isMalformed() {
		p.retracted.surveyRow(e.cells())
	}
}

// closeHeading deals with a subtotal that stands above its group, and so is found
// only after it was taken for data. A survey can still take it back, and later
// passes know it by its line.
func (p *pass) closeHeading() error {
	e := p.subtotals.closeHeading()
	switch {
	case e == nil:
		return nil
	case !p.surveying():
		return p.table.file.Errorf(e.line, "the row %s sums up those below it, too far down to be left out; "+
			`delete such rows or start their lines with "# "`, cell.Quote(e.cells().Text))
	}
	p.leaveOut(e)
	p.previous = nil
	p.summary.Rows--
	return nil
}

// heed acts on the remarks on a row of data.
func (p *pass) heed(e *entry) error {
	t := p.table
	for _, r := range e.remarks {
		switch {
		case r.kind == raggedRow || r.kind == runawayQuote || r.kind == secondTable:
			return t.file.Errorf(r.line, "%s", t.adviseSkip(r.line, r.problem))
		case p.surveying():
			// Scan reports a bad cell, in its place in file order.
		case r.kind == badCell:
			return t.file.Errorf(r.line, "%s", t.adviseSkip(r.line, p.cellProblem(r, p.adviseFooter(e, r.problem))))
		case r.kind == unseenLevel:
			p.summary.addUnseen(r.field, p.rules[r.field].Kind.spell(string(cell.Clean(r.text))))
		case r.kind == lateSign && p.signs[r.field] == "":
			p.signs[r.field] = r.problem
		case r.kind == lateSign && p.signs[r.field] != r.problem:
			return t.file.Errorf(r.line, "%s", p.cellProblem(r, notInUnit(p.signs[r.field])))
		}
	}
	return nil
}

// cellProblem words a problem with the cell of a remark.
func (p *pass) cellProblem(r remark, problem string) string {
	return "column " + columnInMessage(p.table.columns, p.rules[r.field].Column) + ": " + cell.Quote(r.text) + " " + problem
}

func (p *pass) deliverBlanks(lines []int) error {
	var values []float64
	for range lines {
		for i := range p.rules {
			values = append(values, p.rules[i].blankValue())
		}
	}
	return p.deliver(values, lines)
}

func (p *pass) deliver(values []float64, lines []int) error {
	if len(lines) == 0 {
		return nil
	}
	block := Block{Rows: len(lines), Values: values, Lines: lines, LeftOut: p.summary.LeftOutAfter}
	p.summary.Rows += len(lines)
	p.summary.LeftOutAfter = 0
	p.latestLine = lines[len(lines)-1]
	if p.surveying() {
		return nil
	}
	return p.visit(block)
}
