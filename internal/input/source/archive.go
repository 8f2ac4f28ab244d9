package source

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
)

// Archive is a file in the zip format.
type Archive struct {
	Members []*zip.File

	file   *File
	stored *io.SectionReader
	format string // for messages
	limit  int64  // of a member's unpacked size
}

// FirstMembersHave reports whether the file is a zip archive with text in its
// first bytes, where the names of its first members stand. That holds even if the
// archive's directory, at its end, is cut off.
func (f *File) FirstMembersHave(text string) bool {
	return f.HasPrefix("PK\x03\x04") && bytes.Contains(f.head, []byte(text))
}

// Archive reads the directory of a zip archive of the named format. No member is
// unpacked to more than limit bytes.
func (f *File) Archive(ctx context.Context, format string, limit int64) (*Archive, error) {
	stored, err := f.RandomAccess(ctx, limit)
	if err != nil {
		return nil, err
	}
	directory, err := zip.NewReader(stored, stored.Size())
	// No member's name is ever used as a path.
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, f.Damaged(format, err)
	}
	return &Archive{Members: directory.File, file: f, stored: stored, format: format, limit: limit}, nil
}

// Open returns a member's content, which cannot outgrow its declared size. The
// reader's errors name the file, and it checks the member's checksum at the end.
func (a *Archive) Open(ctx context.Context, member *zip.File) (io.Reader, error) {
	if member.Method != zip.Store && member.UncompressedSize64 > uint64(a.limit) {
		return nil, a.file.unpacksTooFar(a.limit)
	}
	content, err := member.Open()
	if err != nil {
		return nil, a.file.Damaged(a.format, err)
	}
	// Closing content would release nothing but memory.
	return &memberReader{ctx: ctx, archive: a, content: content, size: int64(member.UncompressedSize64)}, nil
}

// RandomAccess returns a member's content for reading at any offset: in place if
// it is not compressed, and else from a temporary copy.
func (a *Archive) RandomAccess(ctx context.Context, member *zip.File) (*io.SectionReader, error) {
	content, err := a.Open(ctx, member)
	if err != nil {
		return nil, err
	}
	if member.Method != zip.Store {
		return a.file.unpack(ctx, content, a.limit)
	}
	size, err := io.Copy(io.Discard, content) // for the checksum
	if err != nil {
		return nil, err
	}
	offset, err := member.DataOffset()
	if err != nil {
		return nil, a.file.Damaged(a.format, err)
	}
	return io.NewSectionReader(a.stored, offset, size), nil
}

// memberReader reports progress, heeds its context and names the file in its errors.
type memberReader struct {
	ctx        context.Context
	archive    *Archive
	content    io.Reader
	read, size int64
}

func (r *memberReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	file := r.archive.file
	n, err := r.content.Read(p)
	r.read += int64(n)
	file.SetProgress(r.read, r.size)
	if err != nil && !errors.Is(err, io.EOF) {
		err = file.Damaged(r.archive.format, err)
	}
	return n, err
}
