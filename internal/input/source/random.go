package source

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/gcvselect/gcvselect/internal/memory"
)

// RandomAccess returns the file's bytes for reading at any offset. A compressed
// file is first unpacked to a temporary one, of at most limit bytes.
func (f *File) RandomAccess(ctx context.Context, limit int64) (*io.SectionReader, error) {
	if f.compression == nil {
		return f.stored, nil
	}
	unpacked, err := f.Reader()
	if err != nil {
		return nil, err
	}
	stored, err := f.unpack(ctx, unpacked, limit)
	if err != nil {
		return nil, err
	}
	f.stored = stored
	f.compression = nil
	return stored, nil
}

// unpack copies r, whose errors name the file, to a temporary file that lasts
// until Close.
func (f *File) unpack(ctx context.Context, r io.Reader, limit int64) (*io.SectionReader, error) {
	temp, err := f.createTemp()
	if err != nil {
		return nil, err
	}
	buffer := make([]byte, 256<<10)
	var size int64
	for ctx.Err() == nil {
		n, readErr := r.Read(buffer)
		size += int64(n)
		if size > limit {
			return nil, f.unpacksTooFar(limit)
		}
		if _, err := temp.Write(buffer[:n]); err != nil {
			return nil, f.Errorf(0, "cannot be unpacked to a temporary file (%w); if the disk is full, set TMPDIR to another", err)
		}
		if readErr == io.EOF {
			return io.NewSectionReader(temp, 0, size), nil
		}
		if readErr != nil {
			return nil, readErr
		}
	}
	return nil, ctx.Err()
}

func (f *File) unpacksTooFar(limit int64) error {
	return f.Errorf(0, "unpacks to more than the limit of %s; raise --max-memory", memory.Format(float64(limit)))
}

// Afford refuses to hold more bytes of the file in memory than limit.
func (f *File) Afford(bytes float64, limit int64) error {
	return Afford(f.name, bytes, limit)
}

// Afford is [File.Afford] for an input that is known by its name.
func Afford(name string, bytes float64, limit int64) error {
	limit = min(limit, math.MaxInt) // so that every size that passes fits an int
	if bytes <= float64(limit) {
		return nil
	}
	return Errorf(name, "needs %s of memory, over the limit of %s; raise --max-memory",
		memory.Format(bytes), memory.Format(float64(limit)))
}

// damage is an error that already names the file and says that it is damaged.
type damage struct{ error }

// Damaged returns the error for a file of the given format that breaks its rules.
// It does not wrap the cause, which may be io.EOF. A cause that came from Damaged,
// or from a cancelled context, is returned as it is.
func (f *File) Damaged(format string, cause error) error {
	_, isDamage := errors.AsType[damage](cause)
	if isDamage || errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		return cause
	}
	return damage{f.Errorf(0, "the %s file is damaged or cut short (%s); download or write it again",
		format, printableName(cause.Error()))}
}
