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
	// blockValues makes a block of numbers 1 MiB, which stays in the cache until
	// it is used.
	blockValues = 1 << 17

	// leastBlockRows keeps the cost of turning to a column small in a wide table.
	leastBlockRows = 64
)

// read visits the given columns, of which none is nested, a block of rows at a time.
func (f *file) read(ctx context.Context, columns []int, visit func(rows int, vectors []table.Vector) error) error {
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

// pass is one reading of some columns. Its slices have an element for each.
type pass struct {
	*file
	cursors   []cursor
	vectors   []table.Vector
	failures  []error
	chunks    []*format.ColumnMetaData // of the row group being read
	window    window
	blockRows int
	done      int64 // rows
}

// sparePasses spares each of many small files the cost of fresh memory.
var sparePasses = sync.Pool{New: func() any { return new(pass) }}

func (p *pass) start(f *file, columns []int) {
	n := len(columns)
	p.file = f
	p.cursors = resize(p.cursors, n)
	p.vectors = resize(p.vectors, n)
	p.failures = resize(p.failures, n)
	p.chunks = resize(p.chunks, n)
	p.window.stored = f.stored
	p.blockRows = max(blockValues/max(n, 1), leastBlockRows)
	p.done = 0
	for k, j := range columns {
		p.cursors[k].column = f.columns[j]
	}
}

// resize returns n elements, in the memory of s if they fit.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (p *pass) readGroup(ctx context.Context, index int, visit func(rows int, vectors []table.Vector) error) error {
	group := p.parquet.RowGroups()[index]
	left := int(group.NumRows())
	if left == 0 {
		return nil
	}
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
		c.open(group.ColumnChunks()[c.leaf], &p.window)
		defer c.close()
	}
	for left > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := min(left, p.blockRows)
		err := p.forEachColumn(func(k int) error { return p.cursors[k].read(&p.vectors[k], n) })
		if err != nil {
			return err
		}
		left -= n
		p.done += int64(n)
		p.source.SetProgress(p.done, p.rows)
		if err := visit(n, p.vectors); err != nil {
			return err
		}
	}
	return nil
}

// forEachColumn runs a task that calls the library on all cores, and returns the
// error of the first column that has one.
func (p *pass) forEachColumn(task func(k int) error) error {
	parallel.For(len(p.cursors), parallel.Workers(), func(_, k int) {
		p.failures[k] = p.guard(func() error { return task(k) })
	})
	return cmp.Or(p.failures...)
}
