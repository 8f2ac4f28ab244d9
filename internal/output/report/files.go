package report

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Files writes output files so that each is whole or untouched: Claim them
// before the work, Write them beside their places, and Commit. Its methods are
// for one goroutine, but for Discard.
type Files struct {
	protected []protected
	outputs   map[string]*output // by path, as given

	mu        sync.Mutex
	written   []*output // those with a temporary file
	discarded bool
}

// protected is a file that no output may replace.
type protected struct {
	info fs.FileInfo
	role string // names it in the refusal

	// isStream says that it is being written through a descriptor, so that an
	// output may add to it in the same way.
	isStream bool
}

type output struct {
	flag, path string
	target     string      // path, with links followed
	existing   fs.FileInfo // nil if the file is new
	temp       *os.File
}

// Protect keeps outputs off a file, which role names in the refusal.
func (f *Files) Protect(info fs.FileInfo, role string) {
	f.protect(protected{info: info, role: role})
}

// ProtectStream keeps outputs from replacing a file that is being written, such as a log.
func (f *Files) ProtectStream(info fs.FileInfo, role string) {
	f.protect(protected{info: info, role: role, isStream: true})
}

func (f *Files) protect(p protected) {
	if p.info.Mode().IsRegular() {
		f.protected = append(f.protected, p)
	}
}

// Claim checks that the path given to a flag can be written and is no other file
// of this run.
func (f *Files) Claim(flag, path string) error {
	o := &output{flag: flag, path: path}
	if err := f.claim(o); err != nil {
		return o.blame(err)
	}
	if f.outputs == nil {
		f.outputs = map[string]*output{}
	}
	f.outputs[path] = o
	return nil
}

func (f *Files) claim(o *output) (err error) {
	if o.path == "-" {
		return errors.New("standard output is for the report; name a file")
	}
	o.existing, err = os.Stat(o.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	o.target, err = followLinks(o.path)
	if err != nil {
		return err
	}
	for _, p := range f.protected {
		mayAdd := p.isStream && isDescriptor(o.target)
		if o.existing != nil && os.SameFile(o.existing, p.info) && !mayAdd {
			return fmt.Errorf("it would overwrite %s; choose another name", p.role)
		}
	}

	switch {
	case isDescriptor(o.target):
		return f.claimDescriptor(o)
	case o.existing == nil:
	case o.existing.IsDir():
		return errors.New("it is a directory; name a file in it")
	case o.isWrittenInPlace():
		return nil
	case o.existing.Mode().Perm()&0o222 == 0:
		return errors.New("the file is read-only; choose another name")
	}
	return f.claimFile(o)
}

func (f *Files) claimDescriptor(o *output) error {
	file, err := openDescriptor(o.target)
	if err != nil {
		return err
	}
	if o.existing != nil {
		f.ProtectStream(o.existing, "the file of "+o.flag)
	}
	return file.Close()
}

func (f *Files) claimFile(o *output) error {
	for _, other := range f.outputs {
		if other.target == o.target {
			return fmt.Errorf("%s writes the same file; give each its own", other.flag)
		}
	}
	if o.existing != nil {
		f.Protect(o.existing, "the file of "+o.flag)
	}
	// Only creating a file shows that one can be created.
	if err := o.createTemp(); err != nil {
		return err
	}
	o.removeTemp()
	return nil
}

// followLinks returns the absolute path of the file that path means, which need not
// exist. It stops at the name of a descriptor.
func followLinks(path string) (string, error) {
	const mostLinks = 40 // as many as Linux follows
	for range mostLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", errors.New("its directory does not exist; create it first")
		}
		if err != nil {
			return "", err
		}
		file, err := filepath.Abs(filepath.Join(dir, name))
		if err != nil {
			return "", err
		}
		link, err := os.Readlink(file)
		isLink := err == nil
		if !isLink || isDescriptor(file) {
			return file, nil
		}
		path = link
		if !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", errors.New("too many links lead to it")
}

// isWrittenInPlace reports whether the output is a descriptor, a pipe, a terminal
// or the like, which is written to and never replaced.
func (o *output) isWrittenInPlace() bool {
	return isDescriptor(o.target) || (o.existing != nil && !o.existing.Mode().IsRegular())
}

// createTemp creates the file that will take the target's place, with the owner,
// group and mode of the one that is there.
func (o *output) createTemp() (err error) {
	name := filepath.Join(filepath.Dir(o.target), ".gcv-"+rand.Text()+".tmp")
	mode := fs.FileMode(0o666)
	if o.existing != nil {
		mode = o.existing.Mode().Perm()
	}
	o.temp, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil && o.existing != nil {
		keepOwner(o.temp, o.existing)
		_ = o.temp.Chmod(o.existing.Mode()) // undoes the umask, where the file system has modes
	}
	return err
}

func (o *output) removeTemp() {
	_ = o.temp.Close() // it may be closed already
	_ = os.Remove(o.temp.Name())
}

func (o *output) blame(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot be written: %w", pathErr.Err)
	}
	return fmt.Errorf("%s %s: %w", o.flag, o.path, err)
}

// Write gives a claimed path its content. The path "" is no file.
func (f *Files) Write(path string, content func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	o := f.outputs[path]
	file, err := f.begin(o)
	if err != nil {
		return o.blame(err)
	}
	buffer := bufio.NewWriter(file)
	err = content(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil && !o.isWrittenInPlace() {
		err = file.Sync()
	}
	if err := cmp.Or(err, file.Close()); err != nil {
		return o.blame(err)
	}
	return nil
}

// begin opens the file that an output's content goes to.
func (f *Files) begin(o *output) (*os.File, error) {
	if isDescriptor(o.target) {
		return openDescriptor(o.target)
	}
	if o.isWrittenInPlace() {
		return os.OpenFile(o.path, os.O_WRONLY, 0)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.discarded {
		return nil, context.Canceled
	}
	if err := o.createTemp(); err != nil {
		return nil, err
	}
	f.written = append(f.written, o)
	return o.temp, nil
}

// Commit moves what was written into place.
func (f *Files) Commit() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for ; len(f.written) > 0; f.written = f.written[1:] {
		o := f.written[0]
		if err := os.Rename(o.temp.Name(), o.target); err != nil {
			return o.blame(err)
		}
	}
	return nil
}

// Discard removes whatever is not committed, and lets no more be written. It may
// be called from any goroutine, during a Write too.
func (f *Files) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, o := range f.written {
		o.removeTemp()
	}
	f.written = nil
	f.discarded = true
}
