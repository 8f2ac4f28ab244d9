package delimited

import (
	"bytes"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// record is one row of the file, which may span lines.
type record struct {
	raw    []byte  // with its line end
	fields []field // cut off just past MaxColumns
	offset int     // of raw in the sample
	line   int     // on which it starts
	lines  int     // that it spans
}

// record reads the record at text[start], reusing the memory of fields.
func (g *grammar) record(text []byte, start int, fields []field) record {
	r := record{fields: fields[:0], offset: start, lines: 1}
	for i := start; ; {
		f, end := g.field(text, i)
		f.missing = g.missing.HasText(f.text)
		r.lines += int(f.breaks)
		if g.counts(f) && len(r.fields) <= MaxColumns {
			r.fields = append(r.fields, f)
		}
		if isLineEnd(text[end]) {
			r.raw = text[start:afterLineEnd(text, end)]
			return r
		}
		i = end + 1
	}
}

// row returns the record as the rest of the program sees it.
func (r record) row() cell.Row {
	row := cell.Row{Cells: make([][]byte, len(r.fields)), Text: r.raw, Line: r.line}
	for j, f := range r.fields {
		row.Cells[j] = f.text
	}
	return row
}

// filled counts the fields that are not blank.
func (r record) filled() int {
	count := 0
	for _, f := range r.fields {
		if !f.isBlank() {
			count++
		}
	}
	return count
}

// extent is the number of fields up to the last that is not blank.
func (r record) extent() int {
	n := len(r.fields)
	for n > 0 && r.fields[n-1].isBlank() {
		n--
	}
	return n
}

// hasWidth reports whether r has so many fields, trailing separators aside.
func (r record) hasWidth(width int) bool { return len(r.fields) >= width && r.extent() <= width }

// at returns the trimmed text of field j, which is empty past the record's end.
func (r record) at(j int) []byte {
	if j >= len(r.fields) {
		return nil
	}
	return r.fields[j].value()
}

// nextLine is the line after the record's last.
func (r record) nextLine() int { return r.line + r.lines }

// isEmpty reports whether r is an empty row. A lone "" is not: it is
// how a missing value is written in a file of one column.
func (g *grammar) isEmpty(r record) bool {
	return r.extent() == 0 && (g.Dialect != OneColumn || !r.fields[0].quoted)
}

// strokes are what tells a rule from a row of dashes that stand for values.
var strokes = []string{"---", "===", "___", "***", "~~~", "──", "══", "-|-", "-:|"}

// isRule recognises a line drawn with dashes or the like, and a code fence.
func (g *grammar) isRule(r record) bool {
	allMarks := !slices.ContainsFunc(r.fields, func(f field) bool { return !f.missing })
	if allMarks && (len(r.fields) > 1 || g.Dialect == OneColumn) {
		return false
	}
	line := cell.Trim(r.raw)
	if bytes.HasPrefix(line, []byte("```")) {
		return r.lines == 1
	}
	if len(bytes.TrimLeft(line, "-=_*~+:|,; \t─═┼")) > 0 {
		return false
	}
	return slices.ContainsFunc(strokes, func(stroke string) bool { return bytes.Contains(line, []byte(stroke)) })
}
