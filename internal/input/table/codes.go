package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A code for a missing value, such as −999, is a number that is repeated and lies
// far from all the others. Three other things can look so, and must not be
// reported:
//
//   - A true zero among large values. Zero is never taken for a code.
//   - The end of a heavy tail. That is seldom repeated, and seldom round.
//   - The top of a design such as 1, 10, 100, 1000. That is round and repeated, but
//     has few other values, and its gap is under ten times their range.
//
// So the less a number is spelled like a code, the wider the gap that it needs.

// maxCodes is the most codes on one side of a column's values, as in −997, −998, −999.
const maxCodes = 3

// repeated is a value and how often it has been met.
type repeated struct {
	value float64
	count int
}

// outermost is how many values are kept at each end of a column: the codes, and the
// first value that is none.
const outermost = maxCodes + 1

// extremes are the lowest and the highest distinct values of a column.
type extremes struct {
	places [2 * outermost]repeated // in rising order
	used   int
}

func (e *extremes) values() []repeated { return e.places[:e.used] }

// rank counts the values on record that are under value. Where it falls cannot be
// predicted, so the loop has no branch.
func (e *extremes) rank(value float64) int {
	under := 0
	for _, v := range e.values() {
		isUnder := 0
		if v.value < value {
			isUnder = 1
		}
		under += isUnder
	}
	return under
}

// add takes a value that is not NaN.
func (e *extremes) add(value float64, count int) {
	at := e.rank(value)
	if at < e.used && e.places[at].value == value {
		e.places[at].count += count
		return
	}
	if value == 0 {
		value = 0 // not −0
	}
	switch {
	case e.used < len(e.places):
		copy(e.places[at+1:], e.places[at:e.used])
		e.used++
	case at < outermost: // the innermost of the low values gives way
		copy(e.places[at+1:outermost], e.places[at:])
	case at > outermost: // and here that of the high ones
		at--
		copy(e.places[outermost:at], e.places[outermost+1:])
	default:
		return
	}
	e.places[at] = repeated{value: value, count: count}
}

// isNewHighest reports whether addHighest can take value.
func (e *extremes) isNewHighest(value float64) bool {
	return e.used == len(e.places) && value > e.places[len(e.places)-1].value && value != 0
}

// addHighest is the short way of add.
func (e *extremes) addHighest(value float64) {
	for i := outermost; i < len(e.places)-1; i++ {
		e.places[i] = e.places[i+1]
	}
	e.places[len(e.places)-1] = repeated{value: value, count: 1}
}

// bounds returns the values strictly between which add changes nothing.
func (e *extremes) bounds() (low, high float64) {
	if e.used < len(e.places) {
		return math.Inf(1), math.Inf(-1)
	}
	return e.places[outermost-1].value, e.places[outermost].value
}

func (e *extremes) merge(other *extremes) {
	for _, v := range other.values() {
		e.add(v.value, v.count)
	}
}

// largest is in absolute value.
func (e *extremes) largest() float64 {
	return max(math.Abs(e.places[0].value), math.Abs(e.places[max(e.used-1, 0)].value))
}

// codes returns the repeated values that lie far from all the others. It takes as
// many values off each end as can all be codes beside those that remain.
func (e *extremes) codes() []repeated {
	values := e.values()
	isSingle := func(v repeated) bool { return v.count < 2 }
	if !slices.ContainsFunc(values, func(v repeated) bool { return !isSingle(v) }) {
		return nil
	}
	for outer := min(2*maxCodes, len(values)-1); outer > 0; outer-- {
		for low := max(outer-maxCodes, 0); low <= min(outer, maxCodes); low++ {
			end := len(values) - (outer - low)
			others := span{low: values[low].value, high: values[end-1].value, varied: e.used == len(e.places)}
			if others.isFarFromAll(values[:low]) && others.isFarFromAll(values[end:]) {
				return slices.DeleteFunc(slices.Concat(values[:low], values[end:]), isSingle)
			}
		}
	}
	return nil
}

// span is the range of a column's values without its codes.
type span struct {
	low, high float64
	varied    bool // there are more than a few distinct values
}

// isFarFromAll reports whether the values on one side can all be codes. One that
// has company, or is not repeated, has to be spelled like a code.
func (s span) isFarFromAll(values []repeated) bool {
	for _, v := range values {
		alone := len(values) == 1 && v.count > 1
		if v.value == 0 || !s.isFarFrom(v.value, alone) {
			return false
		}
	}
	return true
}

// The gaps that a code needs, as multiples of the range of the other values.
// Negative codes need less, since designs and most heavy tails are positive.
const (
	gapOfNegativeNines = 1
	gapOfNines         = 2
	gapOfNegativeRound = 3
	gapOfRound         = 10
	gapOfAnyNumber     = 100
)

func (s span) isFarFrom(value float64, anySpelling bool) bool {
	gap := max(s.low-value, value-s.high)
	exceeds := func(times float64) bool { return s.low < s.high && gap > times*(s.high-s.low) }
	switch {
	case !exceeds(gapOfNegativeNines) && (value > 0 || s.low < 0):
		return false // whatever its spelling
	case isSpelledLikeCode(value) && value < 0:
		return true // it is far enough, or the only negative one
	case isSpelledLikeCode(value):
		return s.varied && exceeds(gapOfNines) || exceeds(gapOfRound)
	case !anySpelling || !s.varied:
		return false
	case len(significantDigits(value)) > 2:
		return exceeds(gapOfAnyNumber)
	case value < 0:
		return exceeds(gapOfNegativeRound)
	}
	return exceeds(gapOfRound)
}

// isSpelledLikeCode recognises runs of nines such as 99.9, 9998 and −999.25, runs
// of another digit such as 8888, the limits of integer types, and fill values
// such as 1e30.
func isSpelledLikeCode(value float64) bool {
	const fillValue = 1e20
	size := math.Abs(value)
	switch size {
	case math.MaxInt16, -math.MinInt16, math.MaxUint16, math.MaxInt32, -math.MinInt32, math.MaxUint32:
		return true
	}
	if size >= fillValue {
		return true
	}
	// Data that was in single precision has its −99.9 as −99.90000153.
	if float64(float32(size)) == size {
		size, _ = strconv.ParseFloat(strconv.FormatFloat(size, 'e', -1, 32), 64)
	}
	digits := significantDigits(size)
	afterNines := strings.TrimLeft(digits, "9")
	nines := len(digits) - len(afterNines)
	switch {
	case size <= 9:
		return false
	case nines >= 2:
		return slices.Contains([]string{"", "8", "7", "6", "25"}, afterNines)
	case size == 97 || size == 98: // the companions of 99 in surveys
		return true
	}
	return len(digits) >= 3 && strings.Trim(digits, digits[:1]) == "" && size == math.Trunc(size)
}

// significantDigits returns those of the shortest decimal that reads as value.
func significantDigits(value float64) string {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(value), 'e', -1, 64), "e")
	return strings.Replace(mantissa, ".", "", 1)
}
