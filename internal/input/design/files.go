package design

import (
	"context"
	"io"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Files holds the inputs that are open.
type Files struct {
	// Stdin is what the path "-" reads.
	Stdin io.Reader

	mu      sync.Mutex
	opened  []*source.File
	watched []input
	formats []*format.Format
	kept    map[string]*source.File // streams, by their paths
}

// input is a file, or the parts of a table.
type input interface {
	Name() string
	Progress() float64
}

func (f *Files) open(ctx context.Context, path string) (*source.File, error) {
	file := f.kept[path]
	if file != nil {
		return file, nil
	}
	file, err := source.Open(ctx, path, f.Stdin)
	if err != nil {
		return nil, err
	}
	f.hold(file)
	return file, nil
}

// keep is open for a stream, which every later open of its path then returns.
func (f *Files) keep(ctx context.Context, path string) (*source.File, error) {
	file, err := f.open(ctx, path)
	if err != nil {
		return nil, err
	}
	f.remember(path, file)
	return file, nil
}

// Attach makes the content of r the file of the given name.
func (f *Files) Attach(ctx context.Context, name string, r io.Reader) error {
	file, err := source.OpenReader(ctx, name, r)
	if err != nil {
		return err
	}
	f.hold(file)
	f.remember(name, file)
	return nil
}

func (f *Files) remember(path string, file *source.File) {
	if f.kept == nil {
		f.kept = map[string]*source.File{}
	}
	f.kept[path] = file
}

// list is [parts.List], but takes the name of a stream as it is.
func (f *Files) list(name string) ([]string, error) {
	if f.kept[name] != nil {
		return []string{name}, nil
	}
	return parts.List(name)
}

// hold leaves the closing of a file to Close.
func (f *Files) hold(file *source.File) {
	f.watch(file)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.opened = append(f.opened, file)
}

// watch makes Progress tell of an input.
func (f *Files) watch(in input) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.watched = append(f.watched, in)
}

func (f *Files) note(used *format.Format) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.formats = append(f.formats, used)
}

// Formats returns the format of each input that was read as columns.
func (f *Files) Formats() []*format.Format {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.formats)
}

// Progress returns the name of a file that is partly read and the share that
// is, or "" if there is none. It may be called from any goroutine.
func (f *Files) Progress() (name string, share float64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, file := range f.watched {
		share = file.Progress()
		if share < 1 {
			return file.Name(), share
		}
	}
	return "", 0
}

// Close closes every file and removes the temporary copies of pipes.
func (f *Files) Close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, file := range f.opened {
		_ = file.Close() // it was only read
	}
	f.opened = nil
	f.watched = nil
	f.kept = nil
}
