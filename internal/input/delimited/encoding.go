package delimited

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// Encoding is the value of --encoding. The zero value leaves it to the guess.
type Encoding struct {
	name    string
	charset encoding.Encoding // nil for the Unicode forms that the input decodes itself
}

// codePages are Windows' numbers for encodings whose names do not hold them.
var codePages = map[int]string{
	932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 54936: "gb18030",
	20932: "euc-jp", 51932: "euc-jp", 51949: "euc-kr", 50220: "iso-2022-jp",
	1200: "utf-16le", 1201: "utf-16be", 65001: "utf-8", 20127: "ascii",
	10000: "macintosh", 10007: "x-mac-cyrillic", 20866: "koi8-r", 21866: "koi8-u",
}

// aliases are the names that Python, R and databases use and the indexes lack,
// without their dashes and underscores.
var aliases = map[string]string{
	"utf8sig": "utf-8", "utf8bom": "utf-8", "utf8mb4": "utf-8", "utf8": "utf-8",
	"utf16": "utf-16", "utf32": "utf-32", "utf16le": "utf-16le", "utf16be": "utf-16be", "ucs2le": "utf-16le",
	"latin1": "windows-1252", "ansi": "windows-1252", "macroman": "macintosh", "maccyrillic": "x-mac-cyrillic",
	"uhc": "euc-kr", "euckr": "euc-kr", "eucjp": "euc-jp", "euccn": "gbk", "shiftjis": "shift_jis",
}

// ParseEncoding reads the value of --encoding.
func ParseEncoding(text string) (Encoding, bool) {
	name := standardName(strings.ToLower(text))
	switch name {
	case "", "auto":
		return Encoding{}, true
	case "utf-8", "utf-16", "utf-32":
		return Encoding{name: strings.ToUpper(name)}, true
	}
	charset := lookUp(name)
	if charset == nil {
		charset = lookUp(strings.ReplaceAll(name, "_", "-"))
	}
	return Encoding{name: name, charset: charset}, charset != nil
}

// standardName turns an alias or a code page, such as cp949, into a name that the
// indexes know.
func standardName(name string) string {
	const isoPages = 28590 // plus the part of ISO 8859
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace(name)
	if standard, ok := aliases[bare]; ok {
		return standard
	}
	digits := strings.TrimLeftFunc(bare, unicode.IsLetter)
	page, err := strconv.Atoi(digits)
	prefix := strings.TrimSuffix(bare, digits)
	if err != nil || !slices.Contains([]string{"", "cp", "codepage", "windows", "win", "ms", "ibm", "oem", "dos"}, prefix) {
		return name
	}
	if standard, ok := codePages[page]; ok {
		return standard
	}
	spellings := []string{name, "windows-" + digits, "ibm" + digits, "ibm00" + digits, "iso-8859-" + strconv.Itoa(page-isoPages)}
	for _, spelling := range spellings {
		if lookUp(spelling) != nil {
			return spelling
		}
	}
	return name
}

// lookUp returns nil for a name that is unknown, or known but cannot be decoded.
func lookUp(name string) encoding.Encoding {
	charset, err := htmlindex.Get(name)
	if err != nil {
		charset, err = ianaindex.IANA.Encoding(name)
	}
	if err != nil || charset == encoding.Replacement {
		return nil
	}
	return charset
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
	lines := s.text[:lastCut(s.text, 0, len(s.text))]
	if !utf8.Valid(lines) {
		f.encoding = "Windows-1252"
	}
	f.Foreign = cell.ForeignWord(lines)
	return nil
}
