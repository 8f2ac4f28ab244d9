package table

import (
	"bytes"
	"slices"
)

// The separator is judged on this many records and cells of each.
const (
	judgedRecords = 200
	judgedCells   = 64
)

// trial is how well one separator explains the sample.
type trial struct {
	dialect dialect
	records []record
	whole   bool
	width   int     // the usual number of cells
	regular float64 // share of the rows that have that many
	values  float64 // share of their bytes that is not text
	numeric bool    // some cell is a number or a date
	glued   bool    // many rows have a cell that is several numbers with blanks between
}

func (t trial) score() float64 {
	if t.width < 2 && t.dialect != oneColumn {
		return 0
	}
	return t.regular * (t.values + 0.01)
}

// guessSeparator picks the separator that cuts the sample into rows of one
// width, leaving the least text. Ties go to the one least likely to be there
// by chance.
func guessSeparator(s sample, mark byte) trial {
	var best trial
	consider := func(d dialect, allowed func(trial) bool) {
		if t := try(s, d); t.score() > best.score() && allowed(t) {
			best = t
		}
	}
	for _, d := range []dialect{'\t', ';', '|', ','} {
		if bytes.IndexByte(s.text, byte(d)) >= 0 {
			consider(d, func(t trial) bool {
				return d != ',' || t.commaRole(mark) != insideNumbers && !best.holdsDecimalCommas(t)
			})
		}
	}
	// Text has spaces in it, so they never displace a separator that works.
	works := best.regular > 0.5 && best.numeric && !best.glued
	if !works && bytes.ContainsAny(s.text, " \t") {
		consider(spaces, func(t trial) bool {
			return t.numeric && !t.splitsThousands() || best.width == 0 && t.regular == 1 && t.isHeaded()
		})
	}
	if best.width == 0 {
		return try(s, oneColumn)
	}
	if best.regular < 1 {
		consider(oneColumn, func(t trial) bool { return t.values > 0.9 && !best.isHeaded() })
	}
	return best
}

func try(s sample, d dialect) trial {
	t := trial{dialect: d}
	t.records, t.whole = s.records(d)
	rows := bodyOf(t.records)
	rows = rows[max(0, len(rows)-judgedRecords):]
	t.width = usualWidth(rows)
	var regular, glued, text, total int
	for _, r := range rows {
		if len(r.cells) < t.width || r.extent() > t.width {
			continue
		}
		regular++
		for _, c := range r.cells[:min(len(r.cells), judgedCells)] {
			total += len(c.text) + 1
			switch classify(c.text) {
			case numberCell, dateCell:
				t.numeric = true
			case textCell:
				text += len(c.text) + 1
				if !c.quoted && isGlued(c.text) {
					glued++
				}
			}
		}
	}
	if total > 0 {
		t.regular, t.values = float64(regular)/float64(len(rows)), 1-float64(text)/float64(total)
		t.glued = 2*glued > regular
	}
	return t
}

func isGlued(text []byte) bool {
	words := bytes.Fields(text)
	return len(words) > 1 && !slices.ContainsFunc(words, func(w []byte) bool { return classify(w) == textCell })
}

// isHeaded reports whether the first record is as wide as the rows.
func (t trial) isHeaded() bool { return len(t.records[0].cells) == t.width }

// holdsDecimalCommas reports whether t, which works, already reads as numbers
// what the trial of commas cuts in two.
func (t trial) holdsDecimalCommas(commas trial) bool {
	return t.width > 1 && t.numeric && t.regular >= commas.regular && t.isHeaded() && !commas.isHeaded()
}

// splitsThousands reports whether a trial of spaces has cut up the numbers, such
// as 1 234, that stand under a single name.
func (t trial) splitsThousands() bool {
	rows := t.records[1:]
	return len(t.records[0].cells) == 1 && len(rows) > 0 && !startsWithIndex(rows) &&
		!slices.ContainsFunc(rows, func(r record) bool { return classify(r.raw) == textCell })
}

// bodyOf returns the records that are most surely data: the later half, without
// comments.
func bodyOf(records []record) []record {
	rows := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.isComment(len(r.cells)) })
	return rows[len(rows)/2:]
}

// usualWidth returns the number of cells that most cells' rows have.
func usualWidth(rows []record) int {
	votes := map[int]int{}
	best := 0
	for _, r := range rows {
		n := len(r.cells)
		// A footnote of one cell does not outvote a row.
		if votes[n] += min(n, 2); votes[n] > votes[best] {
			best = n
		}
	}
	return best
}
