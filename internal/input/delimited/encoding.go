package delimited

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// Encoding is the value of --encoding. The zero value leaves it to the guess.
type Encoding struct {
	name    string
	charset encoding.Encoding // nil for the Unicode forms that the input decodes itself
}

// ParseEncoding reads the value of --encoding.
func ParseEncoding(text string) (Encoding, bool) {
	name := strings.ToLower(text)
	switch strings.NewReplacer("-", "", "_", "").Replace(name) {
	case "", "auto":
		return Encoding{}, true
	case "utf8", "utf8sig", "utf8bom":
		return Encoding{name: "UTF-8"}, true
	case "utf16":
		return Encoding{name: "UTF-16"}, true
	case "utf32":
		return Encoding{name: "UTF-32"}, true
	case "latin1", "ansi":
		name = "windows-1252"
	case "cp932":
		name = "shift_jis"
	case "macroman":
		name = "macintosh"
	}
	charset, err := htmlindex.Get(name)
	if err != nil {
		charset, err = ianaindex.IANA.Encoding(name)
	}
	// The indexes know names that they cannot decode.
	usable := err == nil && charset != nil && charset != encoding.Replacement
	return Encoding{name: name, charset: charset}, usable
}

// nameEncoding finds the encoding's name for the description, and refuses a
// Unicode form that is given but is not the file's.
func (f *File) nameEncoding(s sample) error {
	given := f.given.Encoding
	if given.charset != nil {
		f.encoding = given.name
		return nil
	}
	f.encoding = f.input.Encoding()
	if given.name != "" && given.name != cmp.Or(f.encoding, "UTF-8") {
		return f.input.Errorf(0, "is not %s; leave out --encoding, or name the byte order, as in utf-16le", given.name)
	}
	// The sample may stop in the middle of a character.
	if !utf8.Valid(s.text[:OneColumn.wholeRecords(s.text)]) {
		f.encoding = "Windows-1252"
	}
	return nil
}
