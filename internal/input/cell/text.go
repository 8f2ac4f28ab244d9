package cell

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Trim removes padding, including the kinds that cannot be seen.
func Trim(text []byte) []byte {
	n := len(text)
	if n == 0 || isGraphicASCII(text[0]) && isGraphicASCII(text[n-1]) {
		return text
	}
	return bytes.TrimFunc(text, isPadding)
}

func isPadding(r rune) bool {
	switch r {
	case 0, // fills fixed-width exports
		'\x1a',   // ends a DOS file
		'\ufeff', // the byte-order mark of a file that was joined to another
		'\u200b', // zero-width space
		'\u200e', // left-to-right mark
		'\u200f': // right-to-left mark
		return true
	}
	return unicode.IsSpace(r)
}

func isGraphicASCII(c byte) bool { return ' ' < c && c <= '~' }

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return 'a' <= lower(c) && lower(c) <= 'z' }

// lower returns the lower case of an ASCII letter, which differs in one bit.
func lower(c byte) byte { return c | 0x20 }

// Clean returns a cell's text trimmed and in UTF-8. A cell that is not UTF-8
// is Windows-1252; deciding cell by cell also reads files pasted from both.
func Clean(text []byte) []byte {
	if !utf8.Valid(text) {
		decoded := make([]byte, 0, 2*len(text))
		for _, c := range text {
			decoded = utf8.AppendRune(decoded, charmap.Windows1252.DecodeByte(c))
		}
		text = decoded
	}
	return Trim(text)
}

// Normalize gives one spelling to texts that Unicode holds equivalent.
func Normalize(text string) string { return strings.TrimSpace(norm.NFKC.String(text)) }

// Fold gives one spelling to normalized texts that differ only in letter case.
func Fold(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return Normalize(cases.Fold().String(text))
		}
	}
	return strings.ToLower(text)
}

// IsOneOf reports whether text is one of the words, in any letter case.
func IsOneOf(text []byte, words ...string) bool {
	for _, word := range words {
		if len(text) == len(word) && strings.EqualFold(string(text), word) {
			return true
		}
	}
	return false
}

// Quote returns text cleaned, shortened and quoted for a message.
func Quote(text []byte) string { return source.Quote(string(Clean(text))) }
