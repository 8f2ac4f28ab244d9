package cell

import (
	"bytes"
	"math"
)

const (
	secondsPerMinute = 60
	secondsPerHour   = 60 * secondsPerMinute
	secondsPerDay    = 24 * secondsPerHour
)

// digitRun is a whole number as it was written.
type digitRun struct {
	value int
	width int // in digits, leading zeros included
}

// cutDigits takes the leading digits off text, but no more than fit 32 bits.
func cutDigits(text []byte) (run digitRun, rest []byte) {
	const most = 9
	for run.width < min(len(text), most) && IsDigit(text[run.width]) {
		run.value = 10*run.value + int(text[run.width]-'0')
		run.width++
	}
	return run, text[run.width:]
}

// parseClock reads h:mm[:ss[.fff]] [AM|PM] [zone] as a fraction of a day in UTC.
func parseClock(text []byte) (float64, bool) {
	hour, text := cutDigits(text)
	if hour.width == 0 || hour.width > 2 || hour.value > 24 {
		return 0, false
	}
	seconds, text, ok := cutMinutesAndSeconds(text)
	if !ok {
		return 0, false
	}
	hours, text := cutHalfOfDay(hour.value, Trim(text))
	offset, ok := parseZone(text)
	return (secondsPerHour*float64(hours) + (seconds - offset)) / secondsPerDay, ok
}

// parseStampClock is parseClock for a time whose parts have any one mark between
// them, or none: 123000, 12-30-00, 12.30.00.5 PM. Hours alone are only a time if
// the caller allows it.
func parseStampClock(text []byte, allowHours bool) (float64, bool) {
	var buffer [64]byte
	clock := buffer[:0]
	parts := 0
	var separator []byte
	for parts < 3 {
		rest := bytes.TrimPrefix(text, separator)
		if len(rest) < 2 || !IsDigit(rest[0]) || !IsDigit(rest[1]) {
			break
		}
		if parts > 0 {
			clock = append(clock, ':')
		}
		clock = append(clock, rest[:2]...)
		text = rest[2:]
		parts++
		if parts == 1 && len(text) > 0 && bytes.ContainsAny(text[:1], ":._-") {
			separator = text[:1]
		}
	}
	switch {
	case parts == 0 || parts == 1 && !allowHours || len(text) > 0 && IsDigit(text[0]):
		return 0, false
	case parts == 1:
		clock = append(clock, ":00"...)
	}
	return parseClock(append(clock, text...))
}

// cutMinutesAndSeconds takes :mm[:ss[.fff]] off text.
func cutMinutesAndSeconds(text []byte) (seconds float64, rest []byte, ok bool) {
	minute, rest := cutDigits(bytes.TrimPrefix(text, []byte(":")))
	if minute.width != 2 || minute.value > 59 {
		return 0, nil, false
	}
	seconds = secondsPerMinute * float64(minute.value)
	rest, hasSeconds := bytes.CutPrefix(rest, []byte(":"))
	if !hasSeconds {
		return seconds, rest, true
	}
	const leapSecond = 60
	second, rest := cutDigits(rest)
	if second.width != 2 || second.value > leapSecond {
		return 0, nil, false
	}
	fraction, rest := cutFraction(rest)
	return seconds + (float64(second.value) + fraction), rest, true
}

// cutFraction takes any decimal mark, and the digits after it, off text.
func cutFraction(text []byte) (fraction float64, rest []byte) {
	if len(text) == 0 || text[0] != '.' && text[0] != ',' {
		return 0, text
	}
	digits, rest := cutDigits(text[1:])
	return float64(digits.value) / math.Pow10(digits.width), rest
}

// cutHalfOfDay takes any AM or PM off text, and returns the hour out of 24.
func cutHalfOfDay(hour int, text []byte) (int, []byte) {
	half := text[:min(len(text), 2)]
	switch {
	case IsOneOf(half, "am"):
		return hour % 12, Trim(text[2:])
	case IsOneOf(half, "pm"):
		return hour%12 + 12, Trim(text[2:])
	}
	return hour, text
}

// parseZone reads [NAME] [±hh[[:]mm]] as seconds ahead of UTC. The name counts
// for nothing, since many have several meanings.
func parseZone(text []byte) (offset float64, ok bool) {
	const furthestZone = 14 // hours
	text = Trim(bytes.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
	if len(text) == 0 {
		return 0, true
	}
	if text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	hours, rest := cutDigits(text[1:])
	minutes, rest := cutDigits(bytes.TrimPrefix(rest, []byte(":")))
	if hours.width == 4 {
		minutes.value = hours.value % 100
		hours.value /= 100
	}
	offset = secondsPerHour*float64(hours.value) + secondsPerMinute*float64(minutes.value)
	if text[0] == '-' {
		offset = -offset
	}
	return offset, hours.value <= furthestZone && len(rest) == 0
}
