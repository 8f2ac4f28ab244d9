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
