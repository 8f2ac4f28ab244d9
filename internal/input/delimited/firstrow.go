package delimited

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// firstRowIsHeader recognises the headers that have no text above numbers.
func (g *layoutGuess) firstRowIsHeader() (bool, error) {
	const enoughToJudge = 5 // rows, for the range of a column
	first := g.rows[0]
	rest := g.rows[1:]
	switch {
	case !slices.ContainsFunc(g.classes, cell.Class.IsValue):
		// In a table of text, a name does not come again in its column.
		return !slices.ContainsFunc(rest, first.sharesTextWith), nil
	case first.extent() >= 3 && countsUp(first.extent(), 0, first.at):
		return true, nil
	case g.headsAnIndex(first, rest):
		return true, nil
	case g.file.given.Header == Guess && len(rest) >= enoughToJudge && g.numbersIn(first, rest).isScale():
		return false, g.file.input.Errorf(first.line,
			"%s runs in order and is unlike the rows below, so it may be a header; say which with --header yes or --header no",
			cell.Quote(first.raw))
	}
	return false, nil
}

// sharesTextWith reports whether two records have the same text in some column.
func (r record) sharesTextWith(other record) bool {
	for j := range r.fields {
		if len(r.at(j)) > 0 && bytes.Equal(r.at(j), other.at(j)) {
			return true
		}
	}
	return false
}

// headsAnIndex recognises the header that pandas writes above its index: an empty
// first field, and either the rows or the other columns numbered.
func (g *layoutGuess) headsAnIndex(first record, rest []record) bool {
	if len(first.at(0)) > 0 || first.filled() != g.used()-1 {
		return false
	}
	label := func(i int) []byte { return rest[i].at(0) }
	name := func(j int) []byte { return first.at(j + 1) }
	rowsNumbered := len(rest) > 2 && (countsUp(len(rest), 0, label) || countsUp(len(rest), 1, label))
	columnsNumbered := first.extent() > 3 && countsUp(first.extent()-1, 0, name)
	return rowsNumbered || columnsNumbered
}

// countsUp reports whether the n texts read from, from+1, from+2, ….
func countsUp(n, from int, text func(int) []byte) bool {
	for i := range n {
		if string(text(i)) != strconv.Itoa(from+i) {
			return false
		}
	}
	return true
}

// checkNotARow refuses a guessed header that may as well be the first row, with
// a mistake where the header would have a name.
func (g *layoutGuess) checkNotARow(header record, rest []record) error {
	agree, differ := g.compare(header)
	if g.file.given.Header != Guess || differ == 0 || !g.fits(header) || len(g.units) > 0 {
		return nil
	}
	var firstOdd []byte
	mistyped := true // every field that is unlike its column looks like a slip, not a name
	for j, class := range slices.Backward(g.classes) {
		text := header.at(j)
		if !class.IsValue() || cell.IsMissing(text) || cell.Classify(text) == class {
			continue
		}
		firstOdd = text
		mistyped = mistyped && (!isName(text) || agree > 0 && cell.StartsLikeNumber(text))
	}

	var doubtful bool
	if agree == 0 {
		doubtful = mistyped && (g.used() == 1 || g.hasLevel(header))
	} else {
		numbers := g.numbersIn(header, rest)
		if numbers.numberColumns() || numbers.isScale() {
			return nil
		}
		inOrder := len(numbers.values) >= 3 && numbers.isMonotone()
		likeData := agree >= differ && 2*numbers.outside < agree && !inOrder
		doubtful = mistyped || likeData
	}
	if !doubtful {
		return nil
	}
	return g.file.input.Errorf(header.line,
		"%s is unlike the values below it, in a line that otherwise reads as data; correct it, or use --header yes if the line names the columns",
		cell.Quote(firstOdd))
}

// rowNumbers are the numbers that a record has above columns of numbers.
type rowNumbers struct {
	values  []float64
	outside int // how many lie outside the values below them by half their range
}

func (g *layoutGuess) numbersIn(first record, rest []record) rowNumbers {
	notation := guessNotation(rest, g.file.dialect)
	var n rowNumbers
	for j, class := range g.classes {
		top, ok := notation.Parse(cell.Clean(first.at(j)))
		if class != cell.Number || !ok || top.Kind == cell.Word {
			continue
		}
		low := math.Inf(1)
		high := math.Inf(-1)
		for _, r := range rest {
			if num, ok := notation.Parse(cell.Clean(r.at(j))); ok {
				low = min(low, num.Value)
				high = max(high, num.Value)
			}
		}
		margin := (high - low) / 2
		if top.Value < low-margin || top.Value > high+margin {
			n.outside++
		}
		n.values = append(n.values, top.Value)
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

// numberColumns recognises columns numbered 0, 1, … or 1, 2, ….
func (n rowNumbers) numberColumns() bool {
	return n.stepsByOne() && (n.values[0] == 0 || n.values[0] == 1 && len(n.values) > 1)
}

// isScale recognises years or wavelengths across the top: numbers in order,
// each well outside the values below it.
func (n rowNumbers) isScale() bool {
	if n.outside < len(n.values) {
		return false
	}
	return n.outside >= 3 && n.isMonotone() || n.outside == 2 && n.stepsByOne()
}
