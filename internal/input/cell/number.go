package cell

import (
	"bytes"
	"math"
	"unicode"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/decimal"
)

// Notation is how a file writes its numbers.
type Notation struct {
	// Mark is the decimal mark. The other of point and comma groups thousands.
	Mark byte
	// Unsure means that nothing in the file tells the two marks apart, so that
	// 1,234 or 1.234 cannot be read as thousands.
	Unsure bool
	// Plain reads the numbers that have neither separators nor units.
	Plain decimal.Parser
}

// NewNotation returns the notation whose decimal mark is '.' or ','.
func NewNotation(mark byte) Notation { return Notation{Mark: mark, Plain: decimal.NewParser(mark)} }

func (n Notation) groupMark() byte {
	if n.Mark == '.' {
		return ','
	}
	return '.'
}

// Other returns the notation with the two marks exchanged.
func (n Notation) Other() Notation { return NewNotation(n.groupMark()) }

// UnitKind is the kind of sign or word that stands beside a number.
type UnitKind int

// The kinds of unit.
const (
	NoUnit UnitKind = iota
	Currency
	Percent
	Word // such as kg; a number with one may as well be a level
)

// Numeral is a number as people write it.
type Numeral struct {
	Value     float64
	Unit      []byte
	Kind      UnitKind
	Grouped   bool // it has thousands separators
	Ambiguous bool // its only separator could be a decimal mark
}

// longestAffix is the most bytes of a unit, or of all that precedes the digits.
const longestAffix = 12

// Parse reads clean text as a number that may have thousands separators, a
// currency or percent sign or a unit, and any way of writing a minus.
func (n Notation) Parse(text []byte) (Numeral, bool) {
	if value, ok := n.Plain.Parse(text); ok {
		return Numeral{Value: value}, true
	}
	if IsOneOf(bytes.TrimLeft(text, "+-"), "inf", "infinity", "∞") {
		return Numeral{Value: math.Inf(1)}, true
	}
	start := bytes.IndexFunc(text, func(r rune) bool { return isDigitRune(toASCII(r)) })
	if start < 0 {
		return parseAccountingZero(text)
	}
	if start > longestAffix {
		return Numeral{}, false
	}
	if start > 0 && text[start-1] == n.Mark {
		start--
	}

	digits := digitReader{rest: text[start:], notation: n}
	separators, ok := digits.readWholePart()
	if !ok {
		return Numeral{}, false
	}
	hasFraction := digits.readFraction()
	digits.readExponent(hasFraction)
	if digits.length > len(digits.plain) {
		return Numeral{}, false
	}
	value, ok := n.Plain.Parse(digits.plain[:digits.length])
	if !ok {
		return Numeral{}, false
	}
	num := Numeral{
		Value:     value,
		Grouped:   separators > 0,
		Ambiguous: separators == 1 && !hasFraction && digits.separator == rune(n.groupMark()),
	}
	ok = num.readAffixes(text[:start], digits.rest)
	return num, ok
}

// parseAccountingZero reads a dash beside a currency sign, as in "$-" and "- €",
// which is how a spreadsheet's accounting format shows zero.
func parseAccountingZero(text []byte) (Numeral, bool) {
	if len(text) > 2*longestAffix {
		return Numeral{}, false
	}
	dashes := 0
	unit := bytes.TrimFunc(text, func(r rune) bool {
		if toASCII(r) == '-' || r == '—' {
			dashes++
			return true
		}
		return unicode.IsSpace(r)
	})
	if dashes != 1 || !isCurrency(unit) {
		return Numeral{}, false
	}
	return Numeral{Unit: unit, Kind: Currency}, true
}

// toASCII maps full-width forms and typographic minus signs to ASCII.
func toASCII(r rune) rune {
	switch {
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	case r == '−' || r == '–' || r == '‐' || r == '‑':
		return '-'
	}
	return r
}

func isDigitRune(r rune) bool { return '0' <= r && r <= '9' }

// cutRune takes the first character off text, in its ASCII form if it has one.
func cutRune(text []byte) (r rune, rest []byte) {
	r, size := utf8.DecodeRune(text)
	return toASCII(r), text[size:]
}

func startsWithDigit(text []byte) bool {
	r, _ := cutRune(text)
	return isDigitRune(r)
}

// digitReader copies the number at the start of a text, without its thousands
// separators.
type digitReader struct {
	rest      []byte // the text that is still to be read
	notation  Notation
	separator rune // of the thousands

	plain  [128]byte // far more digits than anyone groups or gives a unit
	length int       // of the copy, which may be more than plain holds
}

func (d *digitReader) put(c byte) {
	if d.length < len(d.plain) {
		d.plain[d.length] = c
	}
	d.length++
}

// readDigits returns how many there were.
func (d *digitReader) readDigits() int {
	for count := 0; ; count++ {
		r, rest := cutRune(d.rest)
		if !isDigitRune(r) {
			return count
		}
		d.put(byte(r))
		d.rest = rest
	}
}

func (d *digitReader) isSeparator(r rune) bool {
	return r == rune(d.notation.groupMark()) || r == '\'' || r == '’' || unicode.Is(unicode.Zs, r)
}

// readWholePart fails unless the groups are threes, or twos before a last three
// as in India.
func (d *digitReader) readWholePart() (separators int, ok bool) {
	size := d.readDigits() // of the latest group
	for {
		r, rest := cutRune(d.rest)
		if !startsWithDigit(rest) || !d.isSeparator(r) {
			return separators, separators == 0 || size == 3
		}
		var wellFormed bool
		if separators == 0 {
			wellFormed = 1 <= size && size <= 3 && d.plain[0] != '0'
		} else {
			wellFormed = r == d.separator && (size == 3 || size == 2 && r == ',')
		}
		if !wellFormed {
			return 0, false
		}
		separators++
		d.separator = r
		d.rest = rest
		size = d.readDigits()
	}
}

// readFraction reports whether there is a decimal mark.
func (d *digitReader) readFraction() bool {
	r, rest := cutRune(d.rest)
	if r != rune(d.notation.Mark) {
		return false
	}
	d.put(d.notation.Mark)
	d.rest = rest
	d.readDigits()
	return true
}

// readExponent takes Fortran's D for an E, but only after a decimal mark: 3d6 is
// no number.
func (d *digitReader) readExponent(hasFraction bool) {
	letter, rest := cutRune(d.rest)
	isFortran := hasFraction && (letter == 'd' || letter == 'D')
	if letter != 'e' && letter != 'E' && !isFortran {
		return
	}
	sign, digits := cutRune(rest)
	if sign != '-' && sign != '+' {
		sign = '+'
		digits = rest
	}
	if startsWithDigit(digits) {
		d.put('e')
		d.put(byte(sign))
		d.rest = digits
		d.readDigits()
	}
}

// signs counts the marks of a number's sign. Accountants bracket a negative one.
type signs struct {
	plus, minus    int
	opened, closed int
}

// trim counts and removes the signs and spaces at the ends of the text that
// stands before the digits, or after them.
func (s *signs) trim(text []byte, before bool) []byte {
	return bytes.TrimFunc(text, func(r rune) bool {
		r = toASCII(r)
		switch {
		case r == '-':
			s.minus++
		case r == '+' && before:
			s.plus++
		case r == '(' && before:
			s.opened++
		case r == ')' && !before:
			s.closed++
		default:
			return unicode.IsSpace(r)
		}
		return true
	})
}

// readAffixes takes the sign and the unit from the text around the digits.
func (num *Numeral) readAffixes(prefix, suffix []byte) bool {
	var s signs
	prefix = s.trim(prefix, true)
	leadingMinus := s.minus
	suffix = s.trim(suffix, false)
	trailingMinus := s.minus > leadingMinus

	if s.opened != s.closed || s.plus+s.minus+s.opened > 1 {
		return false
	}
	if len(prefix) > 0 && len(suffix) > 0 {
		return false
	}
	if s.minus+s.opened == 1 {
		num.Value = -num.Value
	}
	num.Unit = suffix
	if len(prefix) > 0 {
		num.Unit = prefix
	}
	switch {
	case len(num.Unit) == 0:
	case isCurrency(num.Unit):
		num.Kind = Currency
	case IsOneOf(suffix, "%", "％", "‰"):
		num.Kind = Percent
	case !trailingMinus && isUnitWord(suffix): // 4-door is not −4
		num.Kind = Word
	default:
		return false
	}
	return true
}

// isCurrency accepts a sign such as € or US$, and the commonest codes.
func isCurrency(text []byte) bool {
	last, size := utf8.DecodeLastRune(text)
	if unicode.Is(unicode.Sc, last) {
		country := text[:len(text)-size]
		return len(country) <= 2 && !bytes.ContainsFunc(country, func(r rune) bool { return r < 'A' || r > 'Z' })
	}
	switch string(text) {
	case "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "CNY", "INR", "SEK", "NOK", "DKK", "PLN",
		"kr", "zł", "Kč", "円", "元":
		return true
	}
	return false
}

// isUnitWord accepts one short word that starts with a letter or a symbol such as °.
func isUnitWord(text []byte) bool {
	if len(text) == 0 || len(text) > longestAffix || bytes.ContainsAny(text, " \t,;") {
		return false
	}
	first, _ := utf8.DecodeRune(text)
	return (unicode.IsLetter(first) || unicode.Is(unicode.So, first)) && !isOrdinalEnding(text)
}

func isOrdinalEnding(text []byte) bool { return IsOneOf(text, "st", "nd", "rd", "th") }
