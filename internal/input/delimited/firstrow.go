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
	first := g.rows[0]
	rest := g.rows[1:]
	numbered := first.extent() == g.used() && countsUp(first.extent(), 0, first.at)
	switch {
	case !slices.ContainsFunc(g.classes, cell.Class.IsValue):
		// In a table of text, a name does not come again in its column.
		return !slices.ContainsFunc(rest, first.sharesTextWith), nil
	case first.extent() >= 3 && countsUp(first.extent(), 0, first.at):
		return true, nil
	case numbered && g.hasColumnWithoutNumbers(rest), g.headsAnIndex(first, rest):
		return true, nil
	case g.file.given.Header == Yes || len(rest) == 0:
		return false, nil
	case numbered && !g.continuesBelow(first, rest):
		return false, g.mayBeHeader(first, "is how pandas heads columns that have no names")
	case len(rest) >= enoughToJudge && g.runsInOrderUnlike(first, rest):
		return false, g.mayBeHeader(first, "runs in order and is unlike the rows below")
	}
	return false, nil
}

// enoughToJudge is the fewest rows that show what a column's values are like.
const enoughToJudge = 5

func (g *layoutGuess) mayBeHeader(first record, why string) error {
	return g.file.input.Errorf(first.line, "%s %s, so it may be a header; say which with --header yes or --header no",
		cell.Quote(first.raw), why)
}

// hasColumnWithoutNumbers reports whether some column has text and never a number.
func (g *layoutGuess) hasColumnWithoutNumbers(rows []record) bool {
	for j, class := range g.classes {
		isNumber := func(r record) bool { return cell.Classify(r.at(j)) == cell.Number }
		if class == cell.Text && !slices.ContainsFunc(rows, isNumber) {
			return true
		}
	}
	return false
}

// wholeNumber reads digits with no decimal mark. A program that heads a column
// with 0 writes its other whole values as 3.0.
func wholeNumber(text []byte) (int, bool) {
	n, err := strconv.Atoi(string(text))
	return n, err == nil
}

// continuesBelow reports whether some column of numbers goes on as the whole number
// in the first row begins it: with other whole numbers, or in order from it.
func (g *layoutGuess) continuesBelow(first record, rest []record) bool {
	notation := guessNotation(rest, g.file.grammar.Dialect)
	for j, class := range g.classes {
		top, ok := wholeNumber(first.at(j))
		if class != cell.Number || !ok {
			continue
		}
		column := []float64{float64(top)}
		for _, r := range rest {
			_, whole := wholeNumber(r.at(j))
			if whole {
				return true
			}
			if num, ok := notation.Parse(cell.Clean(r.at(j))); ok {
				column = append(column, num.Value)
			}
		}
		if len(column) > 1 && column[0] != column[1] && isMonotone(slices.Compact(column)) {
			return true
		}
	}
	return false
}

// runsInOrderUnlike recognises a scale across the top, such as wavelengths, months
// or every tenth year. Its numbers are in order, and differ from those below in
// size, in being whole, or in being evenly spaced years.
func (g *layoutGuess) runsInOrderUnlike(first record, rest []record) bool {
	numbers := g.numbersIn(first, rest)
	if numbers.isScale() {
		return true
	}
	values := numbers.values
	if len(values) < 2 || !isMonotone(values) || numbers.whole < len(values) {
		return false
	}
	years := isYear(values[0]) && isYear(values[len(values)-1])
	if years && len(values) >= 3 && numbers.stepsEvenly() {
		return !g.numbersIn(rest[0], rest).stepsEvenly()
	}
	return (years || len(values) >= 3) && !g.continuesBelow(first, rest)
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
// field for each level of that, and either the rows or the other columns numbered.
func (g *layoutGuess) headsAnIndex(first record, rest []record) bool {
	levels := slices.IndexFunc(first.fields, func(f field) bool { return !f.isBlank() })
	names := g.used() - levels
	if levels < 1 || first.filled() != names {
		return false
	}
	label := func(i int) []byte { return rest[i].at(0) }
	rowsNumbered := len(rest) > 2 && (countsUp(len(rest), 0, label) || countsUp(len(rest), 1, label))
	if levels == 1 && rowsNumbered {
		return true
	}
	if !countsUp(names, 0, func(j int) []byte { return first.at(levels + j) }) {
		return false
	}
	// A row that lacks its first values can read ",0,1" by chance.
	return g.used() == 2 || names >= 3 || !g.continuesBelow(first, rest) || areLabels(rest, levels)
}

// areLabels reports whether the first few fields of the rows tell them apart, and
// are no measurements.
func areLabels(rows []record, fields int) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		var label []byte
		for j := range fields {
			text := r.at(j)
			_, whole := wholeNumber(text)
			if len(text) == 0 || !whole && cell.Classify(text) == cell.Number {
				return false
			}
			label = append(append(label, text...), 0)
		}
		if seen[string(label)] {
			return false
		}
		seen[string(label)] = true
	}
	return true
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
	if countsUp(g.used(), 0, header.at) {
		return nil // pandas numbers a column of dates like any other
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
		inOrder := len(numbers.values) >= 3 && isMonotone(numbers.values)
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
	whole   int // how many are written as whole numbers
	outside int // how many lie outside the values below them by half their range
}

func (g *layoutGuess) numbersIn(first record, rest []record) rowNumbers {
	notation := guessNotation(rest, g.file.grammar.Dialect)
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
		_, whole := wholeNumber(first.at(j))
		if whole {
			n.whole++
		}
		n.values = append(n.values, top.Value)
	}
	return n
}

// isMonotone reports whether the values strictly rise, or strictly fall.
func isMonotone(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if (values[i]-values[i-1])*(values[1]-values[0]) <= 0 {
			return false
		}
	}
	return true
}

func (n rowNumbers) stepsEvenly() bool {
	for i := 2; i < len(n.values); i++ {
		if n.values[i]-n.values[i-1] != n.values[1]-n.values[0] {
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
	return n.outside >= 3 && isMonotone(n.values) || n.outside == 2 && n.stepsByOne()
}
