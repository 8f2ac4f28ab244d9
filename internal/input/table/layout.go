package table

import (
	"bytes"
	"slices"
)

// layout says where in the sample the table is.
type layout struct {
	header    *record // nil if there is none; its cells line up with the rows'
	rowLabels bool
	titles    int      // records above the table
	units     []int    // lines of the rows of units
	rows      []record // the data in the sample
	width     int      // cells in a row, trailing separators included
	classes   []class  // of each column
}

// layoutGuess works out a layout. It learns what the columns hold from the
// later rows, and reads the first records in that light.
type layoutGuess struct {
	layout
	table   *Table
	records []record // without comments
	body    []record
}

func (t *Table) guessLayout(all []record) (layout, error) {
	g := layoutGuess{table: t, body: bodyOf(all)}
	g.width = usualWidth(g.body)
	if g.width > maxColumns {
		return layout{}, t.file.Errorf(g.body[0].line, "has more than %d columns, which is the limit; check --separator", maxColumns)
	}
	g.records = slices.DeleteFunc(slices.Clone(all), func(r record) bool { return r.isComment(g.width) })
	if len(g.records) == 0 {
		return layout{}, t.file.Errorf(0, "is empty: it has no rows of data")
	}
	g.classifyColumns()

	anchor := g.firstSureRow()
	start := 0
	if h := g.findHeader(anchor); h >= 0 {
		g.header, g.titles = &g.records[h], h
		for start = h + 1; start < anchor && len(g.units) < 3 && g.isUnits(g.records[start]); start++ {
			g.units = append(g.units, g.records[start].line)
		}
		if err := g.checkNotARow(*g.header, g.records[start:]); err != nil {
			return layout{}, err
		}
	} else {
		for start < anchor && g.isTitle(g.records[start]) {
			start++
		}
		g.titles = start
		headed, err := g.firstRowIsHeader(g.records[start:])
		if err != nil {
			return layout{}, err
		}
		if headed {
			g.header = &g.records[start]
			start++
		} else if t.given.header != withoutHeader {
			g.header = g.commentedHeader(all, g.records[start].line)
		}
		if g.header == nil && t.given.header == withHeader {
			g.header = &g.records[start]
			start++
		}
	}
	if g.rows = g.records[start:]; len(g.rows) == 0 {
		return layout{}, t.file.Errorf(g.header.line, "there is a header but no rows of data; if this line is data, use --header no")
	}
	return g.layout, g.alignHeader()
}

// classifyColumns gives each column the class of most of its values.
func (g *layoutGuess) classifyColumns() {
	g.classes = make([]class, g.width)
	for j := range g.classes {
		var votes [classes]int
		for i, seen := 0, 0; i < len(g.body) && seen < 15; i++ {
			if r := g.body[i]; g.fits(r) && !isMissing(r.at(j)) {
				votes[classify(r.at(j))]++
				seen++
			}
		}
		for c := numberCell; c < classes; c++ {
			if votes[c] > votes[g.classes[j]] {
				g.classes[j] = c
			}
		}
	}
}

func (g *layoutGuess) holdsValues(j int) bool {
	return g.classes[j] == numberCell || g.classes[j] == dateCell
}

// used is the number of columns up to the last that has values.
func (l *layout) used() int {
	n := l.width
	for n > 1 && l.classes[n-1] == missingCell {
		n--
	}
	return n
}

// fits reports whether r is as wide as a row, trailing separators aside.
func (g *layoutGuess) fits(r record) bool { return len(r.cells) >= g.width && r.extent() <= g.width }

// compare counts the cells of r, in columns of numbers or dates, that are of
// their column's class and that are of another.
func (g *layoutGuess) compare(r record) (agree, differ int) {
	for j := range min(g.width, len(r.cells)) {
		if !g.holdsValues(j) {
			continue
		}
		if c := classify(r.at(j)); c == g.classes[j] {
			agree++
		} else if c != missingCell {
			differ++
		}
	}
	return agree, differ
}

// firstSureRow returns the index of the first record that can only be data.
// A table that is all text has none, and gets 0.
func (g *layoutGuess) firstSureRow() int {
	usual := g.width
	for _, r := range g.body[:min(len(g.body), 8)] {
		usual = min(usual, r.filled())
	}
	fallback := -1
	for i, r := range g.records {
		if len(r.cells) < g.used() || r.extent() > g.width {
			continue
		}
		agree, differ := g.compare(r)
		if agree > 0 && fallback < 0 {
			fallback = i
		}
		// "Rows,24,,,," above a wide table is a detail of the export.
		if agree > 0 && differ == 0 && (r.extent() > 2 || usual <= 2) {
			return i
		}
	}
	return max(fallback, 0)
}

// recursNear reports whether the text of cell j of r is in the same column of
// a record nearby, as levels are and names are not. A copy of a line of several
// cells does not count, since joined files repeat their header.
func (g *layoutGuess) recursNear(r record, j int) bool {
	const reach = 50
	at, _ := slices.BinarySearchFunc(g.records, r.line, func(other record, line int) int { return other.line - line })
	text := r.at(j)
	return !isMissing(text) && slices.ContainsFunc(g.records[max(at-reach, 0):min(at+reach, len(g.records))], func(other record) bool {
		return bytes.Equal(other.at(j), text) && other.line != r.line && (g.width == 1 || !bytes.Equal(trim(other.raw), trim(r.raw)))
	})
}

// hasLevel reports whether r has, in a column of text, one of that column's values.
func (g *layoutGuess) hasLevel(r record) bool {
	for j, c := range g.classes {
		if c == textCell && g.recursNear(r, j) {
			return true
		}
	}
	return false
}
