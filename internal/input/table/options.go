package table

import (
	"fmt"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Options override the guesses. The strings are the values of the flags of the
// same names as typed; "" and "auto" leave the guess.
type Options struct {
	Separator, Decimal, Header, Encoding, Comments string
	// Missing is the value of --na.
	Missing string
	// Skip and Footer are the lines to pass over, at the top and at the end, before
	// anything is guessed.
	Skip, Footer int
	// Names is a comma list of the columns that are asked for. It settles which
	// comment is the header.
	Names string
	// KeepBlank makes a blank line between the values of a one-column file a
	// row with a missing value.
	KeepBlank bool
}

// Validate reports an option that means nothing, whatever the file.
func (o Options) Validate() error {
	_, err := o.parse()
	return err
}

func (o Options) parse() (delimited.Settings, error) {
	s := delimited.Settings{Skip: o.Skip, Footer: o.Footer, Missing: cell.ParseMarks(o.Missing), Names: o.Names}
	if o.Skip < 0 {
		return s, fmt.Errorf("--skip is a number of lines and cannot be %d", o.Skip)
	}
	if o.Footer < 0 {
		return s, fmt.Errorf("--footer is a number of lines and cannot be %d", o.Footer)
	}
	var ok bool
	s.Separator, ok = delimited.ParseSeparator(o.Separator)
	if !ok {
		return s, fmt.Errorf("--separator %s is not comma, semicolon, tab, bar, space, none or one punctuation mark", source.Quote(o.Separator))
	}
	s.Mark, ok = parseMark(o.Decimal)
	if !ok {
		return s, fmt.Errorf("--decimal %s is not point or comma", source.Quote(o.Decimal))
	}
	s.Header, ok = parseAnswer(o.Header)
	if !ok {
		return s, fmt.Errorf("--header %s is not auto, yes or no", source.Quote(o.Header))
	}
	s.Comments, ok = parseAnswer(o.Comments)
	if !ok {
		return s, fmt.Errorf("--comments %s is not yes or no", source.Quote(o.Comments))
	}
	s.Encoding, ok = delimited.ParseEncoding(o.Encoding)
	if !ok {
		return s, fmt.Errorf("--encoding %s is not known; "+
			"try utf-8, utf-16, windows-1252, latin2, shift_jis, another IANA name or a code page such as cp949",
			source.Quote(o.Encoding))
	}
	return s, nil
}

// parseMark returns 0 for a decimal mark that is to be guessed.
func parseMark(text string) (mark byte, ok bool) {
	switch strings.ToLower(text) {
	case "", "auto":
		return 0, true
	case ".", "point", "dot", "period":
		return '.', true
	case ",", "comma":
		return ',', true
	}
	return 0, false
}

func parseAnswer(text string) (delimited.Answer, bool) {
	switch strings.ToLower(text) {
	case "", "auto":
		return delimited.Guess, true
	case "yes", "true":
		return delimited.Yes, true
	case "no", "false":
		return delimited.No, true
	}
	return delimited.Guess, false
}
