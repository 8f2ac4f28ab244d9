// Package decimal converts decimal text to the nearest float64, bit for bit as
// strconv.ParseFloat does, while it finds where the number ends.
package decimal

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// maxDigits is the most decimal digits that always fit a uint64.
const maxDigits = 19

// Parser reads numbers of the form [sign] digits [mark digits] [e [sign] digits].
// Words such as Inf, hexadecimal floats and underscores are not numbers. It is
// safe for concurrent use.
type Parser struct {
	mark   byte
	powers *powers
}

// NewParser returns a parser for the given decimal mark.
func NewParser(mark byte) Parser { return Parser{mark, sharedPowers()} }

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
	i := start + int(negative)
	if text[start] == '+' {
		i++
	}

	// The number is w × 10^q; w has wrapped if there are over maxDigits digits.
	first := i
	var w uint64
	for ; uint(i) < uint(len(text)) && text[i]-'0' <= 9; i++ {
		w = 10*w + uint64(text[i]-'0')
	}
	digits, q := i-first, 0
	if uint(i) < uint(len(text)) && text[i] == p.mark {
		i++
		fraction := i
		for {
			if i+8 > len(text) {
				for ; i < len(text) && text[i]-'0' <= 9; i++ {
					w = 10*w + uint64(text[i]-'0')
				}
				break
			}
			// Each byte of x is a digit's value, or is over 9.
			x := binary.LittleEndian.Uint64(text[i:]) ^ 0x3030303030303030
			others := ((x + 0x7676767676767676) | x) & 0x8080808080808080
			if others != 0 {
				n := bits.TrailingZeros64(others) >> 3
				w = w*p.powers.integer[n&7] + eightDigits(x<<8<<((56-8*n)&63))
				i += n
				break
			}
			w = w*1e8 + eightDigits(x)
			i += 8
		}
		q = fraction - i
		digits -= q
	}
	if digits == 0 {
		return 0, start
	}
	last := i
	if uint(i) < uint(len(text)) && text[i]|0x20 == 'e' {
		var exponent int
		exponent, i = scanExponent(text, i)
		q += exponent
	}

	var ok bool
	switch {
	case digits <= 15 && -22 <= q && q <= 0:
		// Clinger: w and 10^−q are exact, so the one division rounds correctly.
		value, ok = float64(int64(w))/p.powers.exact[-q], true
	case digits <= maxDigits:
		value, ok = p.powers.nearest(w, q)
	default:
		value, ok = p.nearestToLong(text[first:last], q)
	}
	if !ok {
		value = p.viaStrconv(text[first:i])
	}
	return math.Float64frombits(math.Float64bits(value) | negative<<63), i
}

// eightDigits combines eight digit values, the most significant in the lowest
// byte, by joining neighbours into pairs, then fours, then the whole.
func eightDigits(x uint64) uint64 {
	x = (x * (10<<8 + 1)) >> 8 & 0x00ff00ff00ff00ff
	x = (x * (100<<16 + 1)) >> 16 & 0x0000ffff0000ffff
	return (x * (10000<<32 + 1)) >> 32
}

// scanExponent reads the exponent whose letter is text[at]. Without digits
// there is none, and the number ends at the letter.
func scanExponent(text []byte, at int) (exponent, end int) {
	i, sign := at+1, 1
	if i < len(text) && (text[i]-'+')&^2 == 0 {
		sign = ',' - int(text[i]) // the comma lies between '+' and '-'
		i++
	}
	first := i
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		if exponent < 1e8 {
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
