package delimited

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

const (
	maxLine = source.MaxLine

	// ChunkSize keeps a chunk and its numbers in a core's own cache.
	ChunkSize = 256 << 10
	// largestChunk is how far chunks grow so that each holds several long rows.
	largestChunk = 16 * ChunkSize
)

// ErrOverlong is the error of a chunk in which no record ends.
var ErrOverlong = fmt.Errorf("no row ends within %d MiB, which is the limit; look for a quote that is never closed", maxLine>>20)

// Chunker cuts the rows of a file into chunks of whole records.
type Chunker struct {
	text    io.Reader
	grammar *grammar
	size    int
	carry   []byte // read, but part of a record that is not yet whole
	ended   bool
}

// Chunks starts a pass at the first row, in chunks of about size bytes.
func (f *File) Chunks(ctx context.Context, size int) (*Chunker, error) {
	text, err := f.startPass(ctx)
	if err != nil {
		return nil, err
	}
	_, err = io.CopyN(io.Discard, text, int64(len(f.opening)))
	if errors.Is(err, io.EOF) {
		return nil, f.input.Errorf(0, "changed while it was being read; run again when it is complete")
	}
	if err != nil {
		return nil, err
	}
	return &Chunker{text: text, grammar: &f.grammar, size: size}, nil
}

// More reports whether there is another chunk. There is none after an error.
func (c *Chunker) More() bool { return !c.ended }

// Next reads the next chunk into the memory of text. A record longer than the
// chunk size enlarges this and all later chunks.
func (c *Chunker) Next(text []byte) ([]byte, error) {
	text = append(text[:0], c.carry...)
	for {
		var err error
		text, c.ended, err = fill(c.text, text, c.size)
		if err != nil || c.ended {
			c.ended = true
			return text, err
		}
		whole := c.grammar.wholeRecords(text)
		if whole > 0 {
			c.carry = append(c.carry[:0], text[whole:]...)
			holdsFewRows := 4*len(c.carry) > c.size
			if holdsFewRows && ChunkSize <= c.size && c.size < largestChunk {
				c.size *= 2
			}
			return text[:whole], nil
		}
		if c.size >= maxLine {
			c.ended = true
			return text, ErrOverlong
		}
		c.size *= 2
	}
}
