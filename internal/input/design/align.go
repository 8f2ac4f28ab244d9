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
	err  error // that ended the pass
}

var errStopped = errors.New("the pass was stopped")

func newCursor(ctx context.Context, s *sheet) *cursor {
	c := &cursor{sheet: s}
	s.block = table.Block{}
	c.next, c.stop = iter.Pull(func(yield func(table.Block) bool) {
		summary, err := s.scan(ctx, func(b table.Block) error {
			if !yield(b) {
				return errStopped
			}
			return nil
		})
		if err != nil {
			c.err = err
			return
		}
		s.summary = summary
	})
	return c
}

// advance moves past n rows. The block is empty after the last.
func (c *cursor) advance(n int) error {
	b := &c.block
	b.Rows -= n
	b.LeftOut = 0
	b.Values = b.Values[n*len(c.fields):]
	if b.Lines != nil {
		b.Lines = b.Lines[n:]
	}
	if b.Rows == 0 {
		*b, _ = c.next()
	}
	return c.err
}

// align makes a pass over all the sheets at once. During each visit, the first
// n ≤ most rows of every sheet's block belong together.
func (f *frame) align(ctx context.Context, most int, visit func(n int) error) error {
	cursors := make([]*cursor, len(f.sheets))
	for k, s := range f.sheets {
		cursors[k] = newCursor(ctx, s)
		defer cursors[k].stop()
	}
	visited := 0
	for ctx.Err() == nil {
		ready := most
		for _, c := range cursors {
			if err := c.advance(visited); err != nil {
				return err
			}
			ready = min(ready, c.block.Rows)
		}
		if ready == 0 {
			return f.checkLengths(cursors)
		}
		if err := visit(ready); err != nil {
			return err
		}
		visited = ready
	}
	return ctx.Err()
}

// checkLengths reads what is left once one sheet has ended, and refuses a sheet
// with other rows than DATA has.
func (f *frame) checkLengths(cursors []*cursor) error {
	data := f.data
	for _, c := range cursors {
		for c.block.Rows > 0 {
			if err := c.advance(c.block.Rows); err != nil {
				return err
			}
		}
		if c.summary.Rows != data.summary.Rows {
			return c.errorf("has %s (%s), but %s has %d (%s); "+
				"give the files a row each for every observation, with NA where a value is missing",
				source.Plural(c.summary.Rows, "row"), c.describe(), data.name, data.summary.Rows, data.describe())
		}
	}
	return nil
}
