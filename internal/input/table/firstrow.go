package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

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
	if g.table.given.header == guessHeader && len(rest) >= 5 && g.numbersIn(first, rest).isScale() {
		return false, g.table.file.Errorf(first.line, "%s runs in order and is unlike the rows below, so it may be a header; say which with --header yes or --header no", quote(clean(first.raw)))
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

// checkNotARow refuses a guessed header that may as well be the first row, with
// a mistake where the header would have a name.
func (g *layoutGuess) checkNotARow(header record, rest []record) error {
	agree, differ := g.compare(header)
	if g.table.given.header != guessHeader || differ == 0 || !g.fits(header) || len(g.units) > 0 {
		return nil
	}
	var odd []byte
	mistyped := true
	for j, c := range slices.Backward(g.classes) {
		if text := header.at(j); g.holdsValues(j) && !isMissing(text) && classify(text) != c {
			odd, mistyped = text, mistyped && (!isName(text) || agree > 0 && startsLikeNumber(text))
		}
	}
	var doubtful bool
	if agree == 0 {
		doubtful = mistyped && (g.used() == 1 || g.hasLevel(header))
	} else if n := g.numbersIn(header, rest); n.counts() || n.isScale() {
		return nil
	} else {
		ordered := len(n.values) >= 3 && n.isMonotone()
		doubtful = mistyped || agree >= differ && 2*n.outside < agree && !ordered
	}
	if !doubtful {
		return nil
	}
	return g.table.file.Errorf(header.line, "%s is unlike the values below it, in a line that otherwise reads as data; correct it, or use --header yes if the line names the columns", quote(clean(odd)))
}

// rowNumbers are the numbers that a record has above columns of numbers.
type rowNumbers struct {
	values  []float64
	outside int // how many lie well outside the values below them
}

func (g *layoutGuess) numbersIn(first record, rest []record) rowNumbers {
	numbers := guessNotation(rest, g.table.dialect)
	var n rowNumbers
	for j, c := range g.classes {
		top, ok := numbers.parse(clean(first.at(j)))
		if c != numberCell || !ok || top.kind == word {
			continue
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, r := range rest {
			if num, ok := numbers.parse(clean(r.at(j))); ok {
				low, high = min(low, num.value), max(high, num.value)
			}
		}
		if margin := (high - low) / 2; top.value < low-margin || top.value > high+margin {
			n.outside++
		}
		n.values = append(n.values, top.value)
	}
	return n
}

func (n rowNumbers) isMonotone() bool {
	for i := 1; i < len(n.values); i++ {
		if (n.values[i]-n.values[i-1])*(n.values[1]-n.values[0]) <= 0 {
			return false
		}
	}
	return true
}

// stepsByOne reports whether there are numbers, each one more than the last.
func (n rowNumbers) stepsByOne() bool {
	for i, value := range n.values {
		if value != n.values[0]+float64(i) {
			return false
		}
	}
	return len(n.values) > 0
}

// counts recognises columns numbered 0, 1, … or 1, 2, ….
func (n rowNumbers) counts() bool {
	return n.stepsByOne() && (n.values[0] == 0 || n.values[0] == 1 && len(n.values) > 1)
}

// isScale recognises years or wavelengths across the top: numbers in order,
// each well outside the values below it.
func (n rowNumbers) isScale() bool {
	return n.outside == len(n.values) && (n.outside >= 3 && n.isMonotone() || n.outside == 2 && n.stepsByOne())
}
