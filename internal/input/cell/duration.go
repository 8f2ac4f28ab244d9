package cell

import (
	"bytes"
	"math"
)

// elapsedDays reads a time elapsed, or returns NaN:
//
//	37:15:00          spreadsheets and MySQL
//	1 days 13:15:00   pandas and PostgreSQL
//	1 day, 13:15:00   Python
//	1.13:15:00        .NET; others put a dash, a colon or a space after the days
//	P1DT13H15M        ISO 8601
func elapsedDays(text []byte) float64 {
	sign, text := cutSign(text)
	if designated, ok := bytes.CutPrefix(text, []byte("P")); ok {
		return sign * isoDurationDays(designated)
	}
	days, rest := cutDigits(text)
	if days.width == 0 {
		return math.NaN()
	}
	rest = Trim(rest)
	if word := leadingLetters(rest); IsOneOf(word, "d", "day", "days") {
		// Here the sign is that of the days alone: −1 days +23:00:00 is an hour before.
		clock := Trim(bytes.TrimPrefix(rest[len(word):], []byte(",")))
		if len(clock) == 0 {
			return sign * float64(days.value)
		}
		clockSign, clock := cutSign(clock)
		return sign*float64(days.value) + clockSign*threePartDays(clock)
	}
	if whole := threePartDays(text); !math.IsNaN(whole) {
		return sign * whole
	}
	if len(rest) > 0 && bytes.ContainsAny(rest[:1], ".-:") {
		rest = rest[1:]
	}
	return sign * (float64(days.value) + threePartDays(rest))
}

func cutSign(text []byte) (sign float64, rest []byte) {
	if rest, ok := bytes.CutPrefix(text, []byte("-")); ok {
		return -1, rest
	}
	return 1, bytes.TrimPrefix(text, []byte("+"))
}

// threePartDays reads h:mm:ss[.fff] with any number of hours, or returns NaN.
func threePartDays(text []byte) float64 {
	hours, rest := cutDigits(text)
	if hours.width == 0 || !bytes.HasPrefix(rest, []byte(":")) || bytes.Count(rest, []byte(":")) != 2 {
		return math.NaN()
	}
	seconds, rest, ok := cutMinutesAndSeconds(rest)
	if !ok || len(rest) > 0 {
		return math.NaN()
	}
	return (secondsPerHour*float64(hours.value) + seconds) / secondsPerDay
}

// twoPartDays reads h:mm in the order Hours, and m:ss[.fff] in the order Minutes.
// It returns NaN for any other text.
func twoPartDays(text []byte, order DateOrder) float64 {
	sign, text := cutSign(text)
	whole, rest := cutDigits(text)
	rest, hasColon := bytes.CutPrefix(rest, []byte(":"))
	sixtieths, rest := cutDigits(rest)
	if whole.width == 0 || !hasColon || sixtieths.width != 2 || sixtieths.value > 59 {
		return math.NaN()
	}
	count := 60*float64(whole.value) + float64(sixtieths.value)
	fraction, afterFraction := cutFraction(rest)
	switch {
	case order == Hours && len(rest) == 0:
		return sign * count * secondsPerMinute / secondsPerDay
	case order == Minutes && len(afterFraction) == 0:
		return sign * (count + fraction) / secondsPerDay
	}
	return math.NaN()
}

// isoDurationDays reads what follows the P of a duration, or returns NaN. Years
// and months have no one length, and are not read.
func isoDurationDays(text []byte) float64 {
	if !bytes.ContainsAny(text, "WDHMS") {
		return math.NaN()
	}
	total := 0.0 // in seconds
	inTime := false
	for len(text) > 0 {
		if text[0] == 'T' && !inTime {
			inTime = true
			text = text[1:]
			continue
		}
		whole, rest := cutDigits(text)
		fraction, rest := cutFraction(rest)
		if whole.width == 0 || len(rest) == 0 {
			return math.NaN()
		}
		var seconds float64
		letter := rest[0]
		switch {
		case !inTime && letter == 'W':
			seconds = 7 * secondsPerDay
		case !inTime && letter == 'D':
			seconds = secondsPerDay
		case inTime && letter == 'H':
			seconds = secondsPerHour
		case inTime && letter == 'M':
			seconds = secondsPerMinute
		case inTime && letter == 'S':
			seconds = 1
		default:
			return math.NaN()
		}
		total += (float64(whole.value) + fraction) * seconds
		text = rest[1:]
	}
	return total / secondsPerDay
}
