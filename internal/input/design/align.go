package design

import (
	"context"
	"errors"
	"iter"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// cursor pulls the blocks of a sheet, so that several can be read in step.
type cursor struct {
	*sheet
	next func() (table.Block, bool)
	stop func()
	err  error
}

var errStopped = errors.New("the pass was stopped")

func newCursor(ctx context.Context, s *sheet) *cursor {
	c := &cursor{sheet: s}
	s.block = table.Block{}
	c.next, c.stop = iter.Pull(func(yield func(table.Block) bool) {
		var summary table.Summary
		summary, c.err = s.scan(ctx, func(b table.Block) error {
			if !yield(b) {
				return errStopped
			}
			return nil
		})
		if c.err == nil {
			s.summary = summary
		}
	})
	return c
}

// advance moves past n rows. The block is empty after the last.
func (c *cursor) advance(n int) error {
	b := &c.block
	b.Rows, b.Values, b.Lines = b.Rows-n, b.Values[n*len(c.fields):], b.Lines[min(n, len(b.Lines)):]
	if b.Rows == 0 {
		*b, _ = c.next()
	}
	return c.err
}

// align makes a pass over all the sheets at once. During each visit, the first
// n rows of every sheet's block belong together.
func (f *frame) align(ctx context.Context, most int, visit func(n int) error) error {
	cursors := make([]*cursor, len(f.sheets))
	for k, s := range f.sheets {
		cursors[k] = newCursor(ctx, s)
		defer cursors[k].stop()
	}
	for n := 0; ctx.Err() == nil; {
		ready := most
		for _, c := range cursors {
			if err := c.advance(n); err != nil {
				return err
			}
			ready = min(ready, c.block.Rows)
		}
		if n = ready; n == 0 {
			return f.checkLengths(cursors)
		}
		if err := visit(n); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// checkLengths reads what is left once one sheet has ended.
func (f *frame) checkLengths(cursors []*cursor) error {
	for _, c := range cursors {
		for c.block.Rows > 0 {
			if err := c.advance(c.block.Rows); err != nil {
				return err
			}
		}
		if c.summary.Rows != f.data.summary.Rows {
			return c.file.Errorf(0, "has %s (%s), but %s has %d (%s); give the files a row each for every observation, with NA where a value is missing",
				source.Plural(c.summary.Rows, "row"), c.describe(), f.data.file.Name(), f.data.summary.Rows, f.data.describe())
		}
	}
	return nil
}
