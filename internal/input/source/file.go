package source

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// stdinName is what messages call the path "-".
const stdinName = "standard input"

// File is an input that can be read from its start any number of times.
type File struct {
	name        string
	part        string // what follows the colon of FILE:PART
	head        []byte // the first bytes, with compression undone
	countsRows  bool   // errors name rows, not lines
	stored      *io.SectionReader
	release     func() error
	compression *compression // nil if the stored bytes are not compressed
	unicode     unicodeForm

	// The current pass has come to position, of extent.
	position, extent atomic.Int64
}

// Open opens path, which may be FILE:PART, or stdin when path is "-". An input
// that cannot seek is first copied to a temporary file, which does not outlive Close.
func Open(ctx context.Context, path string, stdin io.Reader) (*File, error) {
	if path == "-" {
		return OpenReader(ctx, stdinName, stdin)
	}
	f := newFile(path)
	return f.finishOpening(f.openPath(ctx))
}

// OpenReader is Open for what is left of r, which messages call by the given name.
func OpenReader(ctx context.Context, name string, r io.Reader) (*File, error) {
	f := newFile(name)
	return f.finishOpening(f.attach(ctx, r))
}

func newFile(name string) *File {
	return &File{name: name, release: func() error { return nil }}
}

// finishOpening looks at the first bytes, unless getting at them gave the error err.
func (f *File) finishOpening(err error) (*File, error) {
	if err == nil {
		err = f.identify()
	}
	if err != nil {
		_ = f.Close() // err is the cause worth reporting
		return nil, err
	}
	return f, nil
}

func (f *File) openPath(ctx context.Context) error {
	var path string
	path, f.part = SplitPart(f.name)
	// Opening a FIFO blocks until it has a writer.
	file, err := interruptible(ctx, func() (*os.File, error) { return os.Open(path) })
	if errors.Is(err, fs.ErrNotExist) {
		return f.Errorf(0, "no such file; check the name and the current directory")
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return f.Errorf(0, "cannot be opened: %w", pathErr.Err)
	}
	if err != nil {
		return err
	}
	f.release = file.Close
	return f.attach(ctx, file)
}

// attach makes what is left of r the stored bytes: in place if r is a regular
// file, and by spooling otherwise.
func (f *File) attach(ctx context.Context, r io.Reader) error {
	if r == nil {
		return f.Errorf(0, "is not available; name a file")
	}
	if file, ok := r.(*os.File); ok {
		info, err := file.Stat()
		if err != nil {
			return f.Errorf(0, "cannot be read: %w", err)
		}
		if info.IsDir() {
			return f.Errorf(0, "is a directory; name a file in it")
		}
		// The files of /proc claim to be regular and empty, but have content.
		if info.Mode().IsRegular() && info.Size() > 0 {
			// Standard input may be a file of which the shell has read a part.
			at, err := file.Seek(0, io.SeekCurrent)
			if err == nil {
				f.stored = io.NewSectionReader(file, at, max(info.Size()-at, 0))
				return nil
			}
		}
	}
	return f.spool(ctx, r)
}

// Name returns the path, or "standard input".
func (f *File) Name() string { return f.name }

// Size returns the number of stored bytes, before any decompression.
func (f *File) Size() int64 { return f.stored.Size() }

// Progress returns the share of the current pass that has been read. It may be
// called from any goroutine.
func (f *File) Progress() float64 {
	return float64(f.position.Load()) / float64(max(f.extent.Load(), 1))
}

// SetProgress is for a pass that does not use Reader: it has come to position, of extent.
func (f *File) SetProgress(position, extent int64) {
	f.extent.Store(extent)
	f.position.Store(position)
}

// Close releases the file and any temporary copy. It leaves stdin open.
func (f *File) Close() error {
	release := f.release
	f.release = func() error { return nil }
	return release()
}

// Reader starts a pass from the first byte, with compression undone. The errors of
// the reader name the file.
func (f *File) Reader() (io.Reader, error) {
	f.SetProgress(0, f.Size())
	var r io.Reader = countingReader{io.NewSectionReader(f.stored, 0, f.Size()), &f.position}
	if f.compression != nil {
		unpacked, err := f.compression.unpack(bufio.NewReaderSize(r, packedBufferSize))
		if err != nil {
			return nil, f.readError(err)
		}
		r = unpacked
	}
	return namingReader{r, f}, nil
}

// readError does not wrap err, so that a truncated archive is never taken for
// the end of the input.
func (f *File) readError(err error) error {
	if f.compression != nil {
		return f.Errorf(0, "the %s data is damaged or cut short (%v); download or compress it again", f.compression.name, err)
	}
	return f.Errorf(0, "cannot be read: %v", err)
}

// CountRows makes errors speak of rows, for a format that has no lines.
func (f *File) CountRows() { f.countsRows = true }

// Errorf returns an error that begins with the file's name and, unless it is
// 0, the line.
func (f *File) Errorf(line int, format string, args ...any) error {
	switch {
	case line <= 0:
		return Errorf(f.name, format, args...)
	case f.countsRows:
		return fmt.Errorf("%s, row %d: %w", printableName(f.name), line, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s, line %d: %w", printableName(f.name), line, fmt.Errorf(format, args...))
}

// Errorf returns an error that begins with the name of a file that is not open.
func Errorf(name, format string, args ...any) error {
	return fmt.Errorf("%s: %w", printableName(name), fmt.Errorf(format, args...))
}

// countingReader adds the bytes that it reads to count.
type countingReader struct {
	r     io.Reader
	count *atomic.Int64
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count.Add(int64(n))
	return n, err
}

// namingReader puts the file's name in the errors of r.
type namingReader struct {
	r    io.Reader
	file *File
}

func (r namingReader) Read(p []byte) (int, error) {
	n, err := r.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = r.file.readError(err)
	}
	return n, err
}
