// Package format is the table of the formats that gcv reads. A format yields rows,
// or a matrix, and nothing after it knows which format that was.
//
// A new format is a package that reads it, and a line in the table.
//
//	format.go   the table, and Read
//	readers.go  what each format's package yields, as a Content
//	matrix.go   ReadMatrix, for a file that must be a matrix
package format

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/mtx"
	"github.com/gcvselect/gcvselect/internal/input/npy"
	"github.com/gcvselect/gcvselect/internal/input/npz"
	"github.com/gcvselect/gcvselect/internal/input/parquet"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/input/xlsx"
)

// Format is a kind of file.
type Format struct {
	Name string

	// Numeric says that its files are matrices: numbers without names.
	Numeric bool

	// HasLayout says that the table must be found in it, so that --header, --skip
	// and their like apply. IsText says that --separator and --encoding do.
	HasLayout, IsText bool

	// HasMissing says that values can be missing in it, so that --na applies.
	HasMissing bool

	hasParts bool // it is named as FILE:PART
	is       func(*source.File) bool
	read     func(context.Context, *source.File, Options) (stored, error)
}

// formats are tried in order, by the file's content and never by its name.
var formats = []*Format{
	{Name: "Parquet", is: parquet.Is, read: readParquet, HasMissing: true},
	{Name: "npy", is: npy.Is, read: readNpy, HasMissing: true, Numeric: true},
	{Name: "npz", is: npz.Is, read: readNpz, HasMissing: true, Numeric: true, hasParts: true},
	{Name: "xlsx", is: xlsx.Is, read: readXlsx, HasMissing: true, HasLayout: true, hasParts: true},
	matrixMarket,
	Summary,
}

var (
	matrixMarket = &Format{Name: "Matrix Market", is: mtx.Is, read: readMatrixMarket, Numeric: true}

	// Summary has neither rows nor a matrix, so Read refuses it. Those who can use
	// one read it with package summary.
	Summary = &Format{Name: "summary", is: summary.Is, read: refuseSummary}

	// text is the format of every file that has none of the others.
	text = &Format{Name: "text", read: readText, HasMissing: true, HasLayout: true, IsText: true}
)

// Options say how to read a file.
type Options struct {
	Reading table.Options

	// Limit is the most bytes to hold in memory or to unpack.
	Limit int64

	// Model, if not nil, is another part of the same table. Opening is then faster,
	// since less of the file's head is looked at.
	Model *table.Table
}

// Content is what a file holds: a table, which is read on each pass, or else a
// matrix in memory.
type Content struct {
	Format *Format
	Table  *table.Table
	Matrix *coo.Matrix
}

// stored is what a format yields. One of its fields is set.
type stored struct {
	table   *table.Table
	columns *table.Columnar // to be made a table, or a matrix
	matrix  *coo.Matrix
}

// Read finds the format of f and opens its content. With [table.ErrNoRows] it
// still returns the table, for the names of its columns.
func Read(ctx context.Context, f *source.File, o Options) (Content, error) {
	format, err := identify(f)
	if err != nil {
		return Content{}, err
	}
	s, err := format.read(ctx, f, o)
	if s.columns != nil && err == nil {
		f.CountRows()
		s.columns.Part = o.Model != nil
		s.table, err = table.OpenColumnar(ctx, f, *s.columns, o.Reading)
	}
	return Content{Format: format, Table: s.table, Matrix: s.matrix}, err
}

func identify(f *source.File) (*Format, error) {
	found := text
	for _, format := range formats {
		if format.is(f) {
			found = format
			break
		}
	}
	if found == text {
		if err := f.RequireText(); err != nil {
			return nil, err
		}
	}
	if f.Part() != "" && !found.hasParts {
		return nil, f.Errorf(0, "no such file, and the %s file before the colon has no sheets or arrays to choose from", found.Name)
	}
	return found, nil
}
