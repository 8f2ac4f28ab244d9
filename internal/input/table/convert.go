package table

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// rule is how the cells of a field become numbers.
type rule struct {
	Field
	surveyed bool // the kind or the levels are still to be found
	unit     unit
	mostly   cell.Class // what the head of a Number column holds
	order    cell.DateOrder
	index    map[string]int // of each level, by its key
}

// holdsNumbers reports whether the field is numbers, or looks so before its survey.
func (r *rule) holdsNumbers() bool {
	return r.Kind == Number || r.Kind == Auto && r.mostly == cell.Number
}

// takesPlainNumbers reports whether a number without a unit needs no check.
// Accounts write their currency on a few rows only.
func (r *rule) takesPlainNumbers() bool {
	return r.Kind == Number && (r.unit.kind == cell.NoUnit || r.unit.kind == cell.Currency)
}

// blankValue is the value of a blank line. One that is not among the levels is
// not reported, since it was not in a cell.
func (r *rule) blankValue() float64 {
	switch {
	case r.Kind == Date && !r.Ordered:
		return 0
	case r.index == nil:
		return math.NaN()
	}
	return float64(r.level(""))
}

// level returns the index of clean text among the levels, or −1.
func (r *rule) level(text string) int {
	level, ok := r.index[r.Kind.Key(text)]
	if !ok {
		return -1
	}
	return level
}

// number reads clean text in a column of numbers. The string, if not empty, says
// why it cannot.
func (r *rule) number(text []byte, n cell.Notation) (cell.Numeral, string) {
	missing := cell.Numeral{Value: math.NaN()}
	if cell.IsMissing(text) {
		return missing, ""
	}
	num, ok := n.Parse(text)
	switch {
	case !ok || num.Kind == cell.Word && r.unit.kind != cell.Word:
		return missing, r.notANumber(text, n)
	case math.IsInf(num.Value, 0):
		return missing, "is infinite; correct it, or write NA to leave the row out"
	case num.Ambiguous && n.Unsure:
		return missing, "may have a decimal mark or a thousands separator; say which with --decimal point or --decimal comma"
	case r.acceptsUnitOf(num):
		return num, ""
	case r.unit.kind == cell.NoUnit:
		return missing, "has a sign that the other numbers in the column lack; write them all alike"
	}
	return missing, notInUnit(r.unit.name)
}

func (r *rule) acceptsUnitOf(num cell.Numeral) bool {
	switch {
	case string(num.Unit) == r.unit.name:
		return true
	case num.Kind == cell.NoUnit:
		return r.unit.kind == cell.Currency || num.Value == 0 // zero is zero in any unit
	}
	return r.hasLateSign(num)
}

// hasLateSign reports whether num has a currency sign though its column's head
// has none. Only the pass can tell whether that is the column's first.
func (r *rule) hasLateSign(num cell.Numeral) bool {
	return num.Kind == cell.Currency && r.unit.kind == cell.NoUnit
}

func notInUnit(name string) string {
	return fmt.Sprintf("is not in %s like the other numbers in the column; write them all in one unit", source.Quote(name))
}

func (r *rule) notANumber(text []byte, n cell.Notation) string {
	const otherMark = "is not a number with a decimal %s; correct it, or use --decimal %s if the whole file is written so"
	num, ok := n.Other().Parse(text)
	hasOtherMark := ok && num.Kind != cell.Word
	switch {
	case hasOtherMark && n.Mark == '.':
		return fmt.Sprintf(otherMark, "point", "comma")
	case hasOtherMark:
		return fmt.Sprintf(otherMark, "comma", "point")
	case r.mostly == cell.Text:
		return "is not a number: the column is text, and numbers are needed here; choose another column"
	case r.mostly == cell.Date:
		return "is not a number: the column holds dates, and numbers are needed here; choose another column"
	}
	return "is not a number; correct it or write NA, use --na if it marks a missing value, or use --categorical or --drop if the column is not numbers"
}

// converter applies the rules to the cells that are not plain numbers. Each
// goroutine of a pass has its own.
type converter struct {
	table     *Table
	rules     []rule
	fieldsOf  [][]int         // each column
	uses      []delimited.Use // of each column
	hasLabels []bool          // by column
	surveying bool
	surveys   []*survey        // by field; nil where it is not surveyed
	levels    []map[string]int // by field, the level of each spelling met
	undecoded [][]byte         // those spellings that are not UTF-8
}

func newConverter(p *pass) *converter {
	c := &converter{
		table:     p.table,
		rules:     p.rules,
		fieldsOf:  p.fieldsOf,
		uses:      p.uses,
		hasLabels: p.hasLabels,
		surveying: p.surveying(),
		surveys:   make([]*survey, len(p.rules)),
		levels:    make([]map[string]int, len(p.rules)),
	}
	for i, r := range p.rules {
		if r.surveyed {
			c.surveys[i] = newSurvey(r.Field)
		}
	}
	return c
}

// convert puts a cell of the given column and line into the latest row of b.
func (c *converter) convert(b *batch, column int, text []byte, line int) {
	if c.table.missing.Has(text, c.table.notation) {
		text = nil
	}
	if c.hasLabels[column] && readLabel(text).kind != noLabel {
		b.remark(remark{kind: summaryWord, line: line})
	}
	row := b.values[len(b.values)-b.width:]
	for _, i := range c.fieldsOf[column] {
		r := &c.rules[i]
		switch {
		case r.surveyed:
			row[i] = c.surveys[i].add(cell.Clean(text), c.table.notation)
		case r.Kind == Number:
			num, problem := r.number(cell.Clean(text), c.table.notation)
			row[i] = num.Value
			if problem != "" {
				b.remark(remark{kind: badCell, line: line, field: i, text: text, problem: problem})
			} else if r.hasLateSign(num) {
				b.remark(remark{kind: lateSign, line: line, field: i, text: text, problem: string(num.Unit)})
			}
		case c.surveying:
			row[i] = math.NaN()
		case r.Kind.hasLevels():
			row[i] = float64(c.level(i, text))
			if row[i] < 0 {
				b.remark(remark{kind: unseenLevel, line: line, field: i, text: text})
			}
		case r.Kind == Date && r.Ordered:
			row[i] = r.order.Days(cell.Clean(text), c.table.notation)
		default:
			row[i] = r.blankValue()
		}
	}
}

// finish applies to the plain numbers of a batch what convert does to the others.
func (c *converter) finish(b *batch) {
	if c.table.missing.None() {
		return
	}
	for _, use := range c.uses {
		for i := int(use); use >= 0 && i < len(b.values); i += b.width {
			if c.table.missing.HasNumber(b.values[i]) {
				b.values[i] = math.NaN()
			}
		}
	}
}

// level looks a cell up among the levels of field i, remembering the answer.
func (c *converter) level(i int, text []byte) int {
	if level, ok := c.levels[i][string(text)]; ok {
		return level
	}
	r := &c.rules[i]
	level := r.level(string(cell.Clean(text)))
	if c.levels[i] == nil {
		c.levels[i] = map[string]int{}
	}
	// Unseen spellings have no bound of their own.
	if len(c.levels[i]) < 2*len(r.Levels)+maxLevels {
		c.levels[i][string(text)] = level
		if !utf8.Valid(text) {
			c.undecoded = append(c.undecoded, slices.Clone(text))
		}
	}
	return level
}

// surveyRow adds the cells of a row to the surveys.
func (c *converter) surveyRow(row cell.Row) {
	for i, s := range c.surveys {
		if s != nil {
			s.add(c.table.cleanCell(row, c.rules[i].Column), c.table.notation)
		}
	}
}
