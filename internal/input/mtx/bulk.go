package mtx

// A large file of coordinates is read a block of lines at a time, each block on all
// cores. A block with any fault is put back, for the reader of single lines to name it.

import (
	"bytes"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// bulkEntries is the least number of entries that are worth reading so.
const bulkEntries = 20000

// A share is one core's part of a block.
type share struct {
	reader                // with a matrix of its own
	text                  []byte
	lineCount, entryCount int
	failed                bool
}

// readInBulk reads coordinates until the file ends or has a fault, and returns their number.
func (r *reader) readInBulk() (count int, err error) {
	shares := make([]share, parallel.Workers())
	for k := range shares {
		shares[k].reader = *r
		shares[k].matrix = &coo.Matrix{Rows: r.matrix.Rows, Cols: r.matrix.Cols}
	}
	for {
		block, err := r.lines.nextBlock()
		if len(block) == 0 {
			return count, err
		}
		divide(block, shares)
		parallel.For(len(shares), len(shares), func(_, k int) { shares[k].parse() })

		entries := 0
		for _, s := range shares {
			entries += s.entryCount
		}
		if count+entries > r.entries || slices.ContainsFunc(shares, func(s share) bool { return s.failed }) {
			r.lines.putBack = block
			return count, nil
		}
		count += entries
		r.gather(shares)
	}
}

// divide gives the shares about as many whole lines each.
func divide(block []byte, shares []share) {
	for k := range shares {
		end := len(block) / (len(shares) - k)
		rest := bytes.IndexByte(block[end:], '\n')
		if rest >= 0 {
			end += rest + 1
		} else {
			end = len(block)
		}
		shares[k].text = block[:end]
		block = block[end:]
	}
}

// parse replaces the share's triplets by those of its text. It works on copies, since
// the shares lie too close in memory for two cores to write to them at once.
func (s *share) parse() {
	own := *s
	m := *s.matrix
	m.I, m.J, m.Values = m.I[:0], m.J[:0], m.Values[:0]
	own.matrix = &m
	own.lineCount = 0
	own.entryCount = 0
	for len(own.text) > 0 && !own.failed {
		advance, line, _ := splitLine(own.text, true)
		own.text = own.text[advance:]
		own.lineCount++
		line = bytes.TrimSpace(line)
		if len(line) > 0 && !isComment(line) {
			own.entryCount++
			own.failed = own.readCoordinate(line) != nil
		}
	}
	*s = own
}

// gather appends the shares' triplets. That is done on all cores too, since touching new memory is slow.
func (r *reader) gather(shares []share) {
	m := r.matrix
	starts := make([]int, len(shares))
	end := len(m.I)
	for k, s := range shares {
		starts[k] = end
		end += len(s.matrix.I)
		r.lines.number += s.lineCount
		r.below = r.below || s.below
		r.above = r.above || s.above
	}
	m.I = slices.Grow(m.I, end-len(m.I))[:end]
	m.J = slices.Grow(m.J, end-len(m.J))[:end]
	m.Values = slices.Grow(m.Values, end-len(m.Values))[:end]
	parallel.For(len(shares), len(shares), func(_, k int) {
		copy(m.I[starts[k]:], shares[k].matrix.I)
		copy(m.J[starts[k]:], shares[k].matrix.J)
		copy(m.Values[starts[k]:], shares[k].matrix.Values)
	})
}
