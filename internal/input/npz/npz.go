// Package npz reads NumPy's archives: zip files of arrays in the npy format, as
// numpy.savez writes them, or of the pieces of one sparse matrix, as
// scipy.sparse.save_npz does.
//
//	npz.go      the archive, and the choice of an array
//	sparse.go   the pieces of a sparse matrix
//	layouts.go  SciPy's five ways to store one
package npz

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/npy"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Is reports whether f begins as an npz file does.
func Is(f *source.File) bool { return f.FirstMembersHave(".npy") }

// Archive is an open npz file.
type Archive struct {
	file   *source.File
	zip    *source.Archive
	limit  int64
	names  []string // of the arrays, in the file's order
	arrays map[string]*zip.File
}

// Open lists the arrays in f. None is unpacked to more than limit bytes, or held
// in more.
func Open(ctx context.Context, f *source.File, limit int64) (*Archive, error) {
	archive, err := f.Archive(ctx, "npz", limit)
	if err != nil {
		return nil, err
	}
	a := &Archive{file: f, zip: archive, limit: limit, arrays: map[string]*zip.File{}}
	for _, member := range archive.Members {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if isArray {
			a.names = append(a.names, name)
			a.arrays[name] = member
		}
	}
	if len(a.names) == 0 {
		return nil, f.Errorf(0, "is a zip archive that holds no array; unpack it first")
	}
	return a, nil
}

// IsSparse reports whether the file stands for one sparse matrix, so that it is
// read by Sparse and not by Array.
func (a *Archive) IsSparse() bool {
	return a.file.Part() == "" && a.has("format") && a.has("shape") && a.has("data")
}

func (a *Archive) has(name string) bool { return a.arrays[name] != nil }

// Array returns the array that FILE:PART names, or else the only one that holds data.
func (a *Archive) Array(ctx context.Context) (table.Columnar, error) {
	name, err := a.choose(ctx)
	if err != nil {
		return table.Columnar{}, err
	}
	stored, err := a.zip.RandomAccess(ctx, a.arrays[name])
	if err != nil {
		return table.Columnar{}, err
	}
	array, err := npy.OpenStored(a.file, stored, a.limit)
	array.Description = source.Quote(name) + ", a " + array.Description
	return array, err
}

func (a *Archive) choose(ctx context.Context) (string, error) {
	part := a.file.Part()
	switch {
	case part == "" && len(a.names) == 1:
		return a.names[0], nil
	case part == "":
		return a.onlyData(ctx)
	case slices.Contains(a.names, part):
		return part, nil
	}
	return "", a.file.PartNeeded("array", a.names)
}

// onlyData looks past what is often saved beside an array: single numbers, such
// as a seed, and text, such as the columns' names.
func (a *Archive) onlyData(ctx context.Context) (string, error) {
	var candidates []string
	for _, name := range a.names {
		header, _, err := a.open(ctx, name)
		if err != nil {
			return "", err
		}
		if header.Count() > 1 && !header.IsText() {
			candidates = append(candidates, name)
		}
	}
	switch len(candidates) {
	case 0:
		return "", a.file.Errorf(0, "holds no matrix or vector of numbers")
	case 1:
		return candidates[0], nil
	}
	return "", a.file.PartNeeded("array", candidates)
}

// open returns an array's header, and a reader of its elements.
func (a *Archive) open(ctx context.Context, name string) (*npy.Header, io.Reader, error) {
	if !a.has(name) {
		return nil, nil, a.damaged("it lacks the array %s", name)
	}
	r, err := a.zip.Open(ctx, a.arrays[name])
	if err != nil {
		return nil, nil, err
	}
	header, err := npy.ReadHeader(r)
	if err != nil {
		return nil, nil, a.file.Damaged("npz", err)
	}
	return header, r, nil
}

func (a *Archive) damaged(format string, args ...any) error {
	return a.file.Damaged("npz", fmt.Errorf(format, args...))
}
