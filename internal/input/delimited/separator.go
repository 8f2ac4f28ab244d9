package delimited

import (
	"bytes"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// The separator is judged on this many records and fields of each.
const (
	judgedRecords = 200
	judgedFields  = 64
)

// trial is how well one separator explains the sample.
type trial struct {
	grammar
	records []record
	whole   bool
	width   int     // the usual number of fields
	regular float64 // share of the rows that have that many
	values  float64 // share of their bytes that is not text
	numeric bool    // some field is a number or a date
	glued   bool    // many rows have a field that is several numbers with blanks between
}

func (t trial) score() float64 {
	const creditForText = 0.01 // so that even rows count in a table that is all text
	if t.width < 2 && t.Dialect != OneColumn {
		return 0
	}
	return t.regular * (t.values + creditForText)
}

// works reports whether most rows are cut alike, and into values.
func (t trial) works() bool { return t.regular > 0.5 && t.numeric && !t.glued }

// guessSeparator picks the separator that cuts the sample into rows of one
// width, leaving the least text. Ties go to the one least likely to be there
// by chance. The mark is that of --decimal, or 0.
func guessSeparator(s sample, mark byte) trial {
	var best trial
	for _, d := range []Dialect{'\t', ';', '|', ','} {
		if bytes.IndexByte(s.text, byte(d)) < 0 {
			continue
		}
		t := try(s, d)
		if t.score() <= best.score() {
			continue
		}
		cutsNumbers := d == ',' && (t.commaRole(mark) == insideNumbers || best.holdsDecimalCommas(t))
		if !cutsNumbers {
			best = t
		}
	}

	// Text has spaces in it, so they never displace a separator that works.
	if !best.works() && bytes.ContainsAny(s.text, " \t") {
		t := try(s, spaces)
		if t.score() > best.score() {
			findsValues := t.numeric && !t.splitsThousands()
			onlyEvenCut := best.width == 0 && t.regular == 1 && t.isHeaded()
			if findsValues || onlyEvenCut {
				best = t
			}
		}
	}
	if best.width == 0 {
		return try(s, OneColumn)
	}

	// Uneven rows may be a column of numbers with a separator in some.
	if best.regular < 1 && !best.isHeaded() {
		const nearlyAll = 0.9
		t := try(s, OneColumn)
		if t.score() > best.score() && t.values > nearlyAll {
			best = t
		}
	}
	return best
}

// try splits the sample by one separator. A backslash before a quote may escape
// it, or end a path as in "C:\data\", so that is tried both ways.
func try(s sample, d Dialect) trial {
	// Tables with spaces and quotes are mostly R's, which escapes.
	g := grammar{Dialect: d, backslash: d == spaces, comments: s.given.Comments, missing: s.given.Missing}
	usual := tryGrammar(s, g)
	if !bytes.Contains(s.text, []byte(`\"`)) {
		return usual
	}
	g.backslash = !g.backslash
	other := tryGrammar(s, g)
	if other.strayQuotes() < usual.strayQuotes() {
		return other
	}
	return usual
}

// strayQuotes counts the signs that quotes have been paired wrongly.
func (t trial) strayQuotes() int {
	count := 0
	for _, r := range t.records {
		for _, f := range r.fields {
			if f.hasStrayQuote() || !f.quoted && bytes.HasSuffix(f.text, []byte{'"'}) {
				count++
			}
		}
	}
	if len(t.records) == 0 { // a quote that never closes has swallowed them
		count = math.MaxInt
	}
	return count
}

func tryGrammar(s sample, g grammar) trial {
	t := trial{grammar: g}
	t.records, t.whole = s.records(&g)
	rows := g.bodyOf(t.records)
	rows = rows[max(0, len(rows)-judgedRecords):]
	t.width = usualWidth(rows)

	var regularRows, gluedFields, textBytes, allBytes int
	for _, r := range rows {
		if !r.hasWidth(t.width) {
			continue
		}
		regularRows++
		for _, f := range r.fields[:min(len(r.fields), judgedFields)] {
			size := len(f.text) + 1 // with its separator
			allBytes += size
			switch cell.Classify(f.value()) {
			case cell.Number, cell.Date:
				t.numeric = true
			case cell.Text:
				textBytes += size
				if !f.quoted && isGlued(f.text) {
					gluedFields++
				}
			}
		}
	}
	if allBytes > 0 {
		t.regular = float64(regularRows) / float64(len(rows))
		t.values = 1 - float64(textBytes)/float64(allBytes)
		t.glued = 2*gluedFields > regularRows
	}
	return t
}

func isText(text []byte) bool { return cell.Classify(text) == cell.Text }

// isGlued reports whether text is several values with blanks between them.
func isGlued(text []byte) bool {
	words := bytes.Fields(text)
	return len(words) > 1 && !slices.ContainsFunc(words, isText)
}

// isHeaded reports whether the first record is as wide as the rows.
func (t trial) isHeaded() bool { return len(t.records[0].fields) == t.width }

// holdsDecimalCommas reports whether t, which works, already reads as numbers
// what the trial of commas cuts in two.
func (t trial) holdsDecimalCommas(commas trial) bool {
	return t.width > 1 && t.numeric && t.regular >= commas.regular && t.isHeaded() && !commas.isHeaded()
}

// splitsThousands reports whether a trial of spaces has cut up the numbers, such
// as 1 234, that stand under a single name.
func (t trial) splitsThousands() bool {
	rows := t.records[1:]
	if len(t.records[0].fields) != 1 || len(rows) == 0 || startsWithIndex(rows) {
		return false
	}
	return !slices.ContainsFunc(rows, func(r record) bool { return isText(r.raw) })
}

// bodyOf returns the records that are most surely data: the later half, without
// comments.
func (g *grammar) bodyOf(records []record) []record {
	rows := slices.DeleteFunc(slices.Clone(records), g.isCommentAtAnyWidth)
	return rows[len(rows)/2:]
}

// usualWidth returns the number of fields that most rows have.
func usualWidth(rows []record) int {
	votes := map[int]int{}
	best := 0
	for _, r := range rows {
		width := len(r.fields)
		votes[width] += min(width, 2) // a footnote of one field does not outvote a row
		if votes[width] > votes[best] {
			best = width
		}
	}
	return best
}
