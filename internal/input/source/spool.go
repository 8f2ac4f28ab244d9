package source

import (
	"context"
	"errors"
	"io"
	"os"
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
	// Hiding ReadFrom keeps the system from splicing, which would make Close
	// wait for a silent pipe.
	plainWriter := struct{ io.Writer }{temp}
	size, err := interruptible(ctx, func() (int64, error) { return io.Copy(plainWriter, r) })
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return f.Errorf(0, "cannot be copied to a temporary file (%w); if the disk is full, set TMPDIR to another", err)
	}
	f.stored = io.NewSectionReader(temp, 0, size)
	return nil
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
