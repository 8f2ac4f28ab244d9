package parts

import (
	"context"
	"sync"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

const (
	// maxReaders bounds the parts that are read at once. Each uses all the cores
	// itself, so a few hide what cannot be shared out: opening and decompressing.
	maxReaders = 8

	// blocksAhead is how far a part is read before its turn, in blocks of a few
	// hundred KiB.
	blocksAhead = 4

	// bytesPerReader is about what the buffers of a part take, with their garbage.
	bytesPerReader = 16 << 20
)

// readers returns how many parts are read at once.
func readers() int { return min(max(parallel.Workers(), 2), maxReaders) }

// delivery is a block of a part, or after the last one the part's summary.
type delivery struct {
	file    *source.File
	block   *table.Block
	summary table.Summary
}

// spareBlocks hold the copies of blocks that wait for their turn.
var spareBlocks = sync.Pool{New: func() any { return new(table.Block) }}

// Scan is [table.View.Scan] for the fields of Select, over all the parts. With
// each block it gives its file, for errors that name a line.
func (t *Table) Scan(ctx context.Context, visit func(*source.File, table.Block) error) (table.Summary, error) {
	var all table.Summary
	leftOut := 0 // rows of totals that closed the parts since the latest block
	err := t.pass(ctx, t.scanPart, func(d delivery) error {
		if d.block == nil {
			all.Add(d.summary)
			leftOut += d.summary.LeftOutAfter
			return nil
		}
		defer spareBlocks.Put(d.block)
		d.block.LeftOut += leftOut
		leftOut = 0
		return visit(d.file, *d.block)
	})
	if err != nil {
		return table.Summary{}, err
	}
	t.estimate = all.Rows
	return all, nil
}

func (t *Table) scanPart(ctx context.Context, p *part, deliver func(delivery) error) error {
	summary, err := t.selection.View(p.table, p.columns).Scan(ctx, func(b table.Block) error {
		kept := spareBlocks.Get().(*table.Block)
		b.Values = append(kept.Values[:0], b.Values...)
		b.Lines = append(kept.Lines[:0], b.Lines...)
		*kept = b
		return deliver(delivery{file: p.file, block: kept})
	})
	if err != nil {
		return err
	}
	return deliver(delivery{summary: summary})
}

// readFunc reads a part that has rows, and may deliver what it finds.
type readFunc func(ctx context.Context, p *part, deliver func(delivery) error) error

// reader is a part that is being read.
type reader struct {
	deliveries chan delivery
	err        error // set before deliveries is closed
}

// pass calls read for a few parts at once, and accept for what they deliver: on
// the calling goroutine, and in the order of the parts. It returns the first error
// in that order.
func (t *Table) pass(ctx context.Context, read readFunc, accept func(delivery) error) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	window := readers()
	var queue []*reader // from part i on
	t.done.Store(0)
	for i := range t.paths {
		for len(queue) < window && i+len(queue) < len(t.paths) {
			index := i + len(queue)
			r := &reader{deliveries: make(chan delivery, blocksAhead)}
			running.Go(func() { t.run(ctx, r, index, read) })
			queue = append(queue, r)
		}
		r := queue[0]
		queue = queue[1:]
		for d := range r.deliveries {
			if err := accept(d); err != nil {
				return err
			}
		}
		if r.err != nil {
			return r.err
		}
		t.done.Add(1)
	}
	return ctx.Err()
}

func (t *Table) run(ctx context.Context, r *reader, index int, read readFunc) {
	defer close(r.deliveries)
	deliver := func(d delivery) error {
		select {
		case r.deliveries <- d:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	r.err = t.withPart(ctx, index, t.model, func(p *part) error { return read(ctx, p, deliver) })
}
