package xlsx

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// dateStyle says what a cell's format shows its number as.
type dateStyle int

const (
	plainNumber dateStyle = iota
	calendar              // a date, perhaps with its time
	clock                 // a time of day or a duration
)

// readStyles finds the dateStyle of each style, which a workbook need not have.
func (w *workbook) readStyles(ctx context.Context, member string) error {
	if w.members[member] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var list struct {
		Custom []format `xml:"numFmts>numFmt"`
		Styles []format `xml:"cellXfs>xf"`
	}
	if err := w.unmarshal(ctx, member, &list); err != nil {
		return err
	}
	custom := map[int]dateStyle{}
	for _, f := range list.Custom {
		custom[f.ID] = styleOfCode(f.Code)
	}
	for _, s := range list.Styles {
		style, isCustom := custom[s.ID]
		if !isCustom {
			style = builtInStyle(s.ID)
		}
		w.dateStyles = append(w.dateStyles, style)
	}
	return nil
}

// builtInStyle knows the formats that the standard numbers (part 1, 18.8.30).
func builtInStyle(id int) dateStyle {
	within := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case within(18, 21), within(45, 47):
		return clock
	case within(14, 22):
		return calendar
	case within(27, 36), within(50, 58), within(71, 81): // East Asian and Thai
		return calendar
	}
	return plainNumber
}

var (
	// literal matches what a format shows as it stands, or not at all: quoted text,
	// a character that is escaped, repeated or left room for, and a colour, a
	// condition or a locale in brackets.
	literal = regexp.MustCompile(`"[^"]*"|[\\*_].|\[[^\]]*\]`)

	// elapsed matches hours, minutes or seconds that do not wrap round, as in [h]:mm.
	elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

// styleOfCode reads a format such as yyyy-mm-dd or 0.00 "m/s".
func styleOfCode(code string) dateStyle {
	code = strings.ToLower(code)
	symbols := literal.ReplaceAllString(code, "")
	switch {
	case elapsed.MatchString(code):
		return clock
	case strings.ContainsAny(symbols, "0#?") && !strings.Contains(symbols, "s.0"):
		return plainNumber // with a unit that was left without quotes
	case strings.ContainsAny(symbols, "yd"):
		return calendar
	case strings.ContainsAny(symbols, "hs"):
		return clock
	case strings.Contains(symbols, "m"): // without hours or seconds, the month
		return calendar
	}
	return plainNumber
}

// asDate returns a stored number as a date, if its style shows it as one.
func (w *workbook) asDate(number, style string) (string, bool) {
	index := 0
	if style != "" {
		index, _ = strconv.Atoi(style) // a mistake gives the default style
	}
	if index < 0 || index >= len(w.dateStyles) || w.dateStyles[index] == plainNumber {
		return "", false
	}
	const pastYear9999 = 2958466
	serial, err := strconv.ParseFloat(number, 64)
	if err != nil || !(math.Abs(serial) < pastYear9999) {
		return "", false
	}
	if w.dateStyles[index] == clock {
		return clockText(serial), true
	}
	return dateText(after(w.epoch(serial), serial)), true
}

// epoch returns the day from which serial counts. In the usual system day 1 is
// 1 January 1900, and day 60 is a 29 February that never was.
func (w *workbook) epoch(serial float64) time.Time {
	switch {
	case w.epoch1904:
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	case 1 <= serial && serial < 60:
		return time.Date(1899, time.December, 31, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// after adds days to start, to the millisecond, which is all that Excel shows.
func after(start time.Time, days float64) time.Time {
	const millisecondsPerDay = 24 * 60 * 60 * 1000
	return time.UnixMilli(start.UnixMilli() + int64(math.Round(days*millisecondsPerDay))).UTC()
}

const clockLayout = "15:04:05.999"

func dateText(t time.Time) string {
	return strings.TrimSuffix(t.Format(time.DateOnly+"T"+clockLayout), "T00:00:00")
}

// clockText writes days as a time of day. A table takes that for a time on
// 1 January 1970, so what is not within one day is written as a date from then.
func clockText(days float64) string {
	start := time.Unix(0, 0).UTC()
	t := after(start, days)
	if t.Before(start) || !t.Before(start.AddDate(0, 0, 1)) {
		return dateText(t)
	}
	return t.Format(clockLayout)
}
