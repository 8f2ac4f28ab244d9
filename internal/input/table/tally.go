package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// unit is a sign or word beside the numbers of a column.
type unit struct {
	name string
	kind cell.UnitKind
}

// tally counts what the cells of a column look like.
type tally struct {
	axis bool // times elapsed are counted too, and more numbers may be dates

	numbers, dates, texts, placeholders int
	// units counts the cells with each currency or percent sign, which are among
	// the numbers, and with each word, which are among the texts.
	units       map[unit]int
	grouped     bool                 // some number has thousands separators
	ordered     [cell.DateOrders]int // cells that are dates in each order
	twoReadings int                  // dates that are another day when read month first
}

// maxUnits bounds the units that a tally tells apart.
const maxUnits = 16

// add counts clean text, and returns its value if it is a number, else NaN.
func (t *tally) add(text []byte, n cell.Notation) float64 {
	if cell.IsMissing(text) {
		return math.NaN()
	}
	num, isNumeral := n.Parse(text)
	if !isNumeral && (bytes.IndexByte(text, '.') >= 0 || bytes.IndexByte(text, ',') >= 0) {
		// A number in the wrong notation must be refused, not made a level.
		num, isNumeral = n.Other().Parse(text)
	}
	if isNumeral && num.Kind != cell.Word {
		t.addNumber(num)
		return num.Value
	}
	if t.axis {
		for order := cell.Ordinal; order < cell.DateOrders; order++ {
			t.addOrder(order, order.Days(text, n))
		}
	}
	readings, isDate := cell.ParseDate(text)
	switch {
	case isDate:
		t.addDate(readings)
	case cell.IsPlaceholder(text):
		t.placeholders++
	default:
		t.texts++
		if isNumeral {
			t.addUnit(unit{string(num.Unit), cell.Word}, 1)
		}
	}
	return math.NaN()
}

func (t *tally) addNumber(num cell.Numeral) {
	t.numbers++
	t.grouped = t.grouped || num.Grouped
	if num.Kind != cell.NoUnit {
		t.addUnit(unit{string(num.Unit), num.Kind}, 1)
		return
	}
	for order := cell.Compact; order < cell.Ordinal && !num.Grouped; order++ {
		if order <= cell.Serial || t.axis {
			t.addOrder(order, order.DaysOfNumber(num.Value))
		}
	}
}

func (t *tally) addDate(days cell.Readings) {
	t.dates++
	t.addOrder(cell.DayFirst, days[cell.DayFirst])
	t.addOrder(cell.MonthFirst, days[cell.MonthFirst])
	if days[cell.DayFirst] != days[cell.MonthFirst] {
		t.twoReadings++
	}
}

func (t *tally) addOrder(order cell.DateOrder, days float64) {
	if !math.IsNaN(days) {
		t.ordered[order]++
	}
}

// addUnit keeps the counts few by taking one from each when they are too many.
// A unit that most cells have survives that (Misra and Gries, "Finding repeated
// elements", 1982).
func (t *tally) addUnit(u unit, count int) {
	if t.units == nil {
		t.units = map[unit]int{}
	}
	t.units[u] += count
	if len(t.units) <= maxUnits {
		return
	}
	for other := range t.units {
		t.units[other]--
		if t.units[other] <= 0 {
			delete(t.units, other)
		}
	}
}

// addTimes adds the counts of other so many times, which is 1 or −1.
func (t *tally) addTimes(times int, other *tally) {
	t.numbers += times * other.numbers
	t.dates += times * other.dates
	t.texts += times * other.texts
	t.placeholders += times * other.placeholders
	t.twoReadings += times * other.twoReadings
	for order, count := range other.ordered {
		t.ordered[order] += times * count
	}
	for u, count := range other.units {
		t.addUnit(u, times*count)
	}
}

// values counts the cells that are not missing.
func (t *tally) values() int { return t.numbers + t.dates + t.texts + t.placeholders }

func (t *tally) allNumbers() bool { return t.numbers > 0 && t.numbers == t.values() }

// mostly returns the class of the column as a whole. Numbers win a tie, since
// taking them for levels would be the silent mistake.
func (t *tally) mostly() cell.Class {
	switch {
	case t.values() == 0:
		return cell.Missing
	case t.numbers > 0 && t.numbers >= t.dates+t.texts:
		return cell.Number
	case t.dates > t.numbers+t.texts:
		return cell.Date
	}
	return cell.Text
}

// usualUnit returns the unit that most values have, or the commonest currency,
// which accounts write on a few rows only. A tie goes to the first by name.
func (t *tally) usualUnit() unit {
	var best unit
	bestCount := 0
	for u, count := range t.units {
		if u.kind != cell.Currency && 2*count <= t.values() {
			continue
		}
		if count > bestCount || count == bestCount && u.name < best.name {
			best = u
			bestCount = count
		}
	}
	return best
}

// numbersAreDates recognises a column of dates like 20240131 and, under a name that
// says so, one of a spreadsheet's day numbers or of shorter dates like 202401.
func (t *tally) numbersAreDates(name string) bool {
	const beyondChance = 5 // values that all read as 20240131 does
	n := t.values()
	if n == 0 || !slices.Contains(t.ordered[cell.Compact:cell.Ordinal], n) {
		return false
	}
	return t.ordered[cell.Compact] == n && n >= beyondChance || cell.NamesDates(name)
}

// textsAreDates recognises an axis like 37:15:00 or 2024-031. One like "3 days" is numbers
// with a unit.
func (t *tally) textsAreDates() bool {
	n := t.values()
	return n > 0 && slices.Contains(t.ordered[cell.Ordinal:], n) && t.units[t.usualUnit()] < n
}

// dateOrder returns the order that reads every cell, and whether there is just one.
func (t *tally) dateOrder() (cell.DateOrder, bool) {
	order := cell.DateOrder(slices.Index(t.ordered[:], t.values()))
	switch order {
	case -1, cell.TwoDigitYear:
		return cell.DayFirst, false
	case cell.DayFirst:
		return order, t.twoReadings == 0 || t.ordered[cell.MonthFirst] < t.values()
	case cell.DayFirstDigits:
		return order, t.ordered[cell.MonthFirstDigits] < t.values()
	}
	return order, true
}
