package delimited

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Use says what becomes of the cells of a column: one of these constants, or else
// the index in a row's values at which a plain number is put.
type Use int

// The uses that are no index.
const (
	AsText Use = -1 // every cell is handed over as text
	Unused Use = -2
)

// Cell is a wanted cell that has not been read as a plain number.
type Cell struct {
	Text   []byte
	Column int
	Line   int // counted from the start of the chunk, from 0
}

// Fault is what is wrong with the form of a row.
type Fault struct {
	Problem string
	Line    int  // counted from the start of the chunk, from 0
	Runaway bool // a quote is not closed, so the row's cells mean nothing
}

// Splitter splits chunks into rows. Each goroutine needs its own.
type Splitter struct {
	// Cells are those of the latest row that are left to the caller.
	Cells []Cell

	file    *File
	uses    []Use // of the columns that every row has; any more must be blank
	runs    []int // by column, how many from it on have their plain numbers side by side
	text    []byte
	at      int // the first byte of text that is not yet read
	line    int // that it is on
	scratch []field
}

// NewSplitter returns a splitter of rows that have a column for each of uses.
func (f *File) NewSplitter(uses []Use) *Splitter {
	s := &Splitter{file: f, uses: uses, runs: make([]int, len(uses))}
	if byte(f.grammar.Dialect) == f.Notation.Mark {
		return s // only quotes keep such a number together
	}
	for j, use := range slices.Backward(uses) {
		switch {
		case use < 0:
		case j+1 < len(uses) && uses[j+1] == use+1:
			s.runs[j] = s.runs[j+1] + 1
		default:
			s.runs[j] = 1
		}
	}
	return s
}

// Start turns to a chunk.
func (s *Splitter) Start(chunk []byte) {
	s.text = chunk
	s.at = 0
	s.line = 0
}

// Position returns the offset and the line, from 0, that the splitter has
// reached in its chunk.
func (s *Splitter) Position() (offset, line int) { return s.at, s.line }

// Line is what the splitter has come to.
type Line int

// The kinds of line.
const (
	End      Line = iota // of the chunk
	Row                  // which Split must now read
	Blank                // an empty row, now passed
	Rule                 // a line of dashes or the like, now passed
	Comment              // now passed
	Doubtful             // a comment that may be a row, now passed
	Variable             // the comment that begins a second of Octave's variables
)

// Next says what comes next, and passes over it unless it is a row.
func (s *Splitter) Next() Line {
	if s.at == len(s.text) {
		return End
	}
	if startsRow(s.text[s.at:]) {
		return Row
	}
	g := &s.file.grammar
	r := g.record(s.text, s.at, s.scratch)
	s.scratch = r.fields
	var kind Line
	switch {
	case g.isEmpty(r):
		kind = Blank
	case g.isRule(r):
		kind = Rule
	case s.file.octave && bytes.HasPrefix(r.raw, []byte(octaveName)):
		kind = Variable
	case !g.isComment(r, len(s.file.Classes)):
		return Row
	case g.mayBeRow(r, s.file.Classes):
		kind = Doubtful
	default:
		kind = Comment
	}
	s.at += len(r.raw)
	s.line += r.lines
	return kind
}

// startsRow spares most rows from being split twice: a letter or digit before
// any sign of a comment, a fence or a line end can only belong to a row.
func startsRow(text []byte) bool {
	for _, c := range text {
		if cell.IsDigit(c) || cell.IsLetter(c) {
			return true
		}
		if c == '#' || c == '`' || isLineEnd(c) {
			break
		}
	}
	return false
}

// Split reads the next row. Its plain numbers go straight into values, and its
// other wanted cells into s.Cells.
func (s *Splitter) Split(values []float64) *Fault {
	g := &s.file.grammar
	text := s.text
	start := s.at
	firstLine := s.line
	numbers := s.file.Notation.Plain

	s.Cells = s.Cells[:0]
	var fault *Fault
	column := 0
	surplus := false // there is text past the last column
	end := start - 1 // of the latest field
	for end < start || !isLineEnd(text[end]) {
		if column < len(s.runs) && s.runs[column] > 0 {
			run := values[s.uses[column]:][:s.runs[column]]
			var count int
			count, end = numbers.ScanFields(text, end+1, byte(g.Dialect), run)
			column += count
			if count == len(run) || count > 0 && isLineEnd(text[end]) {
				continue
			}
		}

		var f field
		f, end = g.field(text, end+1)
		if f.runaway && fault == nil {
			problem := fmt.Sprintf("column %d: %s", column+1, f.runawayProblem())
			fault = &Fault{Problem: problem, Line: s.line, Runaway: true}
		}
		if g.counts(f) {
			if column < len(s.uses) && s.uses[column] != Unused {
				s.Cells = append(s.Cells, Cell{Text: f.text, Column: column, Line: s.line})
			}
			surplus = surplus || column >= len(s.uses) && !f.isBlank()
			column++
		}
		s.line += int(f.breaks)
	}
	s.at = afterLineEnd(text, end)
	s.line++
	if fault == nil && (column < len(s.uses) || surplus) {
		fault = &Fault{Problem: s.raggedProblem(text[start:s.at], column), Line: firstLine}
	}
	return fault
}

func (s *Splitter) raggedProblem(raw []byte, fields int) string {
	remedy := "complete it with empty cells or NA; if it is a note, start the line with #, or use --footer for the last lines"
	if fields > len(s.uses) {
		remedy = "quote any cell that holds the separator, or set --separator; for notes on the last lines, use --footer"
	}
	return fmt.Sprintf("the row %s has %s, but the table has %s (read as %v); %s",
		cell.Quote(raw), source.Plural(fields, "field"), source.Plural(len(s.uses), "column"), s.file.grammar.Dialect, remedy)
}

// Row returns all the cells of the row with which text begins.
func (f *File) Row(text []byte) cell.Row { return f.grammar.record(text, 0, nil).row() }
