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
//	1d 13H 15M 0S     lubridate; Go writes 37h15m0s
func elapsedDays(text []byte) float64 {
	sign, text := cutSign(text)
	if designated, ok := bytes.CutPrefix(text, []byte("P")); ok {
		return sign * designatedDays(designated, false)
	}
	lettered := designatedDays(text, true)
	if !math.IsNaN(lettered) {
		return sign * lettered
	}
	days, rest := cutDigits(text)
	if days.width == 0 {
		return math.NaN()
	}
	rest = Trim(rest)
	word := leadingLetters(rest)
	if IsOneOf(word, "d", "day", "days") {
		// Here the sign is that of the days alone: −1 days +23:00:00 is an hour before.
		clock := Trim(bytes.TrimPrefix(rest[len(word):], []byte(",")))
		if len(clock) == 0 {
			return sign * float64(days.value)
		}
		clockSign, clock := cutSign(clock)
		return sign*float64(days.value) + clockSign*threePartDays(clock)
	}
	whole := threePartDays(text)
	if !math.IsNaN(whole) {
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

// designatedDays reads numbers that each have the letter of their unit, or returns
// NaN. An M is minutes only after ISO's T, or where inTime is set from the start:
// months have no one length, and are not read.
func designatedDays(text []byte, inTime bool) float64 {
	total := 0.0 // in seconds
	parts := 0
	for len(text) > 0 {
		if text[0] == 'T' && !inTime {
			inTime = true
			text = text[1:]
			continue
		}
		sign, rest := cutSign(text)
		whole, rest := cutDigits(rest)
		fraction, rest := cutFraction(rest)
		if whole.width == 0 || len(rest) == 0 || !IsLetter(rest[0]) {
			return math.NaN()
		}
		var seconds float64
		unit := lower(rest[0])
		switch {
		case unit == 'w':
			seconds = 7 * secondsPerDay
		case unit == 'd':
			seconds = secondsPerDay
		case unit == 'h':
			seconds = secondsPerHour
		case unit == 'm' && inTime:
			seconds = secondsPerMinute
		case unit == 's':
			seconds = 1
		default:
			return math.NaN()
		}
		total += sign * (float64(whole.value) + fraction) * seconds
		parts++
		text = Trim(rest[1:])
	}
	if parts == 0 {
		return math.NaN()
	}
	return total / secondsPerDay
}
