package table

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
)

// columnSum is what a row of totals is checked against.
type columnSum struct {
	sum, largest float64 // largest is in absolute value
	count        int
}

// addRows adds row-major values to the sums of their columns.
func addRows(sums []columnSum, values []float64) {
	for ; len(values) > 0; values = values[len(sums):] {
		for i, value := range values[:len(sums)] {
			if s := &sums[i]; !math.IsNaN(value) {
				s.sum += value
				s.count++
				if size := math.Abs(value); size > s.largest {
					s.largest = size
				}
			}
		}
	}
}

func (s *columnSum) merge(other columnSum) {
	s.sum, s.largest, s.count = s.sum+other.sum, max(s.largest, other.largest), s.count+other.count
}

// totalsEvidence counts how the numbers of a row stand to those of the others.
type totalsEvidence struct {
	numbers int
	sums    int // equal to the column's sum
	means   int // equal to its mean
	beyond  int // larger than anything in the column
	towers  int // several times as large
	weight  int // how unlikely the sums are to be chance
}

func (e *totalsEvidence) add(value float64, s columnSum) {
	size := math.Abs(value)
	towers := size > 3*s.largest
	// A spreadsheet sums its cells before it rounds them for display.
	tolerance := 1e-9
	if towers {
		tolerance = 1e-3
		e.towers++
	}
	e.numbers++
	if size > s.largest {
		e.beyond++
	}
	if math.Abs(value-s.sum/float64(s.count)) <= 5e-3*s.largest {
		e.means++
	}
	if math.Abs(value-s.sum) > tolerance*max(size, s.largest) {
		return
	}
	e.sums++
	switch {
	case towers && s.count >= 8:
		e.weight += 3
	case s.count >= 3 && (size > s.largest || value != math.Trunc(value) && size != s.largest):
		e.weight += min(s.count/5+1, 2)
	}
}

// isTotals reports whether row, on the given line, sums up the others, of which sums speak.
// Without a label, every number must be its column's sum, beyond chance. With
// one, the numbers must still not look like one more row: Total is also a company.
func (p *pass) isTotals(row record, line int, sums []columnSum) bool {
	t := p.table
	if p.summary.Rows < 2 || slices.ContainsFunc(row.cells, func(c cell) bool { return c.runaway }) {
		return false
	}
	var e totalsEvidence
	seen := make([]bool, t.width)
	for i, r := range p.rules {
		num, ok := t.notation.parse(clean(row.at(r.Column)))
		summed := r.Kind == Number || r.Kind == Auto && r.mostly == numberCell
		if ok && summed && sums[i].count > 0 && !seen[r.Column] {
			e.add(num.value, sums[i])
			seen[r.Column] = true
		}
	}
	if e.sums == e.numbers && e.weight >= 3 {
		return true
	}
	for j := range min(len(row.cells), t.width) {
		label, alone := summaryLabel(row.at(j))
		if label == noLabel || t.recurs(j, row.at(j), line) {
			continue
		}
		large := e.towers
		if alone {
			large = e.beyond
		}
		misplaced := t.classes[j] == numberCell || t.classes[j] == dateCell || len(row.cells) < t.required
		if misplaced && t.required > 1 || e.numbers > 0 && e.means == e.numbers ||
			label == sumLabel && (e.weight > 0 || 2*e.sums > e.numbers || 2*large >= e.numbers) && t.required > 1 {
			return true
		}
	}
	return false
}

// checkFirstRow refuses a table that opens with its totals. That shows only when
// every row has been delivered.
func (p *pass) checkFirstRow() error {
	t := p.table
	if t.required == 1 || p.summary.Rows < 3 {
		return nil
	}
	first, others := t.rows[0], make([]columnSum, len(p.rules))
	for i, r := range p.rules {
		top, ok := t.notation.parse(clean(first.at(r.Column)))
		if !ok || p.sums[i].count == 0 {
			continue
		}
		others[i] = columnSum{p.sums[i].sum - top.value, p.sums[i].largest, p.sums[i].count - 1}
		if math.Abs(top.value) < p.sums[i].largest {
			continue
		}
		// The largest is this row's own, so the sample stands in for the others.
		others[i].largest = 0
		for _, row := range t.rows[1:] {
			if num, ok := t.notation.parse(clean(row.at(r.Column))); ok {
				others[i].largest = max(others[i].largest, math.Abs(num.value))
			}
		}
	}
	if !slices.ContainsFunc(others, func(s columnSum) bool { return s.count > 0 }) || !p.isTotals(first, first.line, others) {
		return nil
	}
	return t.file.Errorf(first.line, "the row %s sums up those below it, and only a closing row of totals can be left out; delete it or start its line with \"# \", or if it is data, move it down",
		quote(clean(first.raw)))
}

// checkOneSummary refuses a table that closes with two rows of totals or means.
// The first is already delivered, and would pass for data.
func (p *pass) checkOneSummary() error {
	t := p.table
	if len(p.before) == 0 || t.required == 1 {
		return nil
	}
	before, last := t.dialect.record(p.before, 0, nil), t.dialect.record(p.held.text, 0, nil)
	for j := range before.cells {
		isSummary := func(r record) bool {
			_, alone := summaryLabel(r.at(j))
			return alone && !t.recurs(j, r.at(j), p.beforeAt)
		}
		if isSummary(before) && isSummary(last) {
			return t.file.Errorf(p.beforeAt, "the rows %s and %s sum up the table, and only one such row can be left out; delete them or start their lines with \"# \"",
				quote(clean(before.at(j))), quote(clean(last.at(j))))
		}
	}
	return nil
}

// recurs reports whether the sample has text in column j before the given line,
// or after it if it is the first.
func (t *Table) recurs(j int, text []byte, line int) bool {
	return slices.ContainsFunc(t.rows, func(r record) bool {
		return (r.line < line || r.line > line && line == t.rows[0].line) && bytes.EqualFold(r.at(j), text)
	})
}

type labelKind int

const (
	noLabel labelKind = iota
	sumLabel
	meanLabel
)

// summaryLabel recognises "Total", "Grand total:", "Sum (n=24)" and the like.
// The word is alone unless it is part of a phrase, which may be a name.
func summaryLabel(text []byte) (kind labelKind, alone bool) {
	words := strings.FieldsFunc(fold(string(clean(text))), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) > 4 {
		return noLabel, false
	}
	alone = len(words) == 1 || len(words) == 2 && words[0] == "grand"
	for _, w := range words {
		switch w {
		case "total", "totals", "subtotal", "sum", "sums", "all", "overall", "summe", "gesamt", "insgesamt", "gesamtergebnis",
			"somme", "totaux", "totaal", "totale", "totalt", "suma", "summa", "soma", "razem", "итого", "всего", "合計", "合计", "总计", "합계", "σ":
			return sumLabel, alone
		case "mean", "average", "avg", "mittelwert", "moyenne":
			return meanLabel, alone
		}
	}
	return noLabel, false
}
