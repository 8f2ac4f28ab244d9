package cell

import (
	"bytes"
	"math"
)

// DateOrder is a way to read a date or a time.
type DateOrder int

// The ways to read a date, the more likely first, and after them their number.
const (
	DayFirst   DateOrder = iota // 31/01/2024, and any date with one reading
	MonthFirst                  // 01/31/2024, likewise

	// These are one number.
	Compact          // 20240131, with any of hours, minutes and seconds after it
	Serial           // a spreadsheet's count of days, 45322
	YearMonth        // 202401
	YearDay          // 2024031
	YearPointMonth   // 2024.01
	DayFirstDigits   // 31012024
	MonthFirstDigits // 01312024
	TwoDigitYear     // 240131 or 310124, which cannot be told apart

	// These are text that could as well be codes, ratios or doses.
	Ordinal // 2024-031
	Elapsed // 37:15:00, or 1 days 13:15:00
	Hours   // 37:15
	Minutes // 37:15.5

	DateOrders
)

// Days reads clean text in this order as days since 1970, or since the start of
// a time elapsed. It returns NaN if it cannot.
func (o DateOrder) Days(text []byte, n Notation) float64 {
	switch o {
	case DayFirst, MonthFirst:
		if readings, ok := ParseDate(text); ok {
			return readings[o]
		}
	case Ordinal:
		return ordinalDays(text)
	case Elapsed:
		return elapsedDays(text)
	case Hours, Minutes:
		return twoPartDays(text, o)
	default:
		if value, ok := n.Plain.Parse(text); ok {
			return o.DaysOfNumber(value)
		}
	}
	return math.NaN()
}

// A number is taken for a date only in these years. Outside them it is more
// likely a count, or a Julian day such as 2460341.
const (
	firstCompactYear = 1900
	firstMonthlyYear = 1600 // monthly records go back further
	lastNumberedYear = 2100
)

// DaysOfNumber is Days for the orders in which a date is one number.
func (o DateOrder) DaysOfNumber(value float64) float64 {
	switch {
	case o == Serial:
		return serialDays(value)
	case o == YearPointMonth && isNumberedYear(value):
		hundredths := math.Round(100 * value)
		if hundredths/100 == value {
			return YearMonth.DaysOfNumber(hundredths)
		}
	case value < 0 || value != math.Trunc(value):
	case o == Compact:
		return compactDays(value)
	case o == YearMonth && isNumberedYear(value/100):
		return civilDays(int(value)/100, int(value)%100, 1)
	case o == YearDay && isNumberedYear(value/1000):
		return dayOfYear(int(value)/1000, int(value)%1000)
	case (o == DayFirstDigits || o == MonthFirstDigits) && value < 1_00_00_0000:
		return yearLastDays(int(value), o)
	case o == TwoDigitYear && value < 1_00_00_00:
		return twoDigitYearDays(int(value))
	}
	return math.NaN()
}

func isNumberedYear(year float64) bool { return firstMonthlyYear <= year && year < lastNumberedYear }

// compactDays reads a whole number as YYYYMMDD[hh[mm[ss]]], or returns NaN.
func compactDays(value float64) float64 {
	const (
		first = firstCompactYear * 1_00_00
		last  = lastNumberedYear * 1_00_00
	)
	if value < first || value > last*1_00_00_00 {
		return math.NaN()
	}
	date := int64(value)
	clock := int64(0) // as hhmmss
	for date > last {
		clock = clock/100 + date%100*1_00_00
		date /= 100
	}
	hours := clock / 1_00_00
	minutes := clock / 100 % 100
	seconds := clock % 100
	if date < first || hours > 24 || minutes > 59 || seconds > 59 {
		return math.NaN()
	}
	timeOfDay := float64(secondsPerHour*hours+secondsPerMinute*minutes+seconds) / secondsPerDay
	return civilDays(int(date/1_00_00), int(date/100%100), int(date%100)) + timeOfDay
}

// yearLastDays reads n as DDMMYYYY or MMDDYYYY, or returns NaN.
func yearLastDays(n int, order DateOrder) float64 {
	day := n / 1_00_0000
	month := n / 1_0000 % 100
	year := n % 1_0000
	if order == MonthFirstDigits {
		day, month = month, day
	}
	if year < firstCompactYear || year >= lastNumberedYear {
		return math.NaN()
	}
	return civilDays(year, month, day)
}

// ordinalDays reads a year and its day in three digits, or returns NaN.
func ordinalDays(text []byte) float64 {
	year, rest := cutDigits(text)
	if !year.isFullYear() || len(rest) != len("-031") || !bytes.ContainsAny(rest[:1], "-_/") {
		return math.NaN()
	}
	day, rest := cutDigits(rest[1:])
	if len(rest) > 0 {
		return math.NaN()
	}
	return dayOfYear(year.value, day.value)
}

// twoDigitYearDays returns any one reading of n as YYMMDD, DDMMYY or MMDDYY, or
// NaN if it has none.
func twoDigitYearDays(n int) float64 {
	first := n / 1_00_00
	second := n / 100 % 100
	third := n % 100
	year := func(yy int) int { return fullYear(digitRun{value: yy, width: 2}) }
	for _, days := range [...]float64{
		civilDays(year(first), second, third),
		civilDays(year(third), second, first),
		civilDays(year(third), first, second),
	} {
		if !math.IsNaN(days) {
			return days
		}
	}
	return math.NaN()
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
