package delimited

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// MaxColumns is the most columns of a table.
const MaxColumns = 1_000_000

// ErrNoRows is the error of a file that has a header and nothing below it.
var ErrNoRows = errors.New("there is a header but no rows of data")

// Input is text that can be read from its start any number of times. The methods
// are those of source.File.
type Input interface {
	Reader() (io.Reader, error)
	Text() (io.Reader, error)
	Encoding() string
	Progress() float64
	Errorf(line int, format string, args ...any) error
}

// Answer is the value of a flag that is yes, no or not given.
type Answer int

// The answers.
const (
	Guess Answer = iota
	Yes
	No
)

// Settings override the guesses. A zero field is left to the guess.
type Settings struct {
	Separator Dialect
	Mark      byte // the decimal mark
	Header    Answer
	Encoding  Encoding
	Comments  Answer // whether a line of the table's width that begins with # is one
	Missing   cell.Marks

	// Skip and Footer are the lines to pass over, at the top and at the end,
	// before anything is guessed.
	Skip, Footer int

	// Names is a comma list of the columns that flags ask for.
	Names string
}

// File is delimited text whose shape is known.
type File struct {
	Header   *cell.Row    // nil if there is none; its cells line up with the rows'
	Head     []cell.Row   // the first rows of data
	Whole    bool         // Head is all the rows
	Rows     int          // judged from the size of the file, unless Whole
	Classes  []cell.Class // of each column, trailing separators included
	Notation cell.Notation
	// Doubtful are the lines above Head that are comments, but may be rows.
	Doubtful []int
	// Foreign is a word of the sample that is in some encoding that was not guessed.
	Foreign []byte

	input    Input
	given    Settings
	encoding string // for the description; "" is UTF-8
	grammar  grammar
	footer   *footer // nil if there is none
	octave   bool    // the file is a variable that Octave has saved
	titles   int     // records above the table
	units    []int   // lines of the rows of units
	opening  []byte  // the text before the first row, but for the lines of --skip
}

// Open guesses the shape of the table in the input from its first rows. With
// ErrNoRows it still returns the file, for its header; with any other error, nil.
//
// The model, if not nil, is a file that may have been written with this one. If
// both open with the same header and a few rows bear the model's guesses out,
// those guesses stand, which spares nearly all the time that guessing takes.
func Open(ctx context.Context, input Input, given Settings, model *File) (*File, error) {
	if model != nil {
		alike := openLike(ctx, input, given, model)
		if alike != nil {
			return alike, nil
		}
	}
	f := &File{input: input, given: given}
	if given.Footer > 0 {
		var err error
		f.footer, err = f.findFooter(ctx)
		if err != nil {
			return nil, err
		}
	}
	s, err := f.readSample(ctx, sampleSize)
	if err != nil {
		return nil, err
	}
	text := s.text
	sharePerByte := input.Progress() / float64(max(len(text), 1))
	if err := f.nameEncoding(s); err != nil {
		return nil, err
	}
	if err := f.checkOctave(s); err != nil {
		return nil, err
	}

	declared, declaration := s.declaredSeparator()
	if declaration > 0 {
		s.text = s.text[declaration:]
		s.line++
	}
	chosen, err := f.chooseSeparator(s, declared)
	if err != nil {
		return nil, err
	}
	f.grammar = chosen.grammar
	f.Whole = chosen.whole

	found, err := f.guessLayout(chosen.records)
	if errors.Is(err, ErrNoRows) {
		f.adopt(found)
		return f, err
	}
	if err != nil {
		return nil, err
	}
	f.adopt(found)

	first := found.rows[0]
	last := found.rows[len(found.rows)-1]
	f.opening = text[:declaration+first.offset]
	f.Rows = len(found.rows)
	if !f.Whole {
		sampledShare := sharePerByte * float64(last.offset+len(last.raw)-first.offset)
		f.Rows = int(min(float64(len(found.rows))/min(sampledShare, 1), maxEstimate))
	}
	if f.footer != nil {
		if err := f.settleFooter(ctx); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// maxEstimate keeps an estimate of the rows within an int.
const maxEstimate = math.MaxInt / 2

// chooseSeparator splits the sample by the separator that is given, or that the
// file declares, or else by the one that suits it best.
func (f *File) chooseSeparator(s sample, declared Dialect) (trial, error) {
	var chosen trial
	known := cmp.Or(f.given.Separator, declared)
	if known != 0 {
		chosen = try(s, known)
	} else {
		chosen = guessSeparator(s, f.given.Mark)
		if chosen.commaRole(f.given.Mark) == eitherRole {
			r := chosen.bodyOf(chosen.records)[0]
			return trial{}, f.input.Errorf(r.line,
				"lines like %s may hold one number or two; use --decimal comma for one, or --separator comma for two", cell.Quote(r.raw))
		}
	}
	if len(chosen.records) == 0 && !s.whole {
		return trial{}, f.input.Errorf(s.line, "%w", ErrOverlong)
	}
	return chosen, nil
}

// adopt takes over what was found in the sample.
func (f *File) adopt(found layout) {
	if found.header != nil {
		header := found.header.row()
		f.Header = &header
	}
	f.Head = make([]cell.Row, len(found.rows))
	for i, r := range found.rows {
		f.Head[i] = r.row()
	}
	f.Classes = found.classes
	f.Doubtful = found.doubtful
	f.titles = found.titles
	f.units = found.units
	if f.given.Mark != 0 {
		f.Notation = cell.NewNotation(f.given.Mark)
	} else {
		f.Notation = guessNotation(found.rows, f.grammar.Dialect)
	}
}

// Dialect returns what separates the cells.
func (f *File) Dialect() Dialect { return f.grammar.Dialect }

// Describe says in a phrase how the file is read, its separator aside.
func (f *File) Describe() string {
	var parts []string
	if f.Notation.Mark == ',' && !f.Notation.Unsure {
		parts = append(parts, "decimal commas")
	}
	if f.encoding != "" {
		parts = append(parts, f.encoding)
	}
	if f.titles > 0 {
		parts = append(parts, source.Plural(f.titles, "title line")+" skipped")
	}
	if f.Header == nil {
		parts = append(parts, "no header")
	} else {
		parts = append(parts, fmt.Sprintf("header on line %d", f.Header.Line))
	}
	for _, line := range f.units {
		parts = append(parts, fmt.Sprintf("units on line %d skipped", line))
	}
	if f.footer != nil {
		parts = append(parts, source.Plural(f.given.Footer, "closing line")+" skipped")
	}
	return strings.Join(parts, ", ")
}
