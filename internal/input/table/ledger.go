package table

import (
	"math"
	"slices"
)

// ledger keeps account of the rows that a pass has taken for data. Rows of totals
// are checked against it, and it shows the numbers that may be codes for missing.
type ledger struct {
	rows     int
	columns  []runningSum // of each field
	missing  []int
	extremes []extremes
}

// runningSum is all that most values touch.
type runningSum struct {
	sum       float64
	low, high float64 // a value strictly between them leaves the extremes as they are
}

func newLedger(rules []rule) *ledger {
	l := &ledger{
		columns:  make([]runningSum, len(rules)),
		missing:  make([]int, len(rules)),
		extremes: make([]extremes, len(rules)),
	}
	for i := range rules {
		if rules[i].holdsNumbers() {
			l.columns[i].low, l.columns[i].high = l.extremes[i].bounds()
		} else {
			l.columns[i] = runningSum{low: math.Inf(-1), high: math.Inf(1)}
		}
	}
	return l
}

func (l *ledger) add(row []float64) {
	l.rows++
	columns := l.columns
	for i, value := range row[:len(columns)] {
		c := &columns[i]
		if c.low < value && value < c.high {
			c.sum += value
		} else {
			l.addOuter(i, value)
		}
	}
}

// addOuter takes a value that is missing, or is among its column's extremes.
func (l *ledger) addOuter(field int, value float64) {
	e := &l.extremes[field]
	switch {
	case math.IsNaN(value):
		l.missing[field]++
		return
	case e.isNewHighest(value): // as each is in a column of times
		e.addHighest(value)
	default:
		e.add(value, 1)
	}
	c := &l.columns[field]
	c.sum += value
	c.low, c.high = e.bounds()
}

// remove takes a row off the sums, though not off the extremes.
func (l *ledger) remove(row []float64) {
	l.rows--
	for i := range l.columns {
		if math.IsNaN(row[i]) {
			l.missing[i]--
		} else {
			l.columns[i].sum -= row[i]
		}
	}
}

// columnSum is what a number in a row of totals is checked against.
type columnSum struct {
	sum     float64
	count   int     // of the values that are not missing
	largest float64 // in absolute value, in the whole column
}

// balance is the state of a ledger's sums at some row. The zero value is that
// before the first.
type balance []columnSum

// balance reuses the memory of old.
func (l *ledger) balance(old balance) balance {
	b := slices.Grow(old[:0], len(l.columns))
	for i, c := range l.columns {
		b = append(b, columnSum{sum: c.sum, count: l.rows - l.missing[i]})
	}
	return b
}

// since returns the sums of the rows after start.
func (l *ledger) since(start balance) []columnSum {
	sums := l.balance(nil)
	for i := range sums {
		if start != nil {
			sums[i].sum -= start[i].sum
			sums[i].count -= start[i].count
		}
		sums[i].largest = l.extremes[i].largest()
	}
	return sums
}
