package source

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
)

// MaxLine is the most bytes in a line of any text that gcv reads.
const MaxLine = 64 << 20

// createTemp returns a file that lasts until Close. It is unlinked at once where
// the system allows it, so that not even a kill leaves it behind.
func (f *File) createTemp() (*os.File, error) {
	temp, err := os.CreateTemp("", "gcv-input-*")
	if err != nil {
		return nil, f.Errorf(0, "needs a temporary copy (%w); set TMPDIR to a writable directory", err)
	}
	unlinked := os.Remove(temp.Name()) == nil
	releaseInput := f.release
	f.release = func() error {
		err := errors.Join(releaseInput(), temp.Close())
		if !unlinked {
			err = errors.Join(err, os.Remove(temp.Name()))
		}
		return err
	}
	return temp, nil
}

// spool copies r to a temporary file.
func (f *File) spool(ctx context.Context, r io.Reader) error {
	temp, err := f.createTemp()
	if err != nil {
		return err
	}
	copier := &copyingReader{from: r, to: temp}
	overlong, err := interruptible(ctx, func() (bool, error) {
		overlong := copier.drain()
		return overlong, copier.err
	})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case overlong:
		return f.Errorf(0, "no line ends within %d MiB, which is the limit; check the command that writes it", MaxLine>>20)
	case err != nil:
		return f.Errorf(0, "cannot be copied to a temporary file (%w); if the disk is full, set TMPDIR to another", err)
	}
	f.stored = io.NewSectionReader(temp, 0, copier.size)
	return nil
}

// copyingReader writes what is read through it. It keeps its own error apart from
// those of the readers that are stacked on it.
type copyingReader struct {
	from  io.Reader
	to    io.Writer
	size  int64
	ended bool
	err   error
}

func (c *copyingReader) Read(p []byte) (int, error) {
	if c.ended {
		return 0, io.EOF
	}
	n, err := c.from.Read(p)
	_, writeErr := c.to.Write(p[:n])
	c.size += int64(n)
	c.ended = err != nil || writeErr != nil
	if errors.Is(err, io.EOF) {
		err = nil
	}
	c.err = cmp.Or(writeErr, err)
	if n == 0 && c.ended {
		return 0, io.EOF
	}
	return n, nil
}

// drain copies all that is left, unless it meets a line past the limit. An endless
// one would fill the disk before any reader saw it.
func (c *copyingReader) drain() (overlong bool) {
	content := bufio.NewReaderSize(c, packedBufferSize)
	head, _ := content.Peek(headSize) // it is short if the input is
	packing := detectCompression(head)
	if packing != nil {
		// Damage is reported by the first pass that meets it.
		unpacked, err := packing.unpack(content)
		if err == nil {
			content = bufio.NewReaderSize(unpacked, packedBufferSize)
			head, _ = content.Peek(headSize)
		}
	}
	if !hasNoLines(head) && hasOverlongLine(content) {
		return true
	}
	_, _ = io.Copy(io.Discard, c) // c.err has the error
	return false
}

// hasNoLines recognises the binary formats that gcv reads: zip (for xlsx and npz),
// Parquet, npy and its own summaries. A long run of zeros is in order there.
func hasNoLines(head []byte) bool {
	return slices.ContainsFunc([]string{"PK\x03\x04", "PAR1", "\x93NUMPY", "\x89gcvsum"}, func(signature string) bool {
		return bytes.HasPrefix(head, []byte(signature)) && bytes.IndexByte(head, 0) >= 0
	})
}

// hasOverlongLine reads up to the end of text, or to its first error.
func hasOverlongLine(text io.Reader) bool {
	buffer := make([]byte, packedBufferSize)
	length := 0 // of the latest line so far
	for length <= MaxLine {
		n, err := text.Read(buffer)
		if err != nil {
			return false
		}
		length += n
		end := lastLineEnd(buffer[:n])
		if end >= 0 {
			length = n - end - 1
		}
	}
	return true
}

func lastLineEnd(text []byte) int {
	end := bytes.LastIndexByte(text, '\n')
	if end >= 0 {
		return end
	}
	return bytes.LastIndexByte(text, '\r')
}

// interruptible returns the result of a call that may block for ever, or
// abandons the call when ctx ends.
func interruptible[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var value, zero T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}
