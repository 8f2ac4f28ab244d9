package table

import (
	"bytes"
	"math"
	"unicode"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/decimal"
)

// notation is how a file writes its numbers.
type notation struct {
	mark byte // the decimal mark; the other of point and comma groups thousands
	// unsure means that nothing in the file tells the two marks apart, so that
	// 1,234 or 1.234 cannot be read as thousands.
	unsure bool
	plain  decimal.Parser
}

func newNotation(mark byte) notation { return notation{mark: mark, plain: decimal.NewParser(mark)} }

func (n notation) groupMark() byte { return '.' + ',' - n.mark }

// other returns the notation with the two marks exchanged.
func (n notation) other() notation { return newNotation(n.groupMark()) }

type unitKind int

const (
	noUnit unitKind = iota
	currency
	percent
	word // such as kg; a number with one may as well be a level
)

// numeral is a number as people write it.
type numeral struct {
	value     float64
	unit      []byte
	kind      unitKind
	grouped   bool // it has thousands separators
	ambiguous bool // its only separator could be a decimal mark
}

// parse reads clean text as a number with its dress: thousands separators, a
// currency or percent sign or a unit, and any way of writing a minus.
func (n notation) parse(text []byte) (numeral, bool) {
	if value, ok := n.plain.Parse(text); ok {
		return numeral{value: value}, true
	}
	if isOneOf(bytes.TrimLeft(text, "+-"), "inf", "infinity", "∞") {
		return numeral{value: math.Inf(1)}, true
	}
	start := bytes.IndexFunc(text, func(r rune) bool { return isDigitRune(narrow(r)) })
	if start < 0 || start > 12 {
		return numeral{}, false
	}
	if start > 0 && text[start-1] == n.mark {
		start--
	}
	var buffer [64]byte
	var num numeral
	digits, length, ok := n.undress(buffer[:0], text[start:], &num)
	if !ok {
		return numeral{}, false
	}
	if num.value, ok = n.plain.Parse(digits); !ok {
		return numeral{}, false
	}
	return num, num.readAffixes(text[:start], text[start+length:])
}

// narrow maps full-width forms and typographic minus signs to ASCII.
func narrow(r rune) rune {
	switch {
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	case r == '−' || r == '–' || r == '‐' || r == '‑':
		return '-'
	}
	return r
}

func isDigitRune(r rune) bool { return '0' <= r && r <= '9' }

// undress appends to digits the number at the start of text, without its
// thousands separators, and returns how much of text it took. It fails unless
// the groups are threes, or twos before a last three as in India.
func (n notation) undress(digits, text []byte, num *numeral) (_ []byte, length int, ok bool) {
	peek := func(i int) (rune, int) {
		r, size := utf8.DecodeRune(text[i:])
		return narrow(r), i + size
	}
	takeDigits := func(i int) int {
		for r, next := peek(i); isDigitRune(r); r, next = peek(i) {
			digits, i = append(digits, byte(r)), next
		}
		return i
	}
	i := takeDigits(0)
	groups, size := 0, len(digits)
	var separator rune
	for {
		r, next := peek(i)
		if after, _ := peek(next); !isDigitRune(after) || r != rune(n.groupMark()) && r != '\'' && r != '’' && !unicode.Is(unicode.Zs, r) {
			break
		}
		if size == 0 || size > 3 || digits[0] == '0' || groups > 0 && (size < 2 || r != separator || size == 2 && r != ',') {
			return nil, 0, false
		}
		before := len(digits)
		i = takeDigits(next)
		groups, size, separator = groups+1, len(digits)-before, r
	}
	if groups > 0 && size != 3 {
		return nil, 0, false
	}
	r, next := peek(i)
	fractional := r == rune(n.mark)
	if fractional {
		digits = append(digits, n.mark)
		i = takeDigits(next)
		r, next = peek(i)
	}
	num.grouped, num.ambiguous = groups > 0, groups == 1 && !fractional && separator == rune(n.groupMark())
	if r|0x20 == 'e' || r|0x20 == 'd' && fractional { // Fortran's exponent is a D
		sign, after := peek(next)
		if sign != '-' && sign != '+' {
			sign, after = '+', next
		}
		if first, _ := peek(after); isDigitRune(first) {
			digits = append(digits, 'e', byte(sign))
			i = takeDigits(after)
		}
	}
	return digits, i, true
}

// readAffixes takes the sign and the unit from the text around the digits.
func (num *numeral) readAffixes(prefix, suffix []byte) bool {
	var plus, minus, opened, closed int
	strip := func(text []byte, before bool) []byte {
		return bytes.TrimFunc(text, func(r rune) bool {
			switch r = narrow(r); {
			case r == '-':
				minus++
			case r == '+' && before:
				plus++
			case r == '(' && before:
				opened++
			case r == ')' && !before:
				closed++
			default:
				return unicode.IsSpace(r)
			}
			return true
		})
	}
	prefix = strip(prefix, true)
	leadingMinus := minus
	suffix = strip(suffix, false)
	if opened != closed || plus+minus+opened > 1 || len(prefix) > 0 && len(suffix) > 0 {
		return false
	}
	if minus+opened == 1 {
		num.value = -num.value
	}
	num.unit = suffix
	if len(prefix) > 0 {
		num.unit = prefix
	}
	switch {
	case len(num.unit) == 0:
	case isCurrency(num.unit):
		num.kind = currency
	case isOneOf(suffix, "%", "％", "‰"):
		num.kind = percent
	case minus == leadingMinus && isUnitWord(suffix): // 4-door is not −4
		num.kind = word
	default:
		return false
	}
	return true
}

// isCurrency accepts a sign such as € or US$, and the commonest codes.
func isCurrency(text []byte) bool {
	if r, size := utf8.DecodeLastRune(text); unicode.Is(unicode.Sc, r) {
		country := text[:len(text)-size]
		return len(country) <= 2 && !bytes.ContainsFunc(country, func(r rune) bool { return r < 'A' || r > 'Z' })
	}
	switch string(text) {
	case "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "kr", "zł", "Kč", "円", "元":
		return true
	}
	return false
}

func isUnitWord(text []byte) bool {
	r, _ := utf8.DecodeRune(text)
	return len(text) > 0 && len(text) <= 12 && (unicode.IsLetter(r) || unicode.Is(unicode.So, r)) &&
		!bytes.ContainsAny(text, " \t,;") && !isOneOf(text, "st", "nd", "rd", "th")
}

// class is what a cell looks like before its column is known.
type class int

const (
	missingCell class = iota
	numberCell
	dateCell
	textCell
	classes
)

// classify takes a number in either notation for a number.
func classify(text []byte) class {
	if text = clean(text); isMissing(text) {
		return missingCell
	}
	for _, mark := range [...]byte{'.', ','} {
		if num, ok := newNotation(mark).parse(text); ok && num.kind != word {
			return numberCell
		}
	}
	if _, ok := parseDate(text); ok {
		return dateCell
	}
	return textCell
}

// guessNotation lets every cell that only one notation can read vote for it.
func guessNotation(rows []record, d dialect) notation {
	point, comma := newNotation('.'), newNotation(',')
	var forPoint, forComma int
	var openPoints, openCommas bool // cells like 1.234 and like 1,234
	for _, r := range rows {
		if forPoint+forComma > 2000 {
			break
		}
		for _, c := range r.cells {
			if !bytes.ContainsAny(c.text, ".,") {
				continue
			}
			text := clean(c.text)
			_, isPoint := point.parse(text)
			asComma, isComma := comma.parse(text)
			switch {
			case isPoint && isComma:
				openPoints, openCommas = openPoints || asComma.ambiguous, openCommas || !asComma.ambiguous
			case isPoint:
				forPoint++
			case isComma:
				forComma++
			}
		}
	}
	switch {
	case forComma > forPoint:
		return comma
	case forPoint > 0 || d == ',':
		return point
	case openPoints && !openCommas && d == ';':
		// Taking the doubtful mark for a group mark sends it to be refused.
		comma.unsure = true
		return comma
	}
	point.unsure = true
	return point
}
