package source

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// unicodeForm is what the first bytes reveal of the encoding. The zero value
// is any encoding that extends ASCII.
type unicodeForm struct {
	name     string
	mark     int               // length of the byte-order mark
	encoding encoding.Encoding // nil when the bytes need no decoding
}

var (
	utf16Little = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16Big    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	utf32Little = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	utf32Big    = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
)

func detectUnicode(head []byte) unicodeForm {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicodeForm{mark: 3}
	case starts("\xff\xfe\x00\x00"):
		return unicodeForm{name: "UTF-32", mark: 4, encoding: utf32Little}
	case starts("\x00\x00\xfe\xff"):
		return unicodeForm{name: "UTF-32", mark: 4, encoding: utf32Big}
	case starts("\xff\xfe"):
		return unicodeForm{name: "UTF-16", mark: 2, encoding: utf16Little}
	case starts("\xfe\xff"):
		return unicodeForm{name: "UTF-16", mark: 2, encoding: utf16Big}
	}
	return detectUnmarkedUTF16(head)
}

// detectUnmarkedUTF16 looks for the zero half of each digit and separator: many
// zeros, nearly all at even offsets or nearly all at odd ones.
func detectUnmarkedUTF16(head []byte) unicodeForm {
	var even, odd int
	for i, b := range head {
		switch {
		case b != 0:
		case i%2 == 0:
			even++
		default:
			odd++
		}
	}
	dominates := func(zeros, others int) bool { return zeros > len(head)/8 && zeros > 8*others }
	switch {
	case dominates(odd, even):
		return unicodeForm{name: "UTF-16", encoding: utf16Little}
	case dominates(even, odd):
		return unicodeForm{name: "UTF-16", encoding: utf16Big}
	}
	return unicodeForm{}
}

// Encoding returns "UTF-16" or "UTF-32" if Text decodes one of them, else "".
func (f *File) Encoding() string { return f.unicode.name }

// Text is Reader without a byte-order mark, and with UTF-16 and UTF-32 turned
// into UTF-8. Other bytes pass unchanged.
func (f *File) Text() (io.Reader, error) {
	r, err := f.Reader()
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, r, int64(f.unicode.mark)); err != nil {
		return nil, err
	}
	if f.unicode.encoding != nil {
		r = f.unicode.encoding.NewDecoder().Reader(r)
	}
	return r, nil
}
