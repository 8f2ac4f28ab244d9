package table

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Options override the guesses. The strings are the values of the flags of the
// same names as typed; "" and "auto" leave the guess.
type Options struct {
	Separator, Decimal, Header, Encoding string
	// Skip is the number of lines to pass over before anything is guessed.
	Skip int
	// KeepBlank makes a blank line between the values of a one-column file a
	// row with a missing value.
	KeepBlank bool
}

type headerRule int

const (
	guessHeader headerRule = iota
	withHeader
	withoutHeader
)

// overrides are Options parsed. A zero field is left to the guess.
type overrides struct {
	separator    dialect
	mark         byte
	header       headerRule
	encodingName string
	encoding     encoding.Encoding // nil for the Unicode forms that the source decodes
	skip         int
	keepBlank    bool
}

// Validate reports an option that means nothing, whatever the file.
func (o Options) Validate() error {
	_, err := o.parse()
	return err
}

func (o Options) parse() (overrides, error) {
	v := overrides{skip: o.Skip, keepBlank: o.KeepBlank}
	if o.Skip < 0 {
		return v, fmt.Errorf("--skip is a number of lines and cannot be %d", o.Skip)
	}
	var ok bool
	if v.separator, ok = parseSeparator(o.Separator); !ok {
		return v, fmt.Errorf("--separator %s is not comma, semicolon, tab, bar, space, none or one punctuation mark", source.Quote(o.Separator))
	}
	switch strings.ToLower(o.Decimal) {
	case "", "auto":
	case ".", "point", "dot", "period":
		v.mark = '.'
	case ",", "comma":
		v.mark = ','
	default:
		return v, fmt.Errorf("--decimal %s is not point or comma", source.Quote(o.Decimal))
	}
	switch strings.ToLower(o.Header) {
	case "", "auto":
	case "yes", "true":
		v.header = withHeader
	case "no", "false":
		v.header = withoutHeader
	default:
		return v, fmt.Errorf("--header %s is not auto, yes or no", source.Quote(o.Header))
	}
	if v.encodingName, v.encoding, ok = parseEncoding(o.Encoding); !ok {
		return v, fmt.Errorf("--encoding %s is not known; try utf-8, utf-16, windows-1252, latin2, shift_jis or another IANA name", source.Quote(o.Encoding))
	}
	return v, nil
}

func parseSeparator(text string) (dialect, bool) {
	switch strings.ToLower(text) {
	case "", "auto":
		return 0, true
	case "comma":
		return ',', true
	case "semicolon":
		return ';', true
	case "tab", `\t`, "\t":
		return '\t', true
	case "bar", "pipe":
		return '|', true
	case "space", "spaces", "whitespace", " ":
		return spaces, true
	case "none":
		return oneColumn, true
	}
	return dialect(text[0]), len(text) == 1 && strings.Contains(",;|:!$%&'*/=@\\^_`~\x1f", text)
}

func parseEncoding(text string) (name string, e encoding.Encoding, ok bool) {
	text = strings.ToLower(text)
	switch strings.NewReplacer("-", "", "_", "").Replace(text) {
	case "", "auto":
		return "", nil, true
	case "utf8", "utf8sig", "utf8bom":
		return "UTF-8", nil, true
	case "utf16":
		return "UTF-16", nil, true
	case "utf32":
		return "UTF-32", nil, true
	case "latin1", "ansi":
		text = "windows-1252"
	case "cp932":
		text = "shift_jis"
	case "macroman":
		text = "macintosh"
	}
	e, err := htmlindex.Get(text)
	if err != nil {
		e, err = ianaindex.IANA.Encoding(text)
	}
	return text, e, err == nil && e != nil && e != encoding.Replacement
}
