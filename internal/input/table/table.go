package table

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// ErrNoRows is the error of a table that has names and nothing below them.
var ErrNoRows = delimited.ErrNoRows

// format is a way to store rows.
type format interface {
	// read hands every row to p.accept, in batches and in order. It stops at the
	// first error, or when ctx ends.
	read(ctx context.Context, p *pass) error
}

// Table is a file whose shape is known. It is not safe for concurrent use.
type Table struct {
	file        *source.File
	format      format
	description string
	dress       []string // what the selected numbers are read without

	columns   []Column
	directory func() directory
	hasHeader bool
	hasIndex  bool // the header shows some columns to be labels of the rows
	required  int  // the columns that every row has; any more are blank

	head        []cell.Row   // the first rows
	whole       bool         // the head is all the rows
	classes     []cell.Class // of each column in the head
	notation    cell.Notation
	missing     cell.Marks // those of --na
	foreign     []byte     // a word of the head in an encoding that was not guessed
	onlyNumbers bool       // it is an array, whose numbers are never totals or codes
	estimate    int        // of the number of rows
}

func (t *Table) setColumns(columns []Column) {
	t.columns = columns
	t.required = len(columns)
	t.directory = sync.OnceValue(func() directory { return newDirectory(t.columns) })
}

// headWithoutLastRow leaves out the table's last row, which may hold totals, unless
// it is the only one.
func (t *Table) headWithoutLastRow() []cell.Row {
	if t.whole && len(t.head) > 1 {
		return t.head[:len(t.head)-1]
	}
	return t.head
}

// cleanCell returns the clean text of a cell, which is empty if --na names it.
func (t *Table) cleanCell(row cell.Row, column int) []byte {
	text := cell.Clean(row.At(column))
	if t.missing.Has(text, t.notation) {
		return nil
	}
	return text
}

// Columns returns every column of the file, so that position is index + 1.
func (t *Table) Columns() []Column { return slices.Clone(t.columns) }

// HasHeader reports whether the file names its columns.
func (t *Table) HasHeader() bool { return t.hasHeader }

// EstimatedRows returns the number of rows: exact for a small file or after a
// full pass, and otherwise judged from the file's size.
func (t *Table) EstimatedRows() int { return t.estimate }

// Describe says in a phrase how the file is read. After Select it also names
// the signs and units that the selected numbers are read without.
func (t *Table) Describe() string {
	phrases := []string{t.description}
	if t.hasIndex {
		phrases = append(phrases, "row labels")
	}
	return strings.Join(append(phrases, t.dress...), ", ")
}
