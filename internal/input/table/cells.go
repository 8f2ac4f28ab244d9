package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// maxUnseen is how many unknown spellings of a field a Summary shows.
const maxUnseen = 5

// convert turns a cell of field i in c into its number. The string, if not
// empty, says why it cannot.
func (p *rowParser) convert(c *chunk, i int, cell pendingCell) (float64, string) {
	r, t, text := &p.rules[i], p.table, cell.text
	if r.surveyed {
		return p.surveys[i].add(clean(text), t.notation), ""
	}
	switch {
	case r.Kind == Number:
		num, problem := r.number(clean(text), t.notation)
		if problem != "" && p.surveys != nil {
			return math.NaN(), "" // Scan reports it, in its place in file order
		}
		if num.kind == currency && r.unit.kind == noUnit && p.surveys == nil {
			c.signs = append(c.signs, lateSign{cell, i, num.unit})
		}
		return num.value, problem
	case p.surveys != nil:
	case r.Kind == Levels || r.Kind == Exact:
		return float64(p.level(i, text)), ""
	case r.Kind == Date && r.Ordered:
		return r.order.days(clean(text), t.notation), ""
	case r.Kind == Date:
		return 0, ""
	}
	return math.NaN(), ""
}

// level looks a cell up among the levels of field i, remembering the answer.
func (p *rowParser) level(i int, raw []byte) int {
	if level, ok := p.levels[i][string(raw)]; ok {
		return level
	}
	r, text := &p.rules[i], string(clean(raw))
	level, ok := r.index[r.Kind.key(text)]
	if !ok {
		level = -1
		p.unseen[i] = addUnseen(p.unseen[i], r.Kind.spell(text))
	}
	if p.levels[i] == nil {
		p.levels[i] = map[string]int{}
	}
	if len(p.levels[i]) < 2*len(r.Levels)+maxLevels {
		p.levels[i][string(raw)] = level
	}
	return level
}

// addUnseen keeps the first spellings in sorted order, which does not depend on
// how the rows were shared among the parsers.
func addUnseen(unseen []string, text string) []string {
	if at, found := slices.BinarySearch(unseen, text); !found {
		unseen = slices.Insert(unseen, at, text)
	}
	return unseen[:min(len(unseen), maxUnseen)]
}

// number reads clean text in a column of numbers.
func (r *rule) number(text []byte, n notation) (numeral, string) {
	if isMissing(text) {
		return numeral{value: math.NaN()}, ""
	}
	num, ok := n.parse(text)
	switch {
	case !ok || num.kind == word && r.unit.kind != word:
		return numeral{}, r.notANumber(text, n)
	case math.IsInf(num.value, 0):
		return numeral{}, "is infinite; correct it, or write NA to leave the row out"
	case num.ambiguous && n.unsure:
		return numeral{}, "may have a decimal mark or a thousands separator; say which with --decimal point or --decimal comma"
	case string(num.unit) == r.unit.name, num.kind == noUnit && (r.unit.kind == currency || num.value == 0),
		num.kind == currency && r.unit.kind == noUnit:
		return num, ""
	case r.unit.kind == noUnit:
		return numeral{}, "has a sign that the other numbers in the column lack; write them all alike"
	}
	return numeral{}, notInUnit(r.unit.name)
}

func notInUnit(name string) string {
	return fmt.Sprintf("is not in %s like the other numbers in the column; write them all in one unit", source.Quote(name))
}

// lateSign is a currency sign in a column that has none in the sample. Only the
// pass, which sees chunks in order, can tell whether it is the column's first.
type lateSign struct {
	pendingCell
	field int
	sign  []byte
}

// checkSigns refuses a second currency in a chunk that starts on the given line.
func (p *pass) checkSigns(c *chunk, line int) error {
	for _, s := range c.signs {
		if first, met := p.signs[s.field]; !met {
			p.signs[s.field] = string(s.sign)
		} else if first != string(s.sign) {
			return p.table.file.Errorf(line+s.line, "%s", p.table.cellProblem(s.column, s.text, notInUnit(first)))
		}
	}
	return nil
}

func (r *rule) notANumber(text []byte, n notation) string {
	if num, ok := n.other().parse(text); ok && num.kind != word {
		mark, other := "point", "comma"
		if n.mark == ',' {
			mark, other = other, mark
		}
		return fmt.Sprintf("is not a number with a decimal %s; correct it, or use --decimal %s if the whole file is written so", mark, other)
	}
	switch r.mostly {
	case textCell:
		return "is not a number: the column is text, and numbers are needed here; choose another column"
	case dateCell:
		return "is not a number: the column holds dates, and numbers are needed here; choose another column"
	}
	return "is not a number; correct it or write NA, or use --categorical or --drop if the column is not numbers"
}

// cellProblem words a problem with a cell of the given column.
func (t *Table) cellProblem(column int, text []byte, problem string) string {
	name := strconv.Itoa(column + 1)
	if c := t.columns[column]; c.Named {
		name = source.Quote(c.Name)
	}
	return fmt.Sprintf("column %s: %s %s", name, quote(clean(text)), problem)
}

func runawayQuote(c cell) string {
	return fmt.Sprintf("the quote that opens %s is not closed where its cell ends; close it, and double any quote inside", quote(clean(c.text[:min(len(c.text), 256)])))
}

func overlongLine() string {
	return fmt.Sprintf("no row ends within %d MiB, which is the limit; look for a quote that is never closed", maxLine>>20)
}
