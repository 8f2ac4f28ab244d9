package delimited

import (
	"bytes"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// openLike lays a file out as model is, without guessing. That is safe where both
// open with the same header and plain rows of the same width follow, since they
// are then as one file. It returns nil for any other, and on any error.
func openLike(ctx context.Context, input Input, given Settings, model *File) *File {
	if model.Header == nil || len(model.Head) == 0 || given.Footer > 0 || model.octave || len(model.Doubtful) > 0 {
		return nil
	}
	f := new(*model)
	f.input = input
	s, err := f.readSample(ctx, shortSampleSize)
	if err != nil || f.nameEncoding(s) != nil {
		return nil
	}
	rows, opensAlike := bytes.CutPrefix(s.text, model.opening)
	if !opensAlike || bytes.Contains(rows, []byte(`\"`)) { // which only a guess can judge
		return nil
	}
	share := input.Progress() * float64(len(rows)) / float64(len(s.text))
	s.text = rows
	s.line = model.Head[0].Line
	records, whole := s.records(&f.grammar)
	isOdd := func(r record) bool { return r.raw[0] == '#' || len(r.fields) != len(model.Classes) }
	if len(records) == 0 || records[0].offset > 0 || slices.ContainsFunc(records, isOdd) || !f.keepsNotation(records, whole) {
		return nil
	}

	f.Head = make([]cell.Row, len(records))
	for i, r := range records {
		f.Head[i] = r.row()
	}
	f.Whole = whole
	f.Rows = len(records)
	if !whole {
		f.Rows = int(min(float64(len(records))/min(share, 1), maxEstimate))
	}
	return f
}

// keepsNotation reports whether the rows bear f's decimal mark out or, if they are
// the whole file, say nothing against it.
func (f *File) keepsNotation(rows []record, whole bool) bool {
	if f.given.Mark != 0 {
		return true
	}
	// Between commas, only quotes can hold a decimal comma.
	hasQuote := func(r record) bool { return bytes.IndexByte(r.raw, '"') >= 0 }
	if f.grammar.Dialect == ',' && f.Notation.Mark == '.' && !slices.ContainsFunc(rows, hasQuote) {
		return true
	}
	own := guessNotation(rows, f.grammar.Dialect)
	return own == f.Notation || whole && own.Unsure && !f.Notation.Unsure
}
