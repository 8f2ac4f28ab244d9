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

func detectUnicode(head []byte) unicodeForm {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicodeForm{mark: 3}
	case starts("\xff\xfe\x00\x00"):
		return unicodeForm{"UTF-32", 4, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	case starts("\x00\x00\xfe\xff"):
		return unicodeForm{"UTF-32", 4, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	case starts("\xff\xfe"):
		return unicodeForm{"UTF-16", 2, little}
	case starts("\xfe\xff"):
		return unicodeForm{"UTF-16", 2, big}
	}
	// Without a mark, UTF-16 shows in the zero half of each digit and separator.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(head) / 8; {
	case zeros[1] > enough && zeros[1] > 8*zeros[0]:
		return unicodeForm{"UTF-16", 0, little}
	case zeros[0] > enough && zeros[0] > 8*zeros[1]:
		return unicodeForm{"UTF-16", 0, big}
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
