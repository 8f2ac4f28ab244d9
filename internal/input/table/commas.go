package table

import (
	"slices"
	"strconv"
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
	if t.dialect != ',' || t.width != 2 {
		return betweenCells
	}
	records := slices.DeleteFunc(slices.Clone(t.records), func(r record) bool { return len(r.cells) == 1 && r.isComment(1) })
	start := len(records)
	for start > 0 && (classify(records[start-1].raw) == numberCell || isMissing(trim(records[start-1].raw))) {
		start--
	}
	rows := records[start:]
	// The line above the numbers says how many columns there are.
	if len(rows) < len(bodyOf(records)) || start > 0 && len(records[start-1].cells) > 1 {
		return betweenCells
	}
	switch {
	case mark == ',':
		return insideNumbers
	case startsWithIndex(rows):
		return betweenCells
	case start > 0:
		return insideNumbers
	case mark == '.':
		return betweenCells
	}
	return roleByDigits(rows)
}

// startsWithIndex reports whether the first cells count the rows. A short run
// does so only from 0 or 1.
func startsWithIndex(rows []record) bool {
	from, err := strconv.Atoi(string(rows[0].at(0)))
	return err == nil && (from == 0 || from == 1 || len(rows) >= 5) &&
		countsUp(len(rows), from, func(i int) []byte { return rows[i].at(0) })
}

// roleByDigits judges rows that have no header. No whole number is written 05
// or -0; and a last column that has most of the ten digits may be tenths.
func roleByDigits(rows []record) commaRole {
	tenths, digits, bare := true, map[byte]bool{}, 0
	for _, r := range rows {
		switch after := r.at(1); {
		case len(after) > 1 && after[0] == '0' && isDigit(after[1]), string(r.at(0)) == "-0":
			return insideNumbers
		case len(r.cells) == 1:
			bare++
		case len(after) == 1:
			digits[after[0]] = true
		default:
			tenths = false
		}
	}
	switch {
	case bare > 1:
		return insideNumbers
	case bare == 1, tenths && len(digits) >= 8:
		return eitherRole
	}
	return betweenCells
}
