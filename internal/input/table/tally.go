package table

import (
	"cmp"
	"math"
)

// unit is a sign or word beside the numbers of a column.
type unit struct {
	name string
	kind unitKind
}

// tally counts what the cells of a column look like.
type tally struct {
	numbers, dates, texts, placeholders int
	// units counts the cells with each currency or percent sign, which are among
	// the numbers, and with each word, which are among the texts.
	units   map[unit]int
	grouped bool
	ordered [serial + 1]int // cells that are dates in each order
	differ  bool            // some date is another day when read month first
}

// maxUnits bounds the units that a tally tells apart.
const maxUnits = 16

// add counts clean text, and returns its value if it is a number, else NaN.
func (t *tally) add(text []byte, n notation) float64 {
	if isMissing(text) {
		return math.NaN()
	}
	num, ok := n.parse(text)
	if !ok {
		// A number in the wrong notation must be refused, not made a level.
		num, ok = n.other().parse(text)
	}
	if ok && num.kind != word {
		t.addNumber(num)
		return num.value
	}
	if d, isDate := parseDate(text); isDate {
		t.dates++
		t.addOrder(dayFirst, d[dayFirst])
		t.addOrder(monthFirst, d[monthFirst])
		t.differ = t.differ || d[dayFirst] != d[monthFirst]
	} else if isPlaceholder(text) {
		t.placeholders++
	} else if t.texts++; ok {
		t.addUnit(unit{string(num.unit), word}, 1)
	}
	return math.NaN()
}

func (t *tally) addNumber(num numeral) {
	t.numbers++
	t.grouped = t.grouped || num.grouped
	if num.kind != noUnit {
		t.addUnit(unit{string(num.unit), num.kind}, 1)
	} else if !num.grouped {
		t.addOrder(compact, compactDays(num.value))
		t.addOrder(serial, serialDays(num.value))
	}
}

func (t *tally) addOrder(order dateOrder, days float64) {
	if !math.IsNaN(days) {
		t.ordered[order]++
	}
}

func (t *tally) addUnit(u unit, count int) {
	if t.units == nil {
		t.units = map[unit]int{}
	}
	t.units[u] += count
	if len(t.units) > maxUnits { // as Misra and Gries do, which keeps any majority
		for other := range t.units {
			if t.units[other]--; t.units[other] == 0 {
				delete(t.units, other)
			}
		}
	}
}

func (t *tally) merge(other *tally) {
	t.numbers += other.numbers
	t.dates += other.dates
	t.texts += other.texts
	t.placeholders += other.placeholders
	t.differ = t.differ || other.differ
	for order, count := range other.ordered {
		t.ordered[order] += count
	}
	for u, count := range other.units {
		t.addUnit(u, count)
	}
}

// values counts the cells that are not missing.
func (t *tally) values() int { return t.numbers + t.dates + t.texts + t.placeholders }

func (t *tally) allNumbers() bool { return t.numbers > 0 && t.numbers == t.values() }

// mostly returns the class of the column as a whole. Numbers win a tie, since
// taking them for levels would be the silent mistake.
func (t *tally) mostly() class {
	switch {
	case t.values() == 0:
		return missingCell
	case t.numbers > 0 && t.numbers >= t.dates+t.texts:
		return numberCell
	case t.dates > t.numbers+t.texts:
		return dateCell
	}
	return textCell
}

// usualUnit returns the unit that most values have, or the commonest currency,
// which accounts write on a few rows only.
func (t *tally) usualUnit() unit {
	var best unit
	for u, count := range t.units {
		if (u.kind == currency || 2*count > t.values()) && cmp.Or(count-t.units[best], cmp.Compare(best.name, u.name)) > 0 {
			best = u
		}
	}
	return best
}

// numbersAreDates recognises a column of dates like 20240131, and one of a
// spreadsheet's day numbers under a name that says so.
func (t *tally) numbersAreDates(name string) bool {
	n := t.values()
	return n > 0 && (t.ordered[compact] == n && (n >= 5 || namesDates(name)) || t.ordered[serial] == n && namesDates(name))
}

// dateOrder returns the order that reads every cell, and whether there is just one.
func (t *tally) dateOrder() (dateOrder, bool) {
	n := t.values()
	for order, count := range t.ordered {
		if count == n {
			return dateOrder(order), !t.differ || t.ordered[dayFirst] != t.ordered[monthFirst]
		}
	}
	return dayFirst, false
}
