package table

import (
	"context"
	"slices"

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
	Values []float64
	Lines  []int // on which each row starts, as an editor counts them
}

// Summary is what a whole pass found.
type Summary struct {
	Rows       int
	TotalsLine int              // of a closing row of totals, which is not delivered; else 0
	Unseen     map[int][]string // by field, a few spellings that are not among its levels
}

// Add takes in the summary of the next part. TotalsLine becomes that part's.
func (s *Summary) Add(part Summary) {
	s.Rows += part.Rows
	s.TotalsLine = part.TotalsLine
	for field, spellings := range part.Unseen {
		for _, text := range spellings {
			s.addUnseen(field, text)
		}
	}
}

// addUnseen keeps the first few spellings in sorted order.
func (s *Summary) addUnseen(field int, text string) {
	const most = 5
	unseen := s.Unseen[field]
	at, found := slices.BinarySearch(unseen, text)
	if found || at >= most {
		return
	}
	if s.Unseen == nil {
		s.Unseen = map[int][]string{}
	}
	unseen = slices.Insert(unseen, at, text)
	s.Unseen[field] = unseen[:min(len(unseen), most)]
}

// Scan hands the rows to visit in file order, on the calling goroutine. It stops
// at the first error in file order, or when ctx ends. Each call is a new pass.
func (v *View) Scan(ctx context.Context, visit func(Block) error) (Summary, error) {
	p := v.newPass(visit)
	return p.run(ctx)
}

// pass is one reading of the rows. It takes the format's batches in order and
// delivers their rows, but holds back each that may be no data until it has seen
// whether another follows.
type pass struct {
	*View
	visit     func(Block) error
	surveying bool            // some fields are being surveyed, and no row is wanted
	fieldsOf  [][]int         // each column
	uses      []delimited.Use // of each required column

	converters []*converter // one for each goroutine of the format
	retracted  *converter   // surveys the rows that are left out, to be taken off again

	summary  Summary
	sums     []columnSum    // of the rows delivered
	signs    map[int]string // by field, the first currency met that the head lacks
	held     *heldRow
	previous *heldRow // the row before that
	blanks   []int    // lines after the latest row, which are rows if another follows
}

// heldRow is a row that outlives its batch.
type heldRow struct {
	values  []float64
	line    int
	remarks []remark
	blanks  []int // the blank lines above it
	split   func() cell.Row
}

func (h *heldRow) cells() cell.Row {
	row := h.split()
	row.Line = h.line
	return row
}

func (h *heldRow) has(kind remarkKind) bool {
	return slices.ContainsFunc(h.remarks, func(r remark) bool { return r.kind == kind })
}

// rowKeeper copies the text of row i of a batch. The function that it returns
// splits that into cells, which few rows ever need.
type rowKeeper func(i int) func() cell.Row

func (v *View) newPass(visit func(Block) error) *pass {
	p := &pass{
		View:     v,
		visit:    visit,
		fieldsOf: make([][]int, v.table.required),
		uses:     make([]delimited.Use, v.table.required),
		sums:     make([]columnSum, len(v.rules)),
		signs:    map[int]string{},
	}
	for i, r := range v.rules {
		for len(p.fieldsOf) <= r.Column {
			p.fieldsOf = append(p.fieldsOf, nil)
		}
		p.fieldsOf[r.Column] = append(p.fieldsOf[r.Column], i)
		p.surveying = p.surveying || r.surveyed
	}
	for j := range p.uses {
		fields := p.fieldsOf[j]
		switch {
		case len(fields) == 0:
			p.uses[j] = delimited.Unused
		case len(fields) == 1 && v.rules[fields[0]].takesPlainNumbers():
			p.uses[j] = delimited.Use(fields[0])
		default:
			p.uses[j] = delimited.AsText
		}
	}
	p.retracted = newConverter(p)
	return p
}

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
	p.table.estimate = p.summary.Rows
	return p.summary, nil
}

// accept takes the next batch. It delivers the runs of ordinary rows as they
// are, and holds each row between them.
func (p *pass) accept(b *batch, keep rowKeeper) error {
	remarks := b.remarks
	for from := 0; from < len(b.lines); {
		if err := p.release(); err != nil {
			return err
		}
		stop := p.nextToHold(b, from, remarks)
		var onRun, onHeld []remark
		onRun, remarks = cutRemarks(remarks, stop)
		onHeld, remarks = cutRemarks(remarks, stop+1)
		if err := p.deliverRun(b, from, stop, onRun); err != nil {
			return err
		}
		if stop > from {
			p.previous = &heldRow{line: b.lines[stop-1], split: keep(stop - 1)}
		}
		p.hold(b, stop, onHeld, keep)
		from = stop + 1
	}
	for _, blank := range remarks {
		p.blanks = append(p.blanks, blank.line)
	}
	return nil
}

// nextToHold returns the first row, from the given one on, that is not ordinary.
func (p *pass) nextToHold(b *batch, from int, remarks []remark) int {
	if len(p.blanks) > 0 {
		return from
	}
	stop := max(b.summedRows(), from)
	for i := 0; i < len(remarks) && remarks[i].row < stop; i++ {
		if r := &remarks[i]; r.isFault() || r.kind == blankLine {
			return r.row
		}
	}
	return stop
}

// cutRemarks splits remarks at the first on the given row or a later one.
func cutRemarks(remarks []remark, row int) (before, rest []remark) {
	n := 0
	for n < len(remarks) && remarks[n].row < row {
		n++
	}
	return remarks[:n], remarks[n:]
}

func (p *pass) deliverRun(b *batch, from, end int, remarks []remark) error {
	if err := p.heed(remarks); err != nil {
		return err
	}
	if from == 0 && end == b.summedRows() {
		for i := range p.sums {
			p.sums[i].merge(b.sums[i])
		}
	} else {
		addRows(p.sums, b.rows(from, end))
	}
	return p.deliver(b.rows(from, end), b.lines[from:end])
}

func (p *pass) hold(b *batch, i int, remarks []remark, keep rowKeeper) {
	h := &heldRow{values: slices.Clone(b.rows(i, i+1)), line: b.lines[i], blanks: p.blanks, split: keep(i)}
	for _, r := range remarks {
		if r.kind == blankLine {
			h.blanks = append(h.blanks, r.line)
			continue
		}
		r.text = slices.Clone(r.text)
		h.remarks = append(h.remarks, r)
	}
	p.held = h
	p.blanks = nil
}

// release delivers the row that is held, if there is one.
func (p *pass) release() error {
	h := p.held
	if h == nil {
		return nil
	}
	p.held = nil
	p.previous = h
	if err := p.deliverBlanks(h.blanks); err != nil {
		return err
	}
	if err := p.heed(h.remarks); err != nil {
		return err
	}
	addRows(p.sums, h.values)
	return p.deliver(h.values, []int{h.line})
}

// judgeLastRow leaves out the row that is held at the end if it holds totals.
func (p *pass) judgeLastRow() error {
	h := p.held
	if h == nil || p.table.isMatrix() {
		return p.release()
	}
	last := h.cells()
	if err := p.checkOneSummary(last); err != nil {
		return err
	}
	if h.has(runawayQuote) || !p.isTotals(last, p.sums) {
		return p.release()
	}
	p.summary.TotalsLine = h.line
	if !h.has(raggedRow) {
		p.retracted.surveyRow(last)
	}
	return p.deliverBlanks(h.blanks)
}

// heed acts on the remarks on rows that are data.
func (p *pass) heed(remarks []remark) error {
	t := p.table
	for _, r := range remarks {
		switch {
		case r.isMalformed():
			return t.file.Errorf(r.line, "%s", t.adviseSkip(r.line, r.problem))
		case p.surveying:
			// Scan reports a bad cell, in its place in file order.
		case r.kind == badCell:
			return t.file.Errorf(r.line, "%s", t.adviseSkip(r.line, p.cellProblem(r, r.problem)))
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
	return "column " + p.table.columnInMessage(p.rules[r.field].Column) + ": " + cell.Quote(r.text) + " " + problem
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
	p.summary.Rows += len(lines)
	return p.visit(Block{Rows: len(lines), Values: values, Lines: lines})
}
