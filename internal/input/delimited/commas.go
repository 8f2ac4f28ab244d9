package delimited

import (
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// commaRole is what the comma does in lines such as 12,5.
type commaRole int

const (
	betweenCells commaRole = iota
	insideNumbers
	eitherRole
)

// commaRole tells two columns of numbers from one whose numbers have a comma
// in them. The mark is that of --decimal, or 0.
func (t trial) commaRole(mark byte) commaRole {
	if t.Dialect != ',' || t.width != 2 {
		return betweenCells
	}
	records := slices.DeleteFunc(slices.Clone(t.records), func(r record) bool { return len(r.fields) == 1 && t.isCommentAtAnyWidth(r) })
	start := len(records)
	for start > 0 && couldBeOneNumber(records[start-1]) {
		start--
	}
	rows := records[start:]
	hasHeader := start > 0
	switch {
	case len(rows) < len(t.bodyOf(records)):
		return betweenCells // some rows cannot be one number
	case hasHeader && len(records[start-1].fields) > 1:
		return betweenCells // two names
	case mark == ',':
		return insideNumbers
	case startsWithIndex(rows):
		return betweenCells
	case hasHeader:
		return insideNumbers // one name
	case mark == '.':
		return betweenCells
	}
	return roleByDigits(rows)
}

func couldBeOneNumber(r record) bool {
	return cell.Classify(r.raw) == cell.Number || len(r.fields) == 1 && cell.IsMissing(r.at(0))
}

// startsWithIndex reports whether the first fields count the rows. A short run
// does so only from 0 or 1.
func startsWithIndex(rows []record) bool {
	const longRun = 5
	from, err := strconv.Atoi(string(rows[0].at(0)))
	if err != nil || from != 0 && from != 1 && len(rows) < longRun {
		return false
	}
	return countsUp(len(rows), from, func(i int) []byte { return rows[i].at(0) })
}

// roleByDigits judges rows that have no header. No whole number is written 05
// or -0; and a last column that has most of the ten digits may be tenths.
func roleByDigits(rows []record) commaRole {
	const mostDigits = 8
	withoutComma := 0
	singleDigits := true // after every comma
	digits := map[byte]bool{}
	for _, r := range rows {
		after := r.at(1)
		leadingZero := len(after) > 1 && after[0] == '0' && cell.IsDigit(after[1])
		switch {
		case leadingZero || string(r.at(0)) == "-0":
			return insideNumbers
		case len(r.fields) == 1:
			withoutComma++
		case len(after) == 1:
			digits[after[0]] = true
		default:
			singleDigits = false
		}
	}
	switch {
	case withoutComma > 1:
		return insideNumbers
	case withoutComma == 1: // a whole number, or a row cut short
		return eitherRole
	case singleDigits && len(digits) >= mostDigits:
		return eitherRole
	}
	return betweenCells
}
