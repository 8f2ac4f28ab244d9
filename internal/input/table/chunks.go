package table

import "io"

// chunk is a run of whole records and the rows parsed from it. Its rows are,
// in order: blank lines, the body, the row held back, and more blank lines.
type chunk struct {
	text   []byte
	err    error         // met in reading text
	parsed chan struct{} // signalled once for each use

	values    []float64
	lines     []int // counted from the start of text, from 0
	hasRows   bool  // there is more than blank lines
	leading   int   // the body is the rows from leading to body
	body      int
	last      []byte // the text of the row held back
	previous  []byte // the text of the last row of the body
	lineCount int
	sums      []columnSum // of the body
	signs     []lateSign  // of the body
	fault     *fault      // ends the body
}

func (c *chunk) reset(fields int) {
	c.values, c.lines, c.signs = c.values[:0], c.lines[:0], c.signs[:0]
	c.hasRows, c.last, c.fault = false, nil, nil
	if c.sums == nil {
		c.sums = make([]columnSum, fields)
	}
	clear(c.sums)
}

// chunker cuts text into chunks at the ends of records.
type chunker struct {
	text    io.Reader
	dialect dialect
	size    int
	carry   []byte // read, but part of a record that is not yet whole
	ended   bool
}

// errOverlong marks a chunk in which no record ends.
type errOverlong struct{}

func (errOverlong) Error() string { return overlongLine() }

// next reads the next chunk into the memory of text. A record longer than the
// chunk size enlarges this and all later chunks.
func (k *chunker) next(text []byte) ([]byte, error) {
	text = append(text[:0], k.carry...)
	for {
		var err error
		if text, k.ended, err = fill(k.text, text, k.size); err != nil || k.ended {
			return text, err
		}
		if whole := k.dialect.wholeRecords(text); whole > 0 {
			k.carry = append(k.carry[:0], text[whole:]...)
			if 4*len(k.carry) > k.size && k.size < 16*chunkSize && k.size >= chunkSize {
				k.size *= 2 // several rows to a chunk, or the workers would have none
			}
			return text[:whole], nil
		}
		if k.size >= maxLine {
			return text, errOverlong{}
		}
		k.size *= 2
	}
}
