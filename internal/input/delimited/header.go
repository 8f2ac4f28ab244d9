package delimited

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// findHeader returns the index of the header among the records above sureRow,
// or −1. Of the last run of lines that could be one, it is the line with the
// most distinct names: group names repeat, and units come second. A lower line
// also wins if it alone has a name that the flags ask for.
func (g *layoutGuess) findHeader(sureRow int) int {
	if g.file.given.Header == No {
		return -1
	}
	best := -1
	for i, r := range g.records[:sureRow] {
		if g.couldBeHeader(r) && (best < 0 || g.displaces(i, best)) {
			best = i
		}
	}
	return best
}

// displaces reports whether the record at lower is a better header than the one
// at upper.
func (g *layoutGuess) displaces(lower, upper int) bool {
	r := g.records[lower]
	above := g.records[upper]
	hasMoreNames := r.distinctNames() > above.distinctNames()
	agree, _ := g.compare(r)
	switch {
	case agree > 0 && g.fits(above) && !hasMoreNames:
		return false // a row with a mistake
	case r.isBracketed():
		return false // units
	case g.fits(r) && !g.namesValues(r) && g.namesValues(above):
		return false // a row whose numbers are missing
	}
	isAskedFor := g.flagsUseOneOf(r) && !g.flagsUseOneOf(above)
	return hasMoreNames || isAskedFor || g.standsApart(upper, lower)
}

// standsApart reports whether the record at lower begins a new run of lines
// after the one at upper.
func (g *layoutGuess) standsApart(upper, lower int) bool {
	r := g.records[lower]
	previous := g.records[lower-1]
	if previous.nextLine() < r.line && !g.isUnits(r) {
		return true // after an empty line
	}
	// Above two columns, lines like "Author,lab" are as wide as the header, so
	// any line between the two parts them.
	if upper < lower-1 && (g.used() <= 2 || !g.fits(previous) || g.isTitle(previous)) {
		return true
	}
	return g.isCaption(g.records[upper], r)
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
	return isText(text) && !cell.IsSpreadsheetError(text) && bytes.ContainsFunc(cell.Clean(text), unicode.IsLetter)
}

// isCaption reports whether upper, though it has the width of a header, is a
// title for lower: it stands apart, or is a phrase above a single column.
func (g *layoutGuess) isCaption(upper, lower record) bool {
	if lower.distinctNames() < upper.distinctNames() || cell.StartsLikeNumber(lower.at(0)) {
		return false
	}
	return upper.nextLine() < lower.line || g.used() == 1 && bytes.ContainsAny(upper.at(0), " :")
}

func (g *layoutGuess) couldBeHeader(r record) bool {
	filled := r.filled()
	if len(r.fields) == g.used()-1 && filled > 0 { // R gives row labels no name
		return r.distinctNames() > 0 && g.hasRowLabels()
	}
	isPaddedTitle := filled < 2 && 2*filled < g.used()
	if !g.spans(r) || isPaddedTitle {
		return false
	}
	_, differ := g.compare(r)
	if differ > 0 {
		return true
	}
	return filled > 1 && r.distinctNames() == filled && !g.hasLevel(r)
}

// distinctNames counts the different fields of r that are text.
func (r record) distinctNames() int {
	names := map[string]bool{}
	for j := range r.fields {
		if isText(r.at(j)) {
			names[string(r.at(j))] = true
		}
	}
	return len(names)
}

// hasRowLabels reports whether the first column could name the rows: its fields
// are all different and are not measurements.
func (g *layoutGuess) hasRowLabels() bool {
	if g.file.grammar.Dialect == spaces && g.width > 1 && g.classes[0] == cell.Date && g.classes[1] == cell.Date {
		return false // a date and its time of day
	}
	seen := map[string]bool{}
	for _, r := range g.body {
		if !g.fits(r) {
			continue
		}
		label := r.at(0)
		isMeasurement := !r.fields[0].quoted && g.classes[0] == cell.Number && bytes.ContainsAny(label, ".,")
		if isMeasurement || seen[string(label)] {
			return false
		}
		seen[string(label)] = true
	}
	return true
}

// alignHeader puts an empty name over row labels that have none, and refuses a
// header that does not match the rows.
func (g *layoutGuess) alignHeader() error {
	if g.header == nil {
		// A line that is neither title nor row was most likely meant as the header.
		if !g.spans(g.rows[0]) {
			return g.mismatch(g.rows[0])
		}
		return nil
	}
	header := *g.header
	header.fields = slices.Clone(header.fields)
	first := header.at(0)
	switch {
	case len(header.fields) == g.used()-1:
		header.fields = slices.Insert(header.fields, 0, field{})
	case len(first) > 1 && first[0] == '#' && cell.IsLetter(first[1]) && !header.fields[0].quoted:
		header.fields[0].text = first[1:]
	}
	if !g.spans(header) {
		return g.mismatch(*g.header)
	}
	g.header = &header
	return nil
}

func (g *layoutGuess) mismatch(r record) error {
	for _, f := range r.fields {
		if f.runaway {
			return g.file.input.Errorf(r.line, "%s", f.runawayProblem())
		}
	}
	return g.file.input.Errorf(r.line,
		"%s has %s, but the rows below have %d (read as %v); correct the line, pass over it with --skip %d, or set --separator",
		cell.Quote(r.raw), source.Plural(len(r.fields), "field"), g.width, g.file.grammar.Dialect, r.nextLine()-1)
}
