package table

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

// trim removes padding, including the kinds that cannot be seen.
func trim(text []byte) []byte {
	if n := len(text); n == 0 || isGraphicASCII(text[0]) && isGraphicASCII(text[n-1]) {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}

func isGraphicASCII(c byte) bool { return c > ' ' && c < 0x7f }

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

// clean returns a cell's text trimmed and in UTF-8. A cell that is not UTF-8
// is Windows-1252; deciding cell by cell also reads files pasted from both.
func clean(text []byte) []byte {
	if !utf8.Valid(text) {
		decoded := make([]byte, 0, 2*len(text))
		for _, c := range text {
			decoded = utf8.AppendRune(decoded, charmap.Windows1252.DecodeByte(c))
		}
		text = decoded
	}
	return trim(text)
}

// normalize gives one spelling to texts that Unicode holds equivalent.
func normalize(text string) string { return strings.TrimSpace(norm.NFKC.String(text)) }

// fold gives one spelling to normalized texts that differ only in letter case.
func fold(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return normalize(cases.Fold().String(text))
		}
	}
	return strings.ToLower(text)
}

// isOneOf reports whether text is one of the ASCII words, in any letter case.
func isOneOf(text []byte, words ...string) bool {
	for _, word := range words {
		if len(text) == len(word) && strings.EqualFold(string(text), word) {
			return true
		}
	}
	return false
}

// isMissing reports whether trimmed text is a missing mark.
func isMissing(text []byte) bool {
	return len(text) == 0 || len(text) <= 4 && !isDigit(text[0]) &&
		isOneOf(text, "NA", "N/A", "NaN", "-NaN", "null", "?", ".", "#N/A")
}

func isSpreadsheetError(text []byte) bool {
	return len(text) > 2 && text[0] == '#' && (text[len(text)-1] == '!' || text[len(text)-1] == '?')
}

// isPlaceholder recognises what stands in for a number without being a missing
// mark. It is no evidence that its column is text.
func isPlaceholder(text []byte) bool {
	bound := len(text) > 1 && (text[0] == '<' || text[0] == '>') && startsLikeNumber(text)
	return bound || isSpreadsheetError(text) || len(bytes.TrimLeft(text, "-–—.*#$€£ ")) == 0
}

func quote(text []byte) string { return source.Quote(string(text)) }
