package parquet

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go/format"

	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

const (
	// blockValues makes a block of numbers half a MiB, which stays in the cache until
	// it is used.
	blockValues = 1 << 16

	// leastBlockRows keeps the cost of turning to a column small in a wide table.
	leastBlockRows = 64
)

// read visits the given columns, of which none is nested, a block of rows at a time.
func (f *file) read(ctx context.Context, columns []int, visit visitor) error {
	p := sparePasses.Get().(*pass)
	defer sparePasses.Put(p)
	p.start(f, columns)
	for group := range f.parquet.RowGroups() {
		if err := p.readGroup(ctx, group, visit); err != nil {
			return err
		}
	}
	return nil
}

type visitor = func(rows int, vectors []table.Vector) error

// pass is one reading of some columns. Its slices have an element for each.
type pass struct {
	*file
	cursors   []cursor
	blocks    [2]block // one is decoded while the other is visited
	failures  []error
	chunks    []*format.ColumnMetaData // of the row group being read
	window    window
	blockRows int
	done      int64 // rows
}

// block is consecutive rows.
type block struct {
	rows    int
	vectors []table.Vector
	texts   [][]byte // that each vector's Texts point into
}

// sparePasses spares each of many small files the cost of fresh memory.
var sparePasses = sync.Pool{New: func() any { return new(pass) }}

func (p *pass) start(f *file, columns []int) {
	n := len(columns)
	p.file = f
	p.cursors = resize(p.cursors, n)
	p.failures = resize(p.failures, n)
	p.chunks = resize(p.chunks, n)
	for i := range p.blocks {
		b := &p.blocks[i]
		b.vectors = resize(b.vectors, n)
		b.texts = resize(b.texts, n)
	}
	p.window.stored = f.stored
	p.blockRows = max(blockValues/max(n, 1), leastBlockRows)
	p.done = 0
	for k, j := range columns {
		p.cursors[k].column = f.columns[j]
	}
}

// resize returns n elements, in the memory of s if they fit.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (p *pass) readGroup(ctx context.Context, index int, visit visitor) error {
	left := int(p.parquet.RowGroups()[index].NumRows())
	if left == 0 {
		return nil
	}
	if err := p.openGroup(index); err != nil {
		return err
	}
	defer p.closeGroup()

	current, next := &p.blocks[0], &p.blocks[1]
	err := p.decode(current, left)
	for err == nil && left > 0 {
		left -= current.rows
		p.done += int64(current.rows)
		p.source.SetProgress(p.done, p.rows)

		// The visitor of the first rows often wants no more.
		isFirst := p.done == int64(current.rows)
		var ahead sync.WaitGroup
		var errAhead error
		if left > 0 && !isFirst {
			ahead.Go(func() { errAhead = p.decode(next, left) })
		}
		err = visit(current.rows, current.vectors)
		ahead.Wait()
		switch {
		case isFirst && err != nil:
			p.keepFirstPages()
		case isFirst && left > 0:
			errAhead = p.decode(next, left)
		}
		err = cmp.Or(err, errAhead, ctx.Err())
		current, next = next, current
	}
	return err
}

// openGroup checks a row group's sizes, and puts the cursors at its start.
func (p *pass) openGroup(index int) error {
	group := p.parquet.RowGroups()[index]
	for k := range p.cursors {
		p.chunks[k] = &p.parquet.Metadata().RowGroups[index].Columns[p.cursors[k].leaf].MetaData
	}
	if err := p.checkChunks(); err != nil {
		return err
	}
	p.window.cover(p.chunks)
	if err := p.checkPages(group.NumRows()); err != nil {
		return err
	}
	for k := range p.cursors {
		c := &p.cursors[k]
		kept, isKept := p.firstPages[c.leaf]
		if isKept && p.done == 0 {
			delete(p.firstPages, c.leaf)
			c.resume(kept)
		} else {
			c.open(group.ColumnChunks()[c.leaf], p.window.reader())
		}
	}
	return nil
}

func (p *pass) closeGroup() {
	for k := range p.cursors {
		p.cursors[k].close()
	}
}

// keepFirstPages leaves to a later pass the pages that were decoded only for the
// table's head. In a file of few rows and large pages they are most of the work.
func (p *pass) keepFirstPages() {
	if !p.window.isEmpty() { // the cursors read from memory that is about to be reused
		return
	}
	for k := range p.cursors {
		c := &p.cursors[k]
		if c.pagesRead == 1 {
			p.firstPages[c.leaf] = c.suspend()
		}
	}
}

// decode fills b with the next rows, of which so many are left.
func (p *pass) decode(b *block, left int) error {
	b.rows = min(left, p.blockRows)
	return p.forEachColumn(func(k int) error { return p.cursors[k].read(&b.vectors[k], &b.texts[k], b.rows) })
}

// forEachColumn runs a task that calls the library on all cores, and returns the
// error of the first column that has one.
func (p *pass) forEachColumn(task func(k int) error) error {
	parallel.For(len(p.cursors), parallel.Workers(), func(_, k int) {
		p.failures[k] = p.guard(func() error { return task(k) })
	})
	return cmp.Or(p.failures...)
}
