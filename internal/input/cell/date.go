package cell

import (
	"bytes"
	"math"
	"strings"
	"time"
)

// DateOrder is a way to read a date.
type DateOrder int

// The ways to read a date, and after them their number.
const (
	DayFirst   DateOrder = iota // 31/01/2024, and any date with one reading
	MonthFirst                  // 01/31/2024, likewise
	Compact                     // the number 20240131
	Serial                      // a spreadsheet's count of days, 45322
	DateOrders
)

// Days reads clean text in this order as days since 1970, or returns NaN.
func (o DateOrder) Days(text []byte, n Notation) float64 {
	if o == DayFirst || o == MonthFirst {
		readings, ok := ParseDate(text)
		if !ok {
			return math.NaN()
		}
		return readings[o]
	}
	value, ok := n.Plain.Parse(text)
	if !ok {
		return math.NaN()
	}
	return o.DaysOfNumber(value)
}

// DaysOfNumber is Days for the orders in which a date is one number.
func (o DateOrder) DaysOfNumber(value float64) float64 {
	switch o {
	case Compact:
		return compactDays(value)
	case Serial:
		return serialDays(value)
	}
	return math.NaN()
}

// Readings holds a date's days since 1970, read DayFirst and MonthFirst. A
// reading that is impossible is NaN; both are for a date such as Jan-24 that
// names no day.
type Readings [2]float64

func oneReading(days float64) (Readings, bool) { return Readings{days, days}, !math.IsNaN(days) }

func noReading() Readings { return Readings{math.NaN(), math.NaN()} }

// ParseDate reads a date, a time of day, or one after the other.
func ParseDate(text []byte) (Readings, bool) {
	const (
		shortest = len("6:00")
		longest  = 48
	)
	if len(text) < shortest || len(text) > longest {
		return Readings{}, false
	}
	date, clock := splitAtClock(text)
	timeOfDay := 0.0
	if len(clock) > 0 {
		var ok bool
		timeOfDay, ok = parseClock(clock)
		if !ok {
			return Readings{}, false
		}
		if len(clock) == len(text) {
			return oneReading(timeOfDay)
		}
	}
	parts, ok := splitDate(date)
	if !ok {
		return Readings{}, false
	}
	days, ok := parts.readings()
	return Readings{days[DayFirst] + timeOfDay, days[MonthFirst] + timeOfDay}, ok
}

// splitAtClock cuts text before the digits that precede its first colon.
func splitAtClock(text []byte) (date, clock []byte) {
	start := bytes.IndexByte(text, ':')
	if start <= 0 {
		return text, nil
	}
	for start > 0 && IsDigit(text[start-1]) {
		start--
	}
	return bytes.TrimSuffix(text[:start], []byte("T")), text[start:]
}

// dateParts are the numbers of a date in the order written, and its words.
type dateParts struct {
	numbers   [3]digitRun
	count     int  // of the numbers
	separator byte // after the first number
	month     int  // if it is named
	quarter   bool // there is a Q
}

func splitDate(text []byte) (p dateParts, ok bool) {
	for len(text) > 0 {
		word := leadingLetters(text)
		switch {
		case IsDigit(text[0]) && p.count < len(p.numbers):
			p.numbers[p.count], text = cutDigits(text)
			p.count++
			if p.count == 1 && len(text) > 0 {
				p.separator = text[0]
			}
		case text[0] == '-' && p.count == 0 && p.month == 0:
			return p, false // a minus
		case strings.IndexByte("-/., ", text[0]) >= 0:
			text = text[1:]
		case startsWithDateIdeograph(text):
			text = text[len("年"):]
		case p.takeWord(word):
			text = text[len(word):]
		default:
			return p, false
		}
	}
	return p, true
}

// takeWord reports whether the word has a place in a date.
func (p *dateParts) takeWord(word []byte) bool {
	if IsOneOf(word, "q") {
		p.quarter = true
		return true
	}
	if p.month == 0 {
		p.month = monthNamed(word)
		if p.month > 0 {
			return true
		}
	}
	return isOrdinalEnding(word) || isWeekday(word)
}

func leadingLetters(text []byte) []byte {
	n := 0
	for n < len(text) && IsLetter(text[n]) {
		n++
	}
	return text[:n]
}

// startsWithDateIdeograph recognises the Chinese and Japanese for year, month and day.
func startsWithDateIdeograph(text []byte) bool {
	return IsOneOf(text[:min(len(text), len("年"))], "年", "月", "日")
}

func abbreviates(word []byte, name string) bool {
	return 3 <= len(word) && len(word) <= len(name) && IsOneOf(word, name[:len(word)])
}

// monthNamed returns 0 if the word is no English month.
func monthNamed(word []byte) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month)
		}
	}
	return 0
}

func isWeekday(word []byte) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}

func (run digitRun) isFullYear() bool { return run.width == 4 }

func (p dateParts) readings() (Readings, bool) {
	if p.month > 0 && !p.quarter {
		return p.readingsWithNamedMonth()
	}
	first, second, third := p.numbers[0], p.numbers[1], p.numbers[2]
	if p.count == 2 && second.isFullYear() { // 01/2024 or Q1 2024
		first, second = second, first
	}
	yearAndPart := p.count == 2 && first.isFullYear() && p.month == 0
	switch {
	case p.quarter && yearAndPart:
		return oneReading(civilDays(first.value, 3*second.value-2, 1))
	case p.quarter:
	case p.separator == ' ' || p.separator == ',': // a list of numbers
	case yearAndPart && second.width <= 2 && p.separator != '.':
		return oneReading(civilDays(first.value, second.value, 1))
	case p.count == 3 && first.isFullYear():
		return oneReading(civilDays(first.value, second.value, third.value))
	case p.count == 3 && first.width <= 2 && second.width <= 2:
		return p.readingsWithYearLast()
	}
	return Readings{}, false
}

func (p dateParts) readingsWithNamedMonth() (Readings, bool) {
	first, second := p.numbers[0], p.numbers[1]
	switch {
	case p.count == 2 && first.isFullYear():
		return oneReading(civilDays(first.value, p.month, second.value))
	case p.count == 2:
		return oneReading(civilDays(fullYear(second), p.month, first.value))
	case p.count == 1 && first.isFullYear():
		return oneReading(civilDays(first.value, p.month, 1))
	}
	// The 24 of Jan-24 may be a day or a year.
	return noReading(), p.count == 1 && first.width <= 2
}

func (p dateParts) readingsWithYearLast() (Readings, bool) {
	first, second := p.numbers[0].value, p.numbers[1].value
	year := fullYear(p.numbers[2])
	days := Readings{
		DayFirst:   civilDays(year, second, first),
		MonthFirst: civilDays(year, first, second),
	}
	valid := !math.IsNaN(days[DayFirst]) || !math.IsNaN(days[MonthFirst])
	if p.numbers[2].width == 2 && p.separator == '-' { // 24-01-31 may start with its year
		return noReading(), valid
	}
	return days, valid
}

// fullYear places a year of two digits in 1969–2068, as POSIX does. It returns 0
// for what is no year.
func fullYear(year digitRun) int {
	const firstOf1900s = 69
	switch {
	case year.isFullYear():
		return year.value
	case year.width != 2:
		return 0
	case year.value >= firstOf1900s:
		return 1900 + year.value
	}
	return 2000 + year.value
}

// civilDays returns the days since 1970, or NaN if there is no such date.
func civilDays(year, month, day int) float64 {
	if year < 1000 || year > 2999 || month < 1 || month > 12 || day > 31 {
		return math.NaN()
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day { // time.Date carries 30 February over to March
		return math.NaN()
	}
	return float64(t.Unix() / secondsPerDay)
}

// compactDays reads a number such as 20240131, or returns NaN.
func compactDays(value float64) float64 {
	if value < 1900_00_00 || value > 2100_00_00 || value != math.Trunc(value) {
		return math.NaN()
	}
	n := int(value)
	return civilDays(n/10000, n/100%100, n%100)
}

// serialDays reads a spreadsheet's day number, or returns NaN.
func serialDays(value float64) float64 {
	const (
		in1954    = 20000
		unixEpoch = 25569
		in2064    = 60000
	)
	if value < in1954 || value > in2064 {
		return math.NaN()
	}
	return value - unixEpoch
}

// NamesDates reports whether a column's name has the word "date" in it.
func NamesDates(name string) bool {
	words := bytes.FieldsFunc([]byte(name), func(r rune) bool { return r > 'z' || !IsLetter(byte(r)) })
	for _, word := range words {
		if IsOneOf(word, "date", "datetime", "datum", "fecha") || bytes.HasSuffix(word, []byte("Date")) {
			return true
		}
	}
	return false
}
