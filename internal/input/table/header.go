package table

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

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
			if g.fits(r) && !g.namesValues(r) && g.namesValues(g.records[best]) || names <= bestNames && !g.standsApart(best, i) {
				continue
			}
		}
		best, bestNames = i, names
	}
	return best
}

// standsApart reports whether the record at lower begins a new run of lines
// after the one at upper. Above two columns, lines like "Author,lab" are as wide
// as the header, so any line between the two parts them.
func (g *layoutGuess) standsApart(upper, lower int) bool {
	above, r := g.records[lower-1], g.records[lower]
	return above.line+above.lines < r.line && !g.isUnits(r) ||
		upper < lower-1 && (g.used() <= 2 || !g.fits(above) || g.isTitle(above)) ||
		g.isCaption(g.records[upper], r)
}

// namesValues reports whether r has a name above numbers or dates, rather than
// a gap or something that stands in for a value.
func (g *layoutGuess) namesValues(r record) bool {
	for j := range g.classes {
		if g.holdsValues(j) && isName(r.at(j)) && !g.recursNear(r, j) {
			return true
		}
	}
	return false
}

func isName(text []byte) bool {
	return classify(text) == textCell && !isSpreadsheetError(text) && bytes.ContainsFunc(clean(text), unicode.IsLetter)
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
	return r.filled() > 1 && g.distinctNames(r) == r.filled() && !g.hasLevel(r)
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
	if g.table.dialect == spaces && g.width > 1 && g.classes[0] == dateCell && g.classes[1] == dateCell {
		return false // a date and its time of day
	}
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
		quote(clean(r.raw)), source.Plural(len(r.cells), "field"), g.width, g.table.dialect, r.line+r.lines-1)
}

// looksLikeHeader reports whether the given line is a row near the top that is
// all text, so that what was read above it may be no part of the table.
func (l *layout) looksLikeHeader(line int) bool {
	for _, r := range l.rows[:min(len(l.rows)-1, 30)] {
		if r.line == line {
			return !slices.ContainsFunc(r.cells[:r.extent()], func(c cell) bool { return classify(c.text) != textCell })
		}
	}
	return false
}
