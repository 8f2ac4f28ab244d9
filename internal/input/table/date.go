package table

import (
	"bytes"
	"math"
	"strings"
	"time"
)

// dateOrder is a way to read a date.
type dateOrder int

const (
	dayFirst   dateOrder = iota // 31/01/2024, and any date with one reading
	monthFirst                  // 01/31/2024, likewise
	compact                     // the number 20240131
	serial                      // a spreadsheet's count of days, 45322
)

// date holds the days since 1970 read day first and read month first. A reading
// that is impossible is NaN; both are for a date such as Jan-24 that names no day.
type date [2]float64

// dateParts are the numbers of a date in the order written, and its named month.
type dateParts struct {
	numbers, widths [3]int
	count, month    int
	separator       byte // after the first number
	quarter         bool
}

// parseDate reads a date, a time of day, or one after the other.
func parseDate(text []byte) (date, bool) {
	if len(text) < 4 || len(text) > 48 {
		return date{}, false
	}
	clock := 0.0
	if colon := bytes.IndexByte(text, ':'); colon > 0 {
		start := colon
		for start > 0 && isDigit(text[start-1]) {
			start--
		}
		var ok bool
		if clock, ok = parseClock(text[start:]); !ok {
			return date{}, false
		}
		if start == 0 {
			return date{clock, clock}, true
		}
		text = bytes.TrimSuffix(text[:start], []byte("T"))
	}
	parts, ok := splitDate(text)
	if !ok {
		return date{}, false
	}
	d, ok := parts.date()
	return date{d[0] + clock, d[1] + clock}, ok
}

// cutDigits takes up to nine leading digits off text.
func cutDigits(text []byte) (value, width int, rest []byte) {
	for ; width < min(len(text), 9) && isDigit(text[width]); width++ {
		value = 10*value + int(text[width]-'0')
	}
	return value, width, text[width:]
}

// parseClock reads h:mm[:ss[.fff]] [AM|PM] [zone] as a fraction of a day in UTC.
func parseClock(text []byte) (float64, bool) {
	hour, hourWidth, text := cutDigits(text)
	minute, width, text := cutDigits(bytes.TrimPrefix(text, []byte(":")))
	if hourWidth == 0 || hourWidth > 2 || hour > 24 || width != 2 || minute > 59 {
		return 0, false
	}
	seconds := 60 * float64(minute)
	if rest, ok := bytes.CutPrefix(text, []byte(":")); ok {
		var whole, fraction int
		if whole, width, text = cutDigits(rest); width != 2 || whole > 60 {
			return 0, false
		}
		if len(text) > 0 && (text[0] == '.' || text[0] == ',') {
			fraction, width, text = cutDigits(text[1:])
		}
		seconds += float64(whole) + float64(fraction)/math.Pow10(width)
	}
	if text = trim(text); len(text) >= 2 && isOneOf(text[:2], "am", "pm") {
		if hour %= 12; text[0]|0x20 == 'p' {
			hour += 12
		}
		text = trim(text[2:])
	}
	text = trim(bytes.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) // a zone's name
	if len(text) > 0 && (text[0] == '+' || text[0] == '-') {
		sign := float64(',' - int(text[0]))
		hours, width, rest := cutDigits(text[1:])
		minutes, _, rest := cutDigits(bytes.TrimPrefix(rest, []byte(":")))
		if width == 4 {
			hours, minutes = hours/100, hours%100
		}
		if hours > 14 {
			return 0, false
		}
		seconds, text = seconds-sign*float64(3600*hours+60*minutes), rest
	}
	return (3600*float64(hour) + seconds) / 86400, len(text) == 0
}

func splitDate(text []byte) (p dateParts, ok bool) {
	for len(text) > 0 {
		n := 0
		for n < len(text) && isLetter(text[n]) {
			n++
		}
		name := text[:n]
		switch {
		case isDigit(text[0]) && p.count < 3:
			p.numbers[p.count], p.widths[p.count], text = cutDigits(text)
			if p.count++; p.count == 1 && len(text) > 0 {
				p.separator = text[0]
			}
		case strings.IndexByte("-/., ", text[0]) >= 0 && (p.count > 0 || p.month > 0 || text[0] != '-'):
			n = 1
		case bytes.HasPrefix(text, []byte("年")), bytes.HasPrefix(text, []byte("月")), bytes.HasPrefix(text, []byte("日")):
			n = len("年")
		case isOneOf(name, "q"):
			p.quarter = true
		case p.month == 0 && monthNamed(name) > 0:
			p.month = monthNamed(name)
		case !isOneOf(name, "st", "nd", "rd", "th") && !isWeekday(name):
			return p, false
		}
		text = text[n:]
	}
	return p, true
}

func abbreviates(text []byte, name string) bool {
	return len(text) >= 3 && len(text) <= len(name) && isOneOf(text, name[:len(text)])
}

func monthNamed(text []byte) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(text, month.String()) {
			return int(month)
		}
	}
	return 0
}

func isWeekday(text []byte) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(text, day.String()) {
			return true
		}
	}
	return false
}

func (p dateParts) date() (date, bool) {
	a, b, c := p.numbers[0], p.numbers[1], p.numbers[2]
	one := func(days float64) (date, bool) { return date{days, days}, !math.IsNaN(days) }
	if p.count == 2 && p.month == 0 && p.widths[1] == 4 {
		a, b = b, a
		p.widths[0], p.widths[1] = 4, p.widths[0]
	}
	yearFirst := p.widths[0] == 4
	switch {
	case p.quarter:
		if p.count == 2 && yearFirst && p.month == 0 {
			return one(civilDays(a, 3*b-2, 1))
		}
	case p.month > 0 && p.count == 2 && yearFirst:
		return one(civilDays(a, p.month, b))
	case p.month > 0 && p.count == 2:
		return one(civilDays(fullYear(b, p.widths[1]), p.month, a))
	case p.month > 0 && p.count == 1 && yearFirst:
		return one(civilDays(a, p.month, 1))
	case p.month > 0:
		return date{math.NaN(), math.NaN()}, p.count == 1 && p.widths[0] <= 2
	case p.separator == ' ' || p.separator == ',':
	case p.count == 2 && yearFirst && p.widths[1] <= 2 && p.separator != '.':
		return one(civilDays(a, b, 1))
	case p.count == 3 && yearFirst:
		return one(civilDays(a, b, c))
	case p.count == 3 && p.widths[0] <= 2 && p.widths[1] <= 2:
		year := fullYear(c, p.widths[2])
		d := date{civilDays(year, b, a), civilDays(year, a, b)}
		valid := !math.IsNaN(d[dayFirst]) || !math.IsNaN(d[monthFirst])
		if p.widths[2] == 2 && p.separator == '-' { // 24-01-31 may start with its year
			return date{math.NaN(), math.NaN()}, valid
		}
		return d, valid
	}
	return date{}, false
}

// fullYear places a year of two digits in 1969–2068, as POSIX does.
func fullYear(year, width int) int {
	switch width {
	case 2:
		return 1969 + (year+31)%100
	case 4:
		return year
	}
	return 0
}

// civilDays returns the days since 1970, or NaN if there is no such date.
func civilDays(year, month, day int) float64 {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < 1000 || year > 2999 || month < 1 || month > 12 || day > 31 || t.Day() != day {
		return math.NaN()
	}
	return float64(t.Unix() / 86400)
}

// compactDays reads a number such as 20240131, or returns NaN.
func compactDays(value float64) float64 {
	if value < 1900_00_00 || value > 2100_00_00 || value != math.Trunc(value) {
		return math.NaN()
	}
	n := int(value)
	return civilDays(n/10000, n/100%100, n%100)
}

// serialDays reads a spreadsheet's day number from 1954 to 2064, or returns NaN.
func serialDays(value float64) float64 {
	const unixEpoch = 25569
	if value < 20000 || value > 60000 {
		return math.NaN()
	}
	return value - unixEpoch
}

// namesDates reports whether a column's name has the word "date" in it.
func namesDates(name string) bool {
	words := bytes.FieldsFunc([]byte(name), func(r rune) bool { return r > 'z' || !isLetter(byte(r)) })
	for _, w := range words {
		if isOneOf(w, "date", "datetime", "datum", "fecha") || bytes.HasSuffix(w, []byte("Date")) {
			return true
		}
	}
	return false
}

// days reads clean text in this order, or returns NaN.
func (o dateOrder) days(text []byte, n notation) float64 {
	if o == dayFirst || o == monthFirst {
		if d, ok := parseDate(text); ok {
			return d[o]
		}
		return math.NaN()
	}
	value, ok := n.plain.Parse(text)
	switch {
	case !ok:
		return math.NaN()
	case o == compact:
		return compactDays(value)
	}
	return serialDays(value)
}
