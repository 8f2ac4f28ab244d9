package delimited

import "github.com/gcvselect/gcvselect/internal/input/cell"

// isTitle reports whether r, above a table without a header, can be passed
// over. A line that may be a damaged row or header is left to be refused.
func (g *layoutGuess) isTitle(r record) bool {
	filled := r.filled()
	names := r.distinctNames()
	mostlyNames := 2*names >= filled
	switch {
	case names == 0:
		return false
	case g.fits(r): // a spreadsheet pads its title with separators
		_, differ := g.compare(r)
		return filled == 1 && differ == 1 && g.used() > 2 && !cell.StartsLikeNumber(r.at(0))
	case g.file.grammar.Dialect == spaces: // a title has any number of words
		return mostlyNames
	case names == filled && filled > 1 && 2*filled == g.used():
		return false // the header of numbers that decimal commas have cut in two
	}
	return filled == 1 || 2*filled <= g.used() && mostlyNames
}

// isUnits reports whether r, just under the header, describes the columns
// rather than being a row with mistakes in it.
func (g *layoutGuess) isUnits(r record) bool {
	agree, differ := g.compare(r)
	if agree > 0 || differ == 0 || r.extent() > g.width {
		return false
	}
	if r.isBracketed() {
		return true
	}
	if g.hasLevel(r) {
		return false
	}
	hasLabel := false
	for j := range min(g.width, len(r.fields)) {
		switch {
		case g.holdsValues(j) && cell.StartsLikeNumber(r.at(j)):
			return false
		case !g.holdsValues(j) && !cell.IsMissing(r.at(j)):
			hasLabel = true
		}
	}
	// A single word above numbers may stand for one, as "pending" does.
	return differ > 1 || !hasLabel && g.used() > 1
}

// isBracketed reports whether r has only fields like (kg) and [m].
func (r record) isBracketed() bool {
	for j := range r.fields {
		text := r.at(j)
		if !cell.IsMissing(text) && text[0] != '(' && text[0] != '[' {
			return false
		}
	}
	return r.filled() > 0
}
