package delimited

import (
	"bytes"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// layout says where in the sample the table is.
type layout struct {
	header   *record      // nil if there is none; its fields line up with the rows'
	titles   int          // records above the table
	units    []int        // lines of the rows of units
	doubtful []int        // lines of the comments above the rows that may be rows
	rows     []record     // the data in the sample
	width    int          // fields in a row, trailing separators included
	classes  []cell.Class // of each column
}

// layoutGuess works out a layout. It learns what the columns hold from the
// later rows, and reads the first records in that light.
type layoutGuess struct {
	layout
	file    *File
	all     []record // of the sample
	records []record // without comments
	body    []record // those that are most surely data
}

// maxUnitRows is the most rows below the header that may describe the columns.
const maxUnitRows = 3

func (f *File) guessLayout(all []record) (layout, error) {
	g := layoutGuess{file: f, all: all, body: f.grammar.bodyOf(all)}
	g.width = usualWidth(g.body)
	if g.width > MaxColumns {
		return layout{}, f.input.Errorf(g.body[0].line, "has more than %d columns, which is the limit; check --separator", MaxColumns)
	}
	g.records = slices.DeleteFunc(slices.Clone(all), func(r record) bool { return f.grammar.isComment(r, g.width) })
	if len(g.records) == 0 {
		return layout{}, f.input.Errorf(0, "is empty: it has no rows of data%s", g.adviseComments())
	}
	g.classifyColumns()

	var err error
	sureRow := g.firstSureRow()
	header := g.findHeader(sureRow)
	switch {
	case g.isHeaderOfYears(sureRow, header):
		g.titles = sureRow
		g.header = &g.records[sureRow]
		g.rows = g.records[sureRow+1:]
	case header >= 0:
		err = g.startBelowNames(header, sureRow)
	default:
		err = g.startWithoutNames(sureRow)
	}
	if err != nil {
		return layout{}, err
	}
	if len(g.rows) == 0 {
		return g.layout, f.input.Errorf(g.header.line, "%w; if this line is data, use --header no%s", ErrNoRows, g.adviseComments())
	}
	g.doubtful = g.doubtfulComments()
	err = g.alignHeader()
	return g.layout, err
}

// startBelowNames lays the table out under the header at the given index.
func (g *layoutGuess) startBelowNames(header, sureRow int) error {
	g.header = &g.records[header]
	g.titles = header
	start := header + 1
	for start < sureRow && len(g.units) < maxUnitRows && g.isUnits(g.records[start]) {
		g.units = append(g.units, g.records[start].line)
		start++
	}
	g.rows = g.records[start:]
	return g.checkNotARow(*g.header, g.rows)
}

// startWithoutNames lays out a table in which no record has text above values.
// Its header, if it has one, is its first row or a comment.
func (g *layoutGuess) startWithoutNames(sureRow int) error {
	for g.titles < sureRow && g.isTitle(g.records[g.titles]) {
		g.titles++
	}
	g.rows = g.records[g.titles:]
	if g.file.given.Header == No {
		return nil
	}
	isHeader, err := g.firstRowIsHeader()
	if err != nil {
		return err
	}
	if !isHeader {
		g.header = g.commentedHeader()
	}
	if isHeader || g.header == nil && g.file.given.Header == Yes {
		g.header = &g.rows[0]
		g.rows = g.rows[1:]
	}
	return nil
}

// classifyColumns gives each column the class of most of its values.
func (g *layoutGuess) classifyColumns() {
	const voters = 15
	rows := slices.DeleteFunc(slices.Clone(g.body), func(r record) bool { return !g.fits(r) })
	g.classes = make([]cell.Class, g.width)
	for j := range g.classes {
		var votes [cell.Classes]int
		voted := 0
		for i := 0; i < len(rows) && voted < voters; i++ {
			text := rows[i].at(j)
			if !cell.IsMissing(text) {
				votes[cell.Classify(text)]++
				voted++
			}
		}
		for class := cell.Number; class < cell.Classes; class++ {
			if votes[class] > votes[g.classes[j]] {
				g.classes[j] = class
			}
		}
	}
}

func (g *layoutGuess) holdsValues(j int) bool { return g.classes[j].IsValue() }

// used is the number of columns up to the last that has values.
func (g *layoutGuess) used() int {
	n := g.width
	for n > 1 && g.classes[n-1] == cell.Missing {
		n--
	}
	return n
}

// fits reports whether r is as wide as a row, trailing separators aside.
func (g *layoutGuess) fits(r record) bool { return r.hasWidth(g.width) }

// spans is fits for a record that may lack the empty columns at the end.
func (g *layoutGuess) spans(r record) bool { return len(r.fields) >= g.used() && r.extent() <= g.width }

// compare counts the fields of r, in columns of numbers or dates, that are of
// their column's class and that are of another.
func (g *layoutGuess) compare(r record) (agree, differ int) {
	for j := range min(g.width, len(r.fields)) {
		if !g.holdsValues(j) {
			continue
		}
		switch cell.Classify(r.at(j)) {
		case g.classes[j]:
			agree++
		case cell.Missing:
		default:
			differ++
		}
	}
	return agree, differ
}

// firstSureRow returns the index of the first record that can only be data.
// A table that is all text has none, and gets 0.
func (g *layoutGuess) firstSureRow() int {
	const rowsToLookAt = 8
	leastFilled := g.width
	for _, r := range g.body[:min(len(g.body), rowsToLookAt)] {
		leastFilled = min(leastFilled, r.filled())
	}
	firstWithValue := -1
	for i, r := range g.records {
		if !g.spans(r) {
			continue
		}
		agree, differ := g.compare(r)
		if agree == 0 {
			continue
		}
		// "Rows,24,,,," above a wide table is a detail of the export.
		isDetail := r.extent() <= 2 && leastFilled > 2
		if differ == 0 && !isDetail {
			return i
		}
		if firstWithValue < 0 {
			firstWithValue = i
		}
	}
	return max(firstWithValue, 0)
}

// recursNear reports whether the text of field j of r is in the same column of
// a record nearby, as levels are and names are not. A copy of a line of several
// fields does not count, since joined files repeat their header.
func (g *layoutGuess) recursNear(r record, j int) bool {
	const reach = 50
	text := r.at(j)
	if cell.IsMissing(text) {
		return false
	}
	at, _ := slices.BinarySearchFunc(g.records, r.line, func(other record, line int) int { return other.line - line })
	nearby := g.records[max(at-reach, 0):min(at+reach, len(g.records))]
	return slices.ContainsFunc(nearby, func(other record) bool {
		if other.line == r.line || !bytes.Equal(other.at(j), text) {
			return false
		}
		isCopy := g.width > 1 && bytes.Equal(cell.Trim(other.raw), cell.Trim(r.raw))
		return !isCopy
	})
}

// hasLevel reports whether r has, in a column of text, one of that column's values.
func (g *layoutGuess) hasLevel(r record) bool {
	for j, class := range g.classes {
		if class == cell.Text && g.recursNear(r, j) {
			return true
		}
	}
	return false
}
