package decimal

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const (
	maxDigits      = 19 // the most decimal digits that always fit a uint64
	maxExactDigits = 15 // the most that always fit the 53 bits of a float64
	maxExactPower  = 22 // 10^22 is the last power of ten that a float64 holds exactly
)

// Parser reads numbers of the form [sign] digits [mark digits] [e [sign] digits].
// Words such as Inf, hexadecimal floats and underscores are not numbers. It is
// safe for concurrent use.
type Parser struct {
	mark   byte
	powers *powers
}

// NewParser returns a parser for the given decimal mark.
func NewParser(mark byte) Parser { return Parser{mark: mark, powers: sharedPowers()} }

// Parse converts the whole of text. A number too large for a float64 is infinite.
func (p Parser) Parse(text []byte) (value float64, ok bool) {
	value, end := p.Scan(text, 0)
	return value, end > 0 && end == len(text)
}

// Scan converts the longest number that begins at text[start] and returns the
// index after it, or start if there is none.
func (p Parser) Scan(text []byte, start int) (value float64, end int) {
	if uint(start) >= uint(len(text)) {
		return 0, start
	}
	// Signs are unpredictable, so the minus is taken without a branch.
	var negative uint64
	if text[start] == '-' {
		negative = 1
	}
	first := start + int(negative)
	if text[start] == '+' {
		first++
	}

	// The number is w × 10^q; w has wrapped if there are over maxDigits digits.
	w, i := appendDigits(0, text, first)
	digits := i - first
	q := 0
	if uint(i) < uint(len(text)) && text[i] == p.mark {
		i++
		fraction := i
		// A fraction is mostly long, and is read eight bytes at a time.
		for {
			if i+8 > len(text) {
				w, i = appendDigits(w, text, i)
				break
			}
			values := binary.LittleEndian.Uint64(text[i:]) ^ (eachByte * '0')
			count := leadingDigits(values)
			if count < 8 {
				w = w*p.powers.integer[count&7] + eightDigits(keepLeading(values, count))
				i += count
				break
			}
			w = w*1e8 + eightDigits(values)
			i += 8
		}
		q = fraction - i
		digits += i - fraction
	}
	if digits == 0 {
		return 0, start
	}
	mantissaEnd := i
	if uint(i) < uint(len(text)) && (text[i] == 'e' || text[i] == 'E') {
		var exponent int
		exponent, i = scanExponent(text, i)
		q += exponent
	}

	settled := true
	switch {
	case digits <= maxExactDigits && -maxExactPower <= q && q <= 0:
		value = float64(int64(w)) / p.powers.exact[-q]
	case digits <= maxDigits:
		value, settled = p.powers.nearest(w, q)
	default:
		value, settled = p.nearestToLong(text[first:mantissaEnd], q)
	}
	if !settled {
		value = p.viaStrconv(text[first:i])
	}
	return math.Float64frombits(math.Float64bits(value) | negative<<63), i
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// appendDigits returns w with the digits from text[i] on written after it, and
// the index after those.
func appendDigits(w uint64, text []byte, i int) (uint64, int) {
	for ; uint(i) < uint(len(text)) && isDigit(text[i]); i++ {
		w = 10*w + uint64(text[i]-'0')
	}
	return w, i
}

// The next three functions take eight bytes of text in one word, the first in its
// lowest byte. Each byte has been turned into a digit's value, or is over 9.

// eachByte times a byte repeats it through a word.
const eachByte = 0x0101010101010101

// leadingDigits counts the bytes before the first that is over 9.
func leadingDigits(values uint64) int {
	overNine := ((values + eachByte*(0x80-10)) | values) & (eachByte * 0x80)
	return bits.TrailingZeros64(overNine) / 8
}

// keepLeading moves the first count < 8 bytes to the end, and puts zeros before them.
func keepLeading(values uint64, count int) uint64 {
	return values << 8 << ((56 - 8*count) & 63) // two shifts, so that neither is by 64
}

// eightDigits returns the number that the digits spell, by joining neighbours into
// pairs, then fours, then the whole.
func eightDigits(values uint64) uint64 {
	pairs := (values * (10<<8 + 1)) >> 8 & 0x00ff00ff00ff00ff
	fours := (pairs * (100<<16 + 1)) >> 16 & 0x0000ffff0000ffff
	return (fours * (10000<<32 + 1)) >> 32
}

// scanExponent reads the exponent whose letter is text[at]. Without digits
// there is none, and the number ends at the letter.
func scanExponent(text []byte, at int) (exponent, end int) {
	const pastAnyRange = 1e8 // more digits change nothing, and could overflow
	i := at + 1
	sign := 1
	if i < len(text) && (text[i]-'+')&^2 == 0 { // '+' or '-', without a branch between them
		sign = ',' - int(text[i]) // the comma lies between the two
		i++
	}
	first := i
	for ; i < len(text) && isDigit(text[i]); i++ {
		if exponent < pastAnyRange {
			exponent = 10*exponent + int(text[i]-'0')
		}
	}
	if i == first {
		return 0, at
	}
	return sign * exponent, i
}

// nearestToLong converts a mantissa of many digits. Cut to its leading digits
// w, it lies in [w, w+1), which settles it when both ends round alike.
func (p Parser) nearestToLong(mantissa []byte, q int) (float64, bool) {
	var w uint64
	cut := 0
	for _, c := range mantissa {
		switch {
		case c == p.mark:
		case w < 1e18:
			w = 10*w + uint64(c-'0')
		default:
			cut++
		}
	}
	low, ok := p.powers.nearest(w, q+cut)
	if !ok || cut == 0 {
		return low, ok
	}
	high, ok := p.powers.nearest(w+1, q+cut)
	return low, ok && low == high
}

func (p Parser) viaStrconv(number []byte) float64 {
	if p.mark != '.' {
		number = bytes.Replace(number, []byte{p.mark}, []byte{'.'}, 1)
	}
	// The syntax is already checked, and out of range comes back as infinity.
	value, _ := strconv.ParseFloat(string(number), 64)
	return value
}
