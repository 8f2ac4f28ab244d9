// Package table reads delimited text as people and programs save it.
//
// Open guesses the encoding, separator, decimal mark and layout from the head
// of a file. Select says what each wanted column holds, and Scan streams those
// columns as numbers, in parallel and in constant memory. docs/input.md states
// the rules.
package table

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

const (
	maxLine    = 64 << 20
	maxColumns = 1_000_000
	chunkSize  = 256 << 10
)

// Table is a file whose shape is known. It is not safe for concurrent use.
type Table struct {
	file  *source.File
	given overrides
	layout
	encoding  string // for the description; "" is UTF-8
	dialect   dialect
	notation  notation
	columns   []Column
	directory func() directory
	required  int  // cells that every row has; any more must be blank
	start     int  // bytes of text before the first row
	whole     bool // the sample's rows are all the rows
	keepBlank bool
	estimate  int
	dress     []string // what the selected numbers were read without
	chunkSize int
}

// Open guesses the shape of the table in f from its first rows.
func Open(ctx context.Context, f *source.File, o Options) (*Table, error) {
	given, err := o.parse()
	if err != nil {
		return nil, err
	}
	t := &Table{file: f, given: given, chunkSize: chunkSize}
	s, err := t.readSample(ctx)
	if err != nil {
		return nil, err
	}
	share := f.Progress() / float64(max(len(s.text), 1)) // of the file, for a byte of text
	if err := t.nameEncoding(s); err != nil {
		return nil, err
	}
	declared, length := s.declaredSeparator()
	if length > 0 {
		s.text, s.line = s.text[length:], s.line+1
	}
	var chosen trial
	if d := cmp.Or(given.separator, declared); d != 0 {
		chosen = try(s, d)
	} else if chosen = guessSeparator(s, given.mark); chosen.commaRole(given.mark) == eitherRole {
		r := bodyOf(chosen.records)[0]
		return nil, f.Errorf(r.line, "lines like %s may hold one number or two; use --decimal comma for one, or --separator comma for two", quote(clean(r.raw)))
	}
	t.dialect, t.whole = chosen.dialect, chosen.whole
	if len(chosen.records) == 0 && !s.whole {
		return nil, f.Errorf(s.line, "%s", overlongLine())
	}
	if t.layout, err = t.guessLayout(chosen.records); err != nil {
		return nil, err
	}
	if given.mark != 0 {
		t.notation = newNotation(given.mark)
	} else {
		t.notation = guessNotation(t.rows, t.dialect)
	}
	first, last := t.rows[0], t.rows[len(t.rows)-1]
	t.start, t.estimate = length+first.offset, len(t.rows)
	if !t.whole {
		sampled := share * float64(last.offset+len(last.raw)-first.offset)
		t.estimate = int(float64(len(t.rows)) / min(sampled, 1))
	}
	t.directory = sync.OnceValue(func() directory { return newDirectory(t.columns) })
	if err := t.listColumns(ctx); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) nameEncoding(s sample) error {
	t.encoding = t.given.encodingName
	if t.given.encoding != nil {
		return nil
	}
	if found := cmp.Or(t.file.Encoding(), "UTF-8"); t.encoding != "" && t.encoding != found {
		return t.file.Errorf(0, "is not %s; leave out --encoding, or name the byte order, as in utf-16le", t.encoding)
	}
	t.encoding = t.file.Encoding()
	// The sample may stop in the middle of a character.
	if !utf8.Valid(s.text[:oneColumn.wholeRecords(s.text)]) {
		t.encoding = "Windows-1252"
	}
	return nil
}

// listColumns names the columns and marks those that are to be ignored.
func (t *Table) listColumns(ctx context.Context) error {
	t.columns = nameColumns(t.header, t.width)
	t.columns[0].Ignored = t.rowLabels
	for j := range t.columns {
		if c := &t.columns[j]; !c.Named && t.width > 1 && !slices.ContainsFunc(t.rows, func(r record) bool { return len(r.at(j)) > 0 }) {
			c.Ignored = true
		}
	}
	t.required = t.width
	for t.required > 1 && t.columns[t.required-1].Ignored {
		t.required--
	}
	t.keepBlank = t.given.keepBlank && t.required == 1
	if t.whole {
		return nil
	}
	// A nameless column inside the table may have values past the sample.
	var unsure []Field
	for j, c := range t.columns[:t.required] {
		if c.Ignored && (j > 0 || !t.rowLabels) {
			unsure = append(unsure, Field{Column: j})
		}
	}
	view, err := t.Select(ctx, unsure)
	if err != nil {
		return err
	}
	for _, f := range view.Fields {
		t.columns[f.Column].Ignored = f.Kind == Empty
	}
	return nil
}

// Columns returns every column of the file, so that position is index + 1.
func (t *Table) Columns() []Column { return slices.Clone(t.columns) }

// HasHeader reports whether a line was read as the names of the columns.
func (t *Table) HasHeader() bool { return t.header != nil }

// EstimatedRows returns the number of rows: exact for a small file or after a
// full pass, and otherwise judged from the file's size.
func (t *Table) EstimatedRows() int { return t.estimate }

// Describe says in a phrase how the file is read. After Select it also names
// the signs and units that the selected numbers are read without.
func (t *Table) Describe() string {
	parts := []string{t.dialect.String()}
	if t.notation.mark == ',' && !t.notation.unsure {
		parts = append(parts, "decimal commas")
	}
	if t.encoding != "" {
		parts = append(parts, t.encoding)
	}
	if t.titles > 0 {
		parts = append(parts, source.Plural(t.titles, "title line")+" skipped")
	}
	if t.header == nil {
		parts = append(parts, "no header")
	} else {
		parts = append(parts, fmt.Sprintf("header on line %d", t.header.line))
	}
	for _, line := range t.units {
		parts = append(parts, fmt.Sprintf("units on line %d skipped", line))
	}
	if t.rowLabels {
		parts = append(parts, "row labels")
	}
	return strings.Join(append(parts, t.dress...), ", ")
}
