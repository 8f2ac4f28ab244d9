package table

import (
	"context"
	"errors"
	"io"
	"runtime"
	"sync"
)

// Block is consecutive rows of a view. Its slices are valid only during the
// call that receives it, which may change them.
type Block struct {
	Rows int
	// Values is row-major, Rows × len(Fields). A Number is its value, or NaN if
	// missing. A level is its index in Levels, or −1 if it is not there. A Date
	// is its days since 1970 (NaN if missing) when Ordered, and else 0. Label and
	// Empty are NaN.
	Values []float64
	Lines  []int // on which each row starts, as an editor counts them
}

// Summary is what a whole pass found.
type Summary struct {
	Rows       int
	TotalsLine int              // of a closing row of totals, which is not delivered; else 0
	Unseen     map[int][]string // by field, a few spellings that are not among its levels
}

// Scan parses the rows on all cores and hands them to visit in file order, on
// the calling goroutine. It stops at the first error in file order, or when ctx
// ends. Each call is a new pass.
func (v *View) Scan(ctx context.Context, visit func(Block) error) (Summary, error) {
	return v.newPass(false).run(ctx, visit)
}

// pass is one reading of the rows. Workers parse all but the last row of each
// chunk. The caller's goroutine parses that one when it has seen what follows.
type pass struct {
	*View
	parsers  []*rowParser // the caller's, then the workers'
	visit    func(Block) error
	summary  Summary
	sums     []columnSum
	line     int   // on which the next chunk starts
	held     chunk // the last row so far; no text before the first
	heldAt   int
	before   []byte // the text of the row before it
	beforeAt int
	blanks   []int // lines after it that are rows if another row follows
	blank    []float64
	signs    map[int]string // by field, the first currency met that the sample lacks
}

// maxWorkers is about where the reading goroutine becomes the limit.
const maxWorkers = 16

func (v *View) newPass(surveying bool) *pass {
	t := v.table
	fields := make([][]int, t.required)
	for i, r := range v.rules {
		for len(fields) <= r.Column {
			fields = append(fields, nil)
		}
		fields[r.Column] = append(fields[r.Column], i)
	}
	direct := make([]int, t.required)
	for j := range direct {
		direct[j] = -1
		if len(fields[j]) == 1 {
			if r := v.rules[fields[j][0]]; r.Kind == Number && r.unit.kind <= currency {
				direct[j] = fields[j][0]
			}
		}
	}
	p := &pass{View: v, sums: make([]columnSum, len(v.rules)), line: t.rows[0].line, signs: map[int]string{}}
	for range 1 + min(runtime.GOMAXPROCS(0), maxWorkers) {
		parser := &rowParser{
			table: t, rules: v.rules, fields: fields, direct: direct,
			levels: make([]map[string]int, len(v.rules)), unseen: map[int][]string{},
		}
		if surveying {
			parser.surveys = make([]*survey, len(v.rules))
			for i, r := range v.rules {
				if r.surveyed {
					parser.surveys[i] = newSurvey(r.Kind)
				}
			}
		}
		p.parsers = append(p.parsers, parser)
	}
	return p
}

func (p *pass) run(ctx context.Context, visit func(Block) error) (Summary, error) {
	p.visit = visit
	if err := p.stream(ctx); err != nil {
		return Summary{}, err
	}
	if err := p.checkOneSummary(); err != nil {
		return Summary{}, err
	}
	if len(p.held.text) > 0 && p.isTotals(p.table.dialect.record(p.held.text, 0, nil), p.heldAt, p.sums) {
		p.summary.TotalsLine = p.heldAt
	} else if err := p.release(); err != nil {
		return Summary{}, err
	}
	if err := p.checkFirstRow(); err != nil {
		return Summary{}, err
	}
	p.summary.Unseen = map[int][]string{}
	for _, parser := range p.parsers {
		for i, spellings := range parser.unseen {
			for _, text := range spellings {
				p.summary.Unseen[i] = addUnseen(p.summary.Unseen[i], text)
			}
		}
	}
	p.table.estimate = p.summary.Rows
	return p.summary, nil
}

// stream sends a fixed ring of chunks round: from the reader to a worker, then
// in file order to accept, and back to the reader.
func (p *pass) stream(ctx context.Context) error {
	t := p.table
	text, err := t.open(ctx)
	if err != nil {
		return err
	}
	if _, err := io.CopyN(io.Discard, text, int64(t.start)); errors.Is(err, io.EOF) {
		return t.file.Errorf(0, "changed while it was being read; run again when it is complete")
	} else if err != nil {
		return err
	}
	workers := p.parsers[1:]
	ring := 2*len(workers) + 2
	free, work, ordered := make(chan *chunk, ring), make(chan *chunk, ring), make(chan *chunk, ring)
	for range ring {
		free <- &chunk{parsed: make(chan struct{}, 1)}
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	running.Go(func() {
		defer close(ordered)
		defer close(work)
		for k := (chunker{text: text, dialect: t.dialect, size: t.chunkSize}); !k.ended; {
			select {
			case <-ctx.Done():
				return
			case c := <-free:
				c.text, c.err = k.next(c.text)
				k.ended = k.ended || c.err != nil
				work <- c
				ordered <- c
			}
		}
	})
	for _, parser := range workers {
		running.Go(func() {
			for c := range work {
				if c.err == nil && ctx.Err() == nil {
					parser.parse(c, true)
				}
				c.parsed <- struct{}{}
			}
		})
	}
	for c := range ordered {
		if <-c.parsed; ctx.Err() != nil {
			break
		}
		if err := p.accept(c); err != nil {
			return err
		}
		free <- c
	}
	return ctx.Err()
}

// accept delivers what the next chunk shows to be rows.
func (p *pass) accept(c *chunk) error {
	if c.err != nil {
		if err := p.release(); err != nil {
			return err
		}
		if errors.Is(c.err, errOverlong{}) {
			return p.table.file.Errorf(p.line, "%w", c.err)
		}
		return c.err
	}
	for i := range c.lines {
		c.lines[i] += p.line
	}
	p.blanks = append(p.blanks, c.lines[:c.leading]...)
	if c.hasRows {
		if err := p.release(); err != nil {
			return err
		}
		for i := range p.blanks {
			p.blank = p.parsers[0].appendBlankRow(p.blank[:0])
			if err := p.deliver(p.blank, p.blanks[i:i+1]); err != nil {
				return err
			}
		}
		if err := p.deliverBody(c, p.line); err != nil {
			return err
		}
		if c.body > c.leading {
			p.before, p.beforeAt = append(p.before[:0], c.previous...), c.lines[c.body-1]
		} else {
			p.before, p.beforeAt = append(p.before[:0], p.held.text...), p.heldAt
		}
		p.held.text, p.heldAt = append(p.held.text[:0], c.last...), c.lines[c.body]
		p.blanks = append(p.blanks[:0], c.lines[c.body+1:]...)
	}
	p.line += c.lineCount
	return nil
}

// release delivers the row that was held back, if there is one.
func (p *pass) release() error {
	if len(p.held.text) == 0 {
		return nil
	}
	p.parsers[0].parse(&p.held, false)
	p.held.lines[0] = p.heldAt
	return p.deliverBody(&p.held, p.heldAt)
}

// deliverBody delivers the body of a chunk that starts on the given line, and
// then reports its fault.
func (p *pass) deliverBody(c *chunk, line int) error {
	if err := p.checkSigns(c, line); err != nil {
		return err
	}
	width := len(p.rules)
	for i := range p.sums {
		p.sums[i].merge(c.sums[i])
	}
	if err := p.deliver(c.values[c.leading*width:c.body*width], c.lines[c.leading:c.body]); err != nil {
		return err
	}
	if c.fault == nil {
		return nil
	}
	t, at := p.table, line+c.fault.line
	if t.looksLikeHeader(at) {
		return t.file.Errorf(at, "%s; if the table starts on this line, use --skip %d", c.fault.problem, at-1)
	}
	return t.file.Errorf(at, "%s", c.fault.problem)
}

func (p *pass) deliver(values []float64, lines []int) error {
	if len(lines) == 0 {
		return nil
	}
	p.summary.Rows += len(lines)
	return p.visit(Block{Rows: len(lines), Values: values, Lines: lines})
}
