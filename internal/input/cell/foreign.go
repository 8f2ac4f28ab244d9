package cell

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// ForeignWord returns a word that shows text to be neither UTF-8 nor Windows-1252,
// or nil if the text may well be either.
//
// In Western European text the bytes above 127 are accents here and there in
// words of ASCII letters. In GBK, Big5, Shift JIS and EUC-KR, and in the code pages
// for Cyrillic, Greek or Arabic, they make up whole words, and as Windows-1252 they
// mix letters with signs.
func ForeignWord(text []byte) []byte {
	at := indexISO2022(text)
	if at >= 0 {
		return bytes.FieldsFunc(text[at:], unicode.IsSpace)[0]
	}
	if utf8.Valid(text) {
		return nil
	}
	var first []byte
	var foreign, western int // bytes above 127 in words of each kind
	for start := 0; start < len(text); start++ {
		end := start
		for end < len(text) && isInWord(text[end]) {
			end++
		}
		word := text[start:end]
		start = end
		switch {
		case utf8.Valid(word):
		case isWestern(word):
			western += countHigh(word)
		default:
			foreign += countHigh(word)
			if first == nil {
				first = word
			}
		}
	}
	// A few foreign words look Western by chance, but hardly any the other way.
	if 2*foreign < western {
		return nil
	}
	return first
}

// indexISO2022 finds the escape with which a seven-bit encoding turns to Japanese
// or Korean, or returns −1.
func indexISO2022(text []byte) int { return bytes.Index(text, []byte("\x1b$")) }

// isInWord includes the ASCII bytes that can be the second of a character.
func isInWord(c byte) bool { return c >= '@' && c != '|' }

func countHigh(word []byte) int {
	count := 0
	for _, c := range word {
		if c >= utf8.RuneSelf {
			count++
		}
	}
	return count
}

// notBeforeLetters are the bytes that Windows-1252 lacks, or has as signs that do
// not stand inside words: ‚ ƒ † ‡ ˆ ‰ ‹ ˜ ¤ ¥ ¦ ¨ ¬ ¯ ¶ ¸ ¼ ½ ¾.
var notBeforeLetters = []byte("\x81\x8d\x8f\x90\x9d\x82\x83\x86\x87\x88\x89\x8b\x98\xa4\xa5\xa6\xa8\xac\xaf\xb6\xb8\xbc\xbd\xbe")

// isWestern reports whether a word makes sense as Windows-1252.
func isWestern(word []byte) bool {
	const noBreakSpace = 0xa0
	hasASCIILetter := bytes.ContainsFunc(word, func(r rune) bool { return r < utf8.RuneSelf && IsLetter(byte(r)) })
	if bytes.Count(word, word[:1]) == len(word) {
		return true // one sign, or a rating such as €€€
	}
	run := 0 // of different bytes above 127
	for i, c := range word {
		switch {
		case c < utf8.RuneSelf || c == noBreakSpace:
			run = 0
		case i+1 < len(word) && bytes.IndexByte(notBeforeLetters, c) >= 0:
			return false
		case i == 0 || c != word[i-1]:
			run++
		}
		// Größe and ação have two in a row.
		if run > 2 || run == 2 && (!hasASCIILetter || !canMeet(word[i-1], c)) {
			return false
		}
	}
	return true
}

// canMeet reports whether two characters of Windows-1252 are found side by side in
// a word: letters unless a capital follows a small one, or either beside a quote.
func canMeet(first, second byte) bool {
	a := charmap.Windows1252.DecodeByte(first)
	b := charmap.Windows1252.DecodeByte(second)
	if unicode.IsLetter(a) && unicode.IsLetter(b) {
		return !unicode.IsLower(a) || !unicode.IsUpper(b)
	}
	return unicode.In(a, unicode.Pi, unicode.Pf, unicode.Pd) || unicode.In(b, unicode.Pi, unicode.Pf, unicode.Pd) ||
		a == '¿' || a == '¡' || b == '®' || b == '™' || b == '…'
}
