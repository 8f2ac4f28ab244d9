package table

import (
	"bytes"
)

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
	case names == filled && filled > 1 && 2*filled == g.used():
		return false // the header of numbers that decimal commas have cut in two
	}
	return filled == 1 || 2*filled <= g.used() && 2*names >= filled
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
	if g.hasLevel(r) {
		return false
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
