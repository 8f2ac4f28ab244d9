package table

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// textFormat is delimited text.
type textFormat struct {
	*delimited.File
	keepBlank bool // a blank line is a row
	chunkSize int
}

// Open guesses the shape of the delimited text in f from its first rows.
func Open(ctx context.Context, f *source.File, o Options) (*Table, error) {
	return OpenLike(ctx, f, o, nil)
}

// OpenLike is Open for one of many parts. It is much faster where the part is
// written like model, which is another part or nil. With ErrNoRows it still
// returns the table, for its columns.
func OpenLike(ctx context.Context, f *source.File, o Options, model *Table) (*Table, error) {
	given, err := o.parse()
	if err != nil {
		return nil, err
	}
	text, err := delimited.Open(ctx, f, given, model.delimitedFile())
	if text == nil {
		return nil, err
	}
	t, tableErr := newTextTable(ctx, f, text, text.Dialect().String(), o)
	return t, cmp.Or(err, tableErr)
}

// delimitedFile returns nil unless t is delimited text.
func (t *Table) delimitedFile() *delimited.File {
	if t == nil {
		return nil
	}
	if text, ok := t.format.(*textFormat); ok {
		return text.File
	}
	return nil
}

// newTextTable makes a table of text, whose description begins with form.
func newTextTable(ctx context.Context, f *source.File, text *delimited.File, form string, o Options) (*Table, error) {
	format := &textFormat{File: text, chunkSize: delimited.ChunkSize}
	t := &Table{
		file:        f,
		format:      format,
		description: form + ", " + text.Describe(),
		hasHeader:   text.Header != nil,
		head:        text.Head,
		whole:       text.Whole,
		classes:     text.Classes,
		notation:    text.Notation,
		missing:     cell.ParseMarks(o.Missing),
		foreign:     text.Foreign,
		estimate:    text.Rows,
	}
	var header cell.Row
	if t.hasHeader {
		header = *text.Header
	}
	t.setColumns(nameColumns(header, len(text.Classes)))
	t.ignoreIndex()
	unsure := t.ignoreEmptyColumns()
	format.keepBlank = o.KeepBlank && t.required == 1
	return t, t.restoreFilledColumns(ctx, unsure)
}

// maxWorkers is about where the reading goroutine becomes the limit.
const maxWorkers = 16

// chunk is a run of whole records, and the batch that is made of them.
type chunk struct {
	batch
	text      []byte
	starts    []int // of each row in text
	lineCount int
	err       error         // met in reading text
	parsed    chan struct{} // signalled once for each use
}

// reserve makes room in a new chunk for the rows of its text, so that it need not
// grow to that by steps.
func (c *chunk) reserve() {
	const rowsPerSpare = 16 // later texts may hold a few more rows
	lines := bytes.Count(c.text, []byte{'\n'}) + 1
	mostRows := len(c.text) / max(c.width, 1) // at a byte for each value, since lines may be blank
	rows := min(lines, mostRows)
	rows += rows / rowsPerSpare
	c.values = make([]float64, 0, rows*c.width)
	c.lines = slices.Grow(c.lines, rows)
	c.starts = slices.Grow(c.starts, rows)
}

// spareChunks spares each pass, and each of many parts, the cost of fresh memory.
var spareChunks = sync.Pool{New: func() any { return &chunk{parsed: make(chan struct{}, 1)} }}

// read sends a fixed ring of chunks round: from the reader to a worker, then in
// file order to the pass, and back to the reader.
func (f *textFormat) read(ctx context.Context, p *pass) error {
	chunker, err := f.Chunks(ctx, f.chunkSize)
	if err != nil {
		return err
	}
	for _, line := range f.Doubtful {
		p.asides.addComment(line)
	}
	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	ring := 2*workers + 2 // two for each worker, one being read and one being visited
	free := make(chan *chunk, ring)
	work := make(chan *chunk, ring)
	ordered := make(chan *chunk, ring)
	for range ring {
		free <- spareChunks.Get().(*chunk)
	}

	var running sync.WaitGroup
	defer func() {
		running.Wait()
		for len(free) > 0 {
			spareChunks.Put(<-free)
		}
	}()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	running.Go(func() {
		defer close(ordered)
		defer close(work)
		for chunker.More() {
			select {
			case <-ctx.Done():
				return
			case c := <-free:
				c.text, c.err = chunker.Next(c.text)
				work <- c
				ordered <- c
			}
		}
	})
	for range workers {
		parser := chunkParser{textFormat: f, splitter: f.NewSplitter(p.uses), converter: p.newConverter()}
		running.Go(func() {
			for c := range work {
				if c.err == nil && ctx.Err() == nil {
					parser.parse(c)
				}
				c.parsed <- struct{}{}
			}
		})
	}

	line := f.Head[0].Line // on which the next chunk starts
	for c := range ordered {
		<-c.parsed
		if ctx.Err() != nil {
			break
		}
		if err := f.handOver(p, c, line); err != nil {
			return err
		}
		line += c.lineCount
		free <- c
	}
	return ctx.Err()
}

// handOver gives the pass a chunk that starts on the given line.
func (f *textFormat) handOver(p *pass, c *chunk, line int) error {
	if errors.Is(c.err, delimited.ErrOverlong) {
		return p.table.file.Errorf(line, "%w", c.err)
	}
	if c.err != nil {
		return c.err
	}
	c.shiftLines(line)
	return p.accept(&c.batch, func(i int) func() cell.Row {
		end := len(c.text)
		if i+1 < len(c.starts) {
			end = c.starts[i+1]
		}
		text := slices.Clone(c.text[c.starts[i]:end])
		return func() cell.Row { return f.Row(text) }
	})
}

// chunkParser turns chunks into batches. Each worker has its own.
type chunkParser struct {
	*textFormat
	splitter  *delimited.Splitter
	converter *converter
}

func (p chunkParser) parse(c *chunk) {
	c.reset(len(p.converter.rules))
	c.starts = c.starts[:0]
	if cap(c.values) == 0 {
		c.reserve()
	}
	p.splitter.Start(c.text)
	for {
		start, line := p.splitter.Position()
		switch p.splitter.Next() {
		case delimited.End:
			c.lineCount = line
			p.converter.finish(&c.batch)
			return
		case delimited.Blank:
			if p.keepBlank {
				c.remarkOnNext(remark{kind: blankLine, line: line})
			}
		case delimited.Rule:
			if p.keepBlank {
				c.remarkOnNext(remark{kind: ruleLine, line: line})
			}
		case delimited.Doubtful:
			c.remarkOnNext(remark{kind: doubtfulComment, line: line})
		case delimited.Variable:
			c.starts = append(c.starts, start)
			c.addRow(line)
			c.remark(remark{kind: secondTable, line: line, problem: delimited.SeveralVariables})
		case delimited.Row:
			c.starts = append(c.starts, start)
			p.parseRow(&c.batch, line)
		}
	}
}

func (p chunkParser) parseRow(b *batch, line int) {
	values := b.addRow(line)
	fault := p.splitter.Split(values)
	if fault != nil {
		clear(values)
		kind := raggedRow
		if fault.Runaway {
			kind = runawayQuote
		}
		b.remark(remark{kind: kind, line: fault.Line, problem: fault.Problem})
		return
	}
	for _, c := range p.splitter.Cells {
		p.converter.convert(b, c.Column, c.Text, c.Line)
	}
	for column := p.converter.table.required; column < len(p.converter.fieldsOf); column++ {
		p.converter.convert(b, column, nil, line)
	}
}

// adviseSkip adds to a problem on a line near the top that is all text, since
// what was read above that line may be no part of the table.
func (t *Table) adviseSkip(line int, problem string) string {
	const nearTop = 30 // rows
	for _, row := range t.head[:min(max(len(t.head)-1, 0), nearTop)] {
		if row.Line == line && isAllText(row) {
			return fmt.Sprintf("%s; if the table starts on this line, use --skip %d", problem, line-1)
		}
	}
	return problem
}

// isAllText passes over the blank cells at the row's end.
func isAllText(row cell.Row) bool {
	n := len(row.Cells)
	for n > 0 && len(row.At(n-1)) == 0 {
		n--
	}
	return !slices.ContainsFunc(row.Cells[:n], func(text []byte) bool { return cell.Classify(text) != cell.Text })
}
