package cell

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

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
	if days, ok := parseISODate(text); ok {
		return oneReading(days)
	}
	if !slices.ContainsFunc(text, IsDigit) {
		return Readings{}, false
	}
	if days, ok := parseDateAndClock(text); ok {
		return days, true
	}
	if len(text) < len("20150117T12") || !IsDigit(text[0]) {
		return Readings{}, false
	}
	return parseStamp(text)
}

// parseISODate is the short way for the commonest form, 2024-01-31.
func parseISODate(text []byte) (days float64, ok bool) {
	if len(text) != len(time.DateOnly) || text[4] != '-' || text[7] != '-' {
		return 0, false
	}
	year, _ := cutDigits(text)
	month, _ := cutDigits(text[5:])
	day, _ := cutDigits(text[8:])
	return civilDays(year.value, month.value, day.value), year.isFullYear() && month.width == 2 && day.width == 2
}

func (r Readings) plus(days float64) Readings {
	return Readings{r[DayFirst] + days, r[MonthFirst] + days}
}

// parseDateAndClock reads the forms in which the first colon, if there is one, is
// that of the time of day.
func parseDateAndClock(text []byte) (Readings, bool) {
	date, clock := splitAtClock(text)
	timeOfDay := 0.0
	if len(clock) > 0 {
		var ok bool
		timeOfDay, ok = parseClock(clock)
		if !ok {
			return Readings{}, false
		}
		if len(date) == 0 {
			return oneReading(timeOfDay)
		}
	}
	var parts dateParts
	for len(date) > 0 {
		var ok bool
		date, ok = parts.take(date)
		if !ok {
			return Readings{}, false
		}
	}
	days, ok := parts.readings()
	return days.plus(timeOfDay), ok
}

// splitAtClock cuts text before the digits that precede its first colon. A year
// after the clock, where C's ctime puts it, joins the date.
func splitAtClock(text []byte) (date, clock []byte) {
	start := bytes.IndexByte(text, ':')
	if start <= 0 {
		return text, nil
	}
	for start > 0 && IsDigit(text[start-1]) {
		start--
	}
	date = bytes.TrimSuffix(text[:start], []byte("T"))
	if len(date) > 0 && IsLetter(date[len(date)-1]) {
		return text, nil // these digits are a year, as in 17JAN15:12:30
	}
	clock = text[start:]
	lastWord := bytes.LastIndexByte(clock, ' ') + 1
	year, rest := cutDigits(clock[lastWord:])
	if len(date) > 0 && lastWord > 0 && year.isFullYear() && len(rest) == 0 {
		return slices.Concat(date, clock[lastWord:]), clock[:lastWord]
	}
	return date, clock
}

// parseStamp reads a whole date and then a time of day, with any of the marks
// that programs put between and inside them: 20150117T123000, SAS's
// 17JAN2015:12:30:00, or 2015_01_17_12_30 as in a file's name.
func parseStamp(text []byte) (Readings, bool) {
	var parts dateParts
	for !parts.isWhole() && len(text) > 0 {
		var ok bool
		text, ok = parts.take(text)
		if !ok {
			return Readings{}, false
		}
	}
	// Without a month's name or a full year, 10.1.20.11 would be a time.
	if len(text) < len("T12") || parts.month == 0 && !parts.hasFullYear() && !parts.isCompact() {
		return Readings{}, false
	}
	if strings.IndexByte("T _-:", text[0]) < 0 {
		return Readings{}, false
	}
	allowHours := text[0] == 'T' || text[0] == '_' || text[0] == ' ' && parts.numbers[0].isFullYear()
	timeOfDay, ok := parseStampClock(text[1:], allowHours)
	if !ok {
		return Readings{}, false
	}
	if parts.isCompact() {
		return oneReading(Compact.DaysOfNumber(float64(parts.numbers[0].value)) + timeOfDay)
	}
	days, ok := parts.readings()
	return days.plus(timeOfDay), ok
}

// dateParts are the numbers of a date in the order written, and its words.
type dateParts struct {
	numbers     [3]digitRun
	count       int  // of the numbers
	separator   byte // after the first number
	underscored bool
	month       int  // if it is named
	period      byte // the letter of a part of the year, as in 2024Q1, or 0
}

// take takes the next number, word or separator off text, if a date can have it.
func (p *dateParts) take(text []byte) (rest []byte, ok bool) {
	switch {
	case IsDigit(text[0]) && p.count < len(p.numbers):
		p.numbers[p.count], rest = cutDigits(text)
		p.count++
		if p.count == 1 && len(rest) > 0 {
			p.separator = rest[0]
		}
		return rest, true
	case text[0] == '-' && p.count == 0 && p.month == 0:
		return nil, false // a minus
	case text[0] == '_':
		p.underscored = true
		return text[1:], true
	case strings.IndexByte("-/., ", text[0]) >= 0:
		return text[1:], true
	case startsWithDateIdeograph(text):
		return text[len("年"):], true
	}
	word := leadingLetters(text)
	return text[len(word):], p.takeWord(word)
}

// takeWord reports whether the word has a place in a date.
func (p *dateParts) takeWord(word []byte) bool {
	afterYear := p.count == 1 && p.numbers[0].isFullYear() && p.period == 0
	if IsOneOf(word, "q") || afterYear && IsOneOf(word, "m", "w", "h", "s") {
		p.period = word[0]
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

func (p *dateParts) isCompact() bool {
	return p.count == 1 && p.month == 0 && p.numbers[0].width == len("20150117")
}

// isWhole reports whether there is a year, a month and a day.
func (p *dateParts) isWhole() bool {
	return p.count == 3 || p.count == 2 && p.month > 0 || p.isCompact()
}

func (p *dateParts) hasFullYear() bool { return slices.ContainsFunc(p.numbers[:], digitRun.isFullYear) }

func leadingLetters(text []byte) []byte {
	n := 0
	for n < len(text) && IsLetter(text[n]) {
		n++
	}
	return text[:n]
}

// startsWithDateIdeograph recognises the Chinese and Japanese for year, month and day.
func startsWithDateIdeograph(text []byte) bool {
	first, _ := utf8.DecodeRune(text)
	return first == '年' || first == '月' || first == '日'
}

func abbreviates(word []byte, name string) bool {
	return 3 <= len(word) && len(word) <= len(name) && lower(word[0]) == lower(name[0]) && IsOneOf(word, name[:len(word)])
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

func (p *dateParts) readings() (Readings, bool) {
	first := p.numbers[0]
	second := p.numbers[1]
	third := p.numbers[2]
	if p.count == 2 && second.isFullYear() { // 01/2024 or Q1 2024
		first, second = second, first
	}
	yearAndPart := p.count == 2 && first.isFullYear() && p.separator != '.'
	switch {
	case p.underscored && !p.hasFullYear(): // a code such as 1_2_10
	case p.period != 0 && p.month == 0 && p.count >= 2 && first.isFullYear():
		return oneReading(startOfPeriod(first.value, p.period, second.value, third))
	case p.period != 0:
	case p.month > 0:
		return p.readingsWithNamedMonth()
	case p.separator == ' ' || p.separator == ',': // a list of numbers
	case yearAndPart && second.width <= 2:
		return oneReading(civilDays(first.value, second.value, 1))
	case p.count == 3 && first.isFullYear():
		return oneReading(civilDays(first.value, second.value, third.value))
	case p.count == 3 && first.width <= 2 && second.width <= 2:
		return p.readingsWithYearLast()
	}
	return Readings{}, false
}

// startOfPeriod returns the first day of the nth half, quarter, month or week of
// a year, as Stata and statistics offices write them: 2024h1, 2024Q1, 2024M01,
// 2024-W05. Only ISO's weeks may have a day too.
func startOfPeriod(year int, letter byte, n int, day digitRun) float64 {
	switch {
	case letter == 'W' && day.width == 0:
		return isoWeekDays(year, n, 1)
	case letter == 'W':
		return isoWeekDays(year, n, day.value)
	case day.width > 0 || n < 1 || n > weeksInLongYear:
		return math.NaN()
	}
	switch lower(letter) {
	case 'h', 's': // a half or a semester
		return civilDays(year, 6*n-5, 1)
	case 'q':
		return civilDays(year, 3*n-2, 1)
	case 'm':
		return civilDays(year, n, 1)
	}
	return dayOfYear(year, 7*n-6) // Stata counts its weeks from 1 January
}

const weeksInLongYear = 53

// isoWeekDays counts days from Monday, and weeks from the one with 4 January in it.
func isoWeekDays(year, week, day int) float64 {
	if week < 1 || week > weeksInLongYear || day < 1 || day > 7 {
		return math.NaN()
	}
	weekday := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC).Weekday()
	sinceMonday := (int(weekday) + 6) % 7
	return civilDays(year, 1, 4) + float64(7*(week-1)+day-1-sinceMonday)
}

// dayOfYear returns the days since 1970 of a year's nth day, or NaN if it has none.
func dayOfYear(year, n int) float64 {
	days := civilDays(year, 1, 1) + float64(n-1)
	if n < 1 || days > civilDays(year, 12, 31) {
		return math.NaN()
	}
	return days
}

func (p *dateParts) readingsWithNamedMonth() (Readings, bool) {
	first := p.numbers[0]
	second := p.numbers[1]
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

func (p *dateParts) readingsWithYearLast() (Readings, bool) {
	first := p.numbers[0].value
	second := p.numbers[1].value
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
