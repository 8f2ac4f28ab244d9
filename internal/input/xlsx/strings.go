package xlsx

import (
	"context"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
)

// readSharedStrings reads the table of text, which a workbook need not have.
func (w *workbook) readSharedStrings(ctx context.Context, member string) error {
	if w.members[member] == nil {
		return nil
	}
	decoder, err := w.open(ctx, member)
	if err != nil {
		return err
	}
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return w.damaged(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			text, err := readString(decoder, "si")
			if err != nil {
				return w.damaged(err)
			}
			w.shared = append(w.shared, text)
		}
	}
}

// readString reads to the end of the named element. Its text is in elements t,
// one for each run of a font. Those inside rPh only say how it is pronounced.
func readString(decoder *xml.Decoder, name string) (string, error) {
	var text []byte
	phonetic := false
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "rPh" {
				phonetic = true
			}
			if t.Name.Local == "t" && !phonetic {
				text, err = appendCharacters(text, decoder)
			}
		case xml.EndElement:
			if t.Name.Local == "rPh" {
				phonetic = false
			}
			if t.Name.Local == name {
				return unescape(string(text)), nil
			}
		}
		if err != nil {
			return "", err
		}
	}
}

// appendCharacters reads to the end of an element that holds no other.
func appendCharacters(text []byte, decoder *xml.Decoder) ([]byte, error) {
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return text, err
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			return text, nil
		}
	}
}

// escape is how a workbook writes a character that XML cannot hold: _x000D_ is CR.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	return escape.ReplaceAllStringFunc(text, func(match string) string {
		code, _ := strconv.ParseUint(match[2:6], 16, 16) // the pattern allows only these digits
		return string(rune(code))
	})
}
