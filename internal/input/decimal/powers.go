package decimal

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"sync"
)

// Outside these powers of ten, no 19-digit mantissa gives a normal float64.
const (
	minPower = -327
	maxPower = 308
)

// The layout of a float64.
const (
	fractionBits = 52
	exponentBias = 1023
	maxBiased    = 2045 // one under the largest exponent, which leaves room for a carry

	// leastTailBits is what remains below the mantissa in a word of 63 bits.
	leastTailBits = 63 - (fractionBits + 1)
)

// power is 10^q rounded down to 128 bits: (hi + lo/2^64) × 2^exponent, with
// the top bit of hi set.
type power struct {
	hi, lo   uint64
	exponent int
}

// powers holds the powers of ten in each form that a conversion needs.
type powers struct {
	integer [8]uint64
	exact   [maxExactPower + 1]float64
	wide    [maxPower - minPower + 1]power
}

// sharedPowers computes the tables on first use. They never change afterwards.
var sharedPowers = sync.OnceValue(func() *powers {
	t := new(powers)
	for q := range t.exact {
		t.exact[q] = math.Pow10(q)
	}
	for q := range t.integer {
		t.integer[q] = uint64(t.exact[q])
	}
	// n is ⌊10^q × 2^scale⌋, which keeps over 128 bits down to minPower.
	const scale = 128 - 4*minPower
	ten := big.NewInt(10)
	n := new(big.Int).Exp(ten, big.NewInt(maxPower), nil)
	n.Lsh(n, scale)
	var top big.Int
	var buffer [16]byte
	for q := maxPower; q >= minPower; q-- {
		top.Rsh(n, uint(n.BitLen()-128)).FillBytes(buffer[:])
		t.wide[q-minPower] = power{
			hi:       binary.BigEndian.Uint64(buffer[:8]),
			lo:       binary.BigEndian.Uint64(buffer[8:]),
			exponent: n.BitLen() - 64 - scale,
		}
		n.Quo(n, ten)
	}
	return t
})

// nearest rounds w × 10^q to a float64 by the method of Eisel and Lemire. It gives
// up on results that are not normal and on those too near halfway to tell.
//
// With w shifted to fill 64 bits, hi:lo = w × power.hi falls short of the true
// product by less than one unit of hi. The top 53 bits of hi are the mantissa
// and the rest, the tail, decides the rounding unless it is half or one less.
// Then w × power.lo brings the shortfall under two units of lo.
func (t *powers) nearest(w uint64, q int) (float64, bool) {
	if w == 0 {
		return 0, true
	}
	if q < minPower || q > maxPower {
		return 0, false
	}
	p := &t.wide[q-minPower]
	zeros := bits.LeadingZeros64(w)
	w <<= zeros & 63
	hi, lo := bits.Mul64(w, p.hi)
	tailBits := leastTailBits + hi>>63
	half := uint64(1) << (tailBits - 1)
	tail := hi & (2*half - 1)
	if tail == half || tail == half-1 {
		more, _ := bits.Mul64(w, p.lo)
		lo, carry := bits.Add64(lo, more, 0)
		hi += carry
		tail += carry
		if tail == half && lo == 0 || tail == half-1 && lo >= math.MaxUint64-1 {
			return 0, false
		}
	}
	mantissa := (hi>>(tailBits-1) + 1) >> 1
	biased := p.exponent - zeros + 64 + int(tailBits) + fractionBits + exponentBias
	if biased < 1 || biased > maxBiased {
		return 0, false
	}
	// Adding lets the mantissa's leading bit, and a carry out of it, raise the exponent.
	return math.Float64frombits(uint64(biased-1)<<fractionBits + mantissa), true
}
