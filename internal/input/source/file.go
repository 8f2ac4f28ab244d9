// Package source opens an input as bytes that can be read more than once,
// whether it is a file, a pipe or gzip, and refuses formats that are not text.
package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// headSize is how many leading bytes are examined to recognise a format.
const headSize = 4096

// File is an input that can be read from its start any number of times.
type File struct {
	name     string
	stored   *io.SectionReader
	release  func() error
	gzipped  bool
	unicode  unicodeForm
	position atomic.Int64 // stored bytes read in the current pass
}

// Open opens path, or stdin when path is "-". An input that cannot seek is
// first copied to a temporary file, which does not outlive Close.
func Open(ctx context.Context, path string, stdin io.Reader) (*File, error) {
	f := &File{name: path, release: func() error { return nil }}
	var err error
	if path == "-" {
		f.name = "standard input"
		err = f.attach(ctx, stdin)
	} else {
		err = f.openPath(ctx)
	}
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
	// Opening a FIFO blocks until it has a writer.
	file, err := interruptible(ctx, func() (*os.File, error) { return os.Open(f.name) })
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
		if info.Mode().IsRegular() && info.Size() > 0 {
			if at, err := file.Seek(0, io.SeekCurrent); err == nil {
				f.stored = io.NewSectionReader(file, at, max(info.Size()-at, 0))
				return nil
			}
		}
	}
	return f.spool(ctx, r)
}

// identify looks through gzip at the first bytes and accepts only text.
func (f *File) identify() error {
	head, err := readHead(f.Reader())
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		f.gzipped = true
		head, err = readHead(f.Reader())
	}
	if err != nil {
		return err
	}
	if what := signedFormat(head); what != "" {
		return f.Errorf(0, "is %s", what)
	}
	f.unicode = detectUnicode(head)
	if head, err = readHead(f.Text()); err != nil {
		return err
	}
	if len(head) == 0 {
		return f.Errorf(0, "is empty; check the export or the command that wrote it")
	}
	if what := unsignedFormat(head); what != "" {
		return f.Errorf(0, "is %s", what)
	}
	f.position.Store(0)
	return nil
}

func readHead(r io.Reader, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, headSize))
}

// Name returns the path, or "standard input".
func (f *File) Name() string { return f.name }

// Size returns the number of stored bytes, before any decompression.
func (f *File) Size() int64 { return f.stored.Size() }

// Progress returns the share of the current pass that has been read. It may be
// called from any goroutine.
func (f *File) Progress() float64 { return float64(f.position.Load()) / float64(f.Size()) }

// Close releases the file and any temporary copy. It leaves stdin open.
func (f *File) Close() error {
	release := f.release
	f.release = func() error { return nil }
	return release()
}

// Reader starts a pass from the first byte, with gzip undone. The errors of
// the reader name the file.
func (f *File) Reader() (io.Reader, error) {
	f.position.Store(0)
	var r io.Reader = countingReader{io.NewSectionReader(f.stored, 0, f.Size()), &f.position}
	if f.gzipped {
		unzipped, err := gzip.NewReader(bufio.NewReaderSize(r, 64<<10))
		if err != nil {
			return nil, f.readError(err)
		}
		r = unzipped
	}
	return namingReader{r, f}, nil
}

// readError does not wrap err, so that a truncated archive is never taken for
// the end of the input.
func (f *File) readError(err error) error {
	if f.gzipped {
		return f.Errorf(0, "the gzip data is damaged or cut short (%v); download or compress it again", err)
	}
	return f.Errorf(0, "cannot be read: %v", err)
}

// Errorf returns an error that begins with the file's name and, unless it is
// 0, the line.
func (f *File) Errorf(line int, format string, args ...any) error {
	place := printableName(f.name)
	if line > 0 {
		place = fmt.Sprintf("%s, line %d", place, line)
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

type countingReader struct {
	r     io.Reader
	count *atomic.Int64
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count.Add(int64(n))
	return n, err
}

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
