package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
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

// findHeader returns the index of the header among the records above anchor,
// or −1. Of the last run of lines that could be one, it is the line with the
// most distinct names: group names repeat, and units come second.
func (g *layoutGuess) findHeader(anchor int) int {
	if g.table.given.header == withoutHeader {
		return -1
	}
	best, bestNames := -1, 0
	for i, r := range g.records[:anchor] {
		if !g.couldBeHeader(r) {
			continue
		}
		names := g.distinctNames(r)
		if best >= 0 {
			if agree, _ := g.compare(r); agree > 0 && g.fits(g.records[best]) && names <= bestNames || isBracketed(r) {
				continue
			}
			above := g.records[i-1]
			apart := above.line+above.lines < r.line && !g.isUnits(r) || best < i-1 || g.isCaption(g.records[best], r)
			if names <= bestNames && !apart {
				continue
			}
		}
		best, bestNames = i, names
	}
	return best
}

// isCaption reports whether upper, though it has the width of a header, is a
// title for lower: it stands apart, or is a phrase above a single column.
func (g *layoutGuess) isCaption(upper, lower record) bool {
	if g.distinctNames(lower) < g.distinctNames(upper) || startsLikeNumber(lower.at(0)) {
		return false
	}
	return upper.line+upper.lines < lower.line || g.used() == 1 && bytes.ContainsAny(upper.at(0), " :")
}

func (g *layoutGuess) couldBeHeader(r record) bool {
	used := g.used()
	if len(r.cells) == used-1 && r.filled() > 0 {
		return g.distinctNames(r) > 0 && g.hasRowLabels()
	}
	if len(r.cells) < used || r.extent() > g.width || 2*r.filled() < used && r.filled() < 2 {
		return false
	}
	if _, differ := g.compare(r); differ > 0 {
		return true
	}
	return r.filled() > 1 && g.distinctNames(r) == r.filled()
}

// distinctNames counts the different cells of r that are text.
func (g *layoutGuess) distinctNames(r record) int {
	names := map[string]bool{}
	for j := range r.cells {
		if classify(r.at(j)) == textCell {
			names[string(r.at(j))] = true
		}
	}
	return len(names)
}

// hasRowLabels reports whether the first column could name the rows: its cells
// are all different and are not measurements.
func (g *layoutGuess) hasRowLabels() bool {
	seen := map[string]bool{}
	for _, r := range g.body {
		if !g.fits(r) {
			continue
		}
		label := r.at(0)
		if seen[string(label)] || !r.cells[0].quoted && g.classes[0] == numberCell && bytes.ContainsAny(label, ".,") {
			return false
		}
		seen[string(label)] = true
	}
	return true
}

// isBracketed reports whether r has only cells like (kg) and [m].
func isBracketed(r record) bool {
	for j := range r.cells {
		if text := r.at(j); !isMissing(text) && text[0] != '(' && text[0] != '[' {
			return false
		}
	}
	return r.filled() > 0
}

// startsLikeNumber recognises a mistyped number, but not a unit such as 1/s.
func startsLikeNumber(text []byte) bool {
	digits := bytes.TrimLeft(text, "+-.<>~ ")
	return isSpreadsheetError(text) || len(digits) > 0 && isDigit(digits[0]) && !bytes.ContainsAny(text, "/^")
}

// isUnits reports whether r, just under the header, describes the columns
// rather than being a row with mistakes in it.
func (g *layoutGuess) isUnits(r record) bool {
	agree, differ := g.compare(r)
	if agree > 0 || differ == 0 || r.extent() > g.width {
		return false
	}
	if isBracketed(r) {
		return true
	}
	labelled := false
	for j := range min(g.width, len(r.cells)) {
		if g.holdsValues(j) && startsLikeNumber(r.at(j)) {
			return false
		}
		labelled = labelled || !g.holdsValues(j) && !isMissing(r.at(j))
	}
	return differ > 1 || !labelled && g.used() > 1
}

// isTitle reports whether r, above a table without a header, can be passed
// over. A line that may be a damaged row or header is left to be refused.
func (g *layoutGuess) isTitle(r record) bool {
	filled, names := r.filled(), g.distinctNames(r)
	switch {
	case names == 0:
		return false
	case g.fits(r):
		_, differ := g.compare(r)
		return filled == 1 && differ == 1 && g.used() > 2 && !startsLikeNumber(r.at(0))
	case g.table.dialect == spaces:
		return 2*names >= filled
	}
	return filled == 1 || 2*filled <= g.used() && 2*names >= filled
}

// firstRowIsHeader recognises the headers that have no text above numbers.
func (g *layoutGuess) firstRowIsHeader(rows []record) (bool, error) {
	first, rest := rows[0], rows[1:]
	if g.table.given.header == withoutHeader {
		return false, nil
	}
	if !slices.Contains(g.classes, numberCell) && !slices.Contains(g.classes, dateCell) {
		// In a table of text, a name does not come again in its column.
		return !slices.ContainsFunc(rest, func(r record) bool {
			for j := range first.cells {
				if len(first.at(j)) > 0 && bytes.Equal(first.at(j), r.at(j)) {
					return true
				}
			}
			return false
		}), nil
	}
	if countsUp(first.extent(), 0, first.at) && first.extent() >= 3 {
		return true, nil
	}
	if len(first.at(0)) == 0 && first.filled() == g.used()-1 {
		index := func(i int) []byte { return rest[i].at(0) }
		names := func(j int) []byte { return first.at(j + 1) }
		if len(rest) > 2 && (countsUp(len(rest), 0, index) || countsUp(len(rest), 1, index)) ||
			first.extent() > 3 && countsUp(first.extent()-1, 0, names) {
			return true, nil
		}
	}
	if g.table.given.header == guessHeader && g.isScale(first, rest) {
		return false, g.table.file.Errorf(first.line, "%s is evenly spaced and unlike the rows below, so it may be a header; say which with --header yes or --header no", quote(clean(first.raw)))
	}
	return false, nil
}

// countsUp reports whether the n cells read from, from+1, from+2, ….
func countsUp(n, from int, cell func(int) []byte) bool {
	for i := range n {
		if string(cell(i)) != strconv.Itoa(from+i) {
			return false
		}
	}
	return true
}

// isScale recognises years or wavelengths across the top: whole numbers in
// even steps, each well outside the values below it.
func (g *layoutGuess) isScale(first record, rest []record) bool {
	numbers := guessNotation(rest, g.table.dialect)
	var scale []int
	for j, c := range g.classes {
		if c != numberCell {
			continue
		}
		value, err := strconv.Atoi(string(first.at(j)))
		if n := len(scale); err != nil || n > 0 && value == scale[n-1] || n > 1 && value-scale[n-1] != scale[1]-scale[0] {
			return false
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, r := range rest {
			if num, ok := numbers.parse(clean(r.at(j))); ok {
				low, high = min(low, num.value), max(high, num.value)
			}
		}
		if margin := (high - low) / 2; low-margin <= float64(value) && float64(value) <= high+margin {
			return false
		}
		scale = append(scale, value)
	}
	return len(scale) >= 3 && len(rest) >= 5
}

// commentedHeader returns the last comment above the given line that has a
// name for each column, as numpy writes its header.
func (g *layoutGuess) commentedHeader(all []record, line int) *record {
	for _, r := range slices.Backward(all) {
		if r.line >= line || !r.isComment(g.width) {
			continue
		}
		for _, d := range []dialect{g.table.dialect, spaces} {
			names := d.record(bytes.TrimLeft(r.raw, "# \t"), 0, nil)
			names.line = r.line
			if names.extent() == g.used() && g.distinctNames(names) > 0 {
				return &names
			}
		}
	}
	return nil
}

// alignHeader puts an empty name over row labels that have none, and refuses a
// header that does not match the rows.
func (g *layoutGuess) alignHeader() error {
	if g.header == nil {
		// A line that is neither title nor row was most likely meant as the header.
		if first := g.rows[0]; len(first.cells) < g.used() || first.extent() > g.width {
			return g.mismatch(first)
		}
		return nil
	}
	header := *g.header
	if len(header.cells) == g.used()-1 {
		header.cells = slices.Insert(slices.Clone(header.cells), 0, cell{})
	} else if first := header.at(0); len(first) > 1 && first[0] == '#' && isLetter(first[1]) && !header.cells[0].quoted {
		header.cells = slices.Clone(header.cells)
		header.cells[0].text = first[1:]
	}
	if len(header.cells) < g.used() || header.extent() > g.width {
		return g.mismatch(*g.header)
	}
	g.header, g.rowLabels = &header, len(header.at(0)) == 0 && g.used() > 1
	return nil
}

func (g *layoutGuess) mismatch(r record) error {
	if i := slices.IndexFunc(r.cells, func(c cell) bool { return c.runaway }); i >= 0 {
		return g.table.file.Errorf(r.line, "%s", runawayQuote(r.cells[i]))
	}
	return g.table.file.Errorf(r.line, "%s has %s, but the rows below have %d (read as %v); correct the line, pass over it with --skip %d, or set --separator",
		quote(clean(r.raw)), plural(len(r.cells), "field"), g.width, g.table.dialect, r.line+r.lines-1)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// looksLikeHeader reports whether the given line is a row near the top that is
// all text, so that what was read above it may be no part of the table.
func (l *layout) looksLikeHeader(line int) bool {
	for _, r := range l.rows[:min(len(l.rows), 30)] {
		if r.line == line {
			return !slices.ContainsFunc(r.cells[:r.extent()], func(c cell) bool { return classify(c.text) != textCell })
		}
	}
	return false
}
