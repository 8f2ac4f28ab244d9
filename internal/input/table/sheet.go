package table

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Sheet visits the cells of each row of a sheet, from its first row on and the
// empty rows too. Rows may differ in length. A number is written in full and with
// a decimal point, and a date year first.
type Sheet func(visit func(cells []string) error) error

// maxSheetText bounds a sheet as text. One far cell makes every row long.
const maxSheetText = 1 << 30

// OpenSheet reads a sheet of the workbook f once, and finds the table in it. A
// sheet has titles, units and totals just as its export to text has, so it is
// read as that text, with a line for each row. Its description begins with form.
func OpenSheet(ctx context.Context, f *source.File, form string, sheet Sheet, o Options) (*Table, error) {
	given, err := o.parse()
	if err != nil {
		return nil, err
	}
	if given.Separator != 0 || given.Encoding != (delimited.Encoding{}) {
		return nil, f.Errorf(0, "is a workbook; leave out --separator and --encoding, which are for text")
	}
	export := sheetText{File: f}
	width, err := export.write(sheet)
	if err != nil {
		return nil, err
	}
	given.Separator = '\t'
	if width == 1 {
		given.Separator = delimited.OneColumn
	}
	text, err := delimited.Open(ctx, &export, given, nil)
	if text == nil {
		return nil, err
	}
	t, tableErr := newTextTable(ctx, f, text, form, o)
	return t, cmp.Or(err, tableErr)
}

// sheetText is a sheet as text with tabs between its cells. It stands in for the
// bytes of its file.
type sheetText struct {
	*source.File
	text []byte
	pass *bytes.Reader
}

// sheetRow is the cells of a row from the first that is filled to the last.
type sheetRow struct {
	text       []byte
	first, end int // the columns that it spans
}

// write exports the columns from the first that is in use to the last, and
// returns their number.
func (s *sheetText) write(sheet Sheet) (width int, err error) {
	tooLarge := s.Errorf(0, "the sheet is over %d MiB as text, which is the limit; "+
		"delete any cells far from the table, or save it as CSV", maxSheetText>>20)
	var rows []sheetRow
	var used sheetRow
	size := 0
	err = sheet(func(cells []string) error {
		row := exportRow(cells)
		rows = append(rows, row)
		if row.end > 0 {
			if used.end == 0 || row.first < used.first {
				used.first = row.first
			}
			used.end = max(used.end, row.end)
		}
		if len(row.text) >= maxSheetText-size {
			return tooLarge
		}
		size += len(row.text) + 1
		return nil
	})
	if err != nil {
		return 0, err
	}
	tabs := bytes.Repeat([]byte{'\t'}, used.end)
	for _, row := range rows {
		if row.end > 0 {
			s.text = append(s.text, tabs[used.first:row.first]...)
			s.text = append(s.text, row.text...)
			s.text = append(s.text, tabs[row.end:]...)
		}
		s.text = append(s.text, '\n')
		if len(s.text) > maxSheetText {
			return 0, tooLarge
		}
	}
	return used.end - used.first, nil
}

// inQuotes doubles a cell's quotes. Its line breaks become spaces, so that a
// line's number is its row's.
var inQuotes = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\r", " ", "\n", " ")

func exportRow(cells []string) sheetRow {
	first := slices.IndexFunc(cells, func(text string) bool { return text != "" })
	if first < 0 {
		return sheetRow{}
	}
	row := sheetRow{first: first, end: len(cells)}
	for cells[row.end-1] == "" {
		row.end--
	}
	for j, text := range cells[row.first:row.end] {
		if j > 0 {
			row.text = append(row.text, '\t')
		}
		if strings.ContainsAny(text, "\"\t\r\n") {
			text = `"` + inQuotes.Replace(text) + `"`
		}
		row.text = append(row.text, text...)
	}
	return row
}

// Reader starts a pass.
func (s *sheetText) Reader() (io.Reader, error) {
	s.pass = bytes.NewReader(s.text)
	return s.pass, nil
}

// Text is Reader, since the text is UTF-8.
func (s *sheetText) Text() (io.Reader, error) { return s.Reader() }

// Encoding returns "" for UTF-8.
func (s *sheetText) Encoding() string { return "" }

// Progress returns the share of the current pass that has been read.
func (s *sheetText) Progress() float64 { return 1 - float64(s.pass.Len())/float64(max(len(s.text), 1)) }

// HasDecimalComma reports whether --decimal asks for a comma, which a Sheet must then write.
func (o Options) HasDecimalComma() bool {
	mark, _ := parseMark(o.Decimal)
	return mark == ','
}
