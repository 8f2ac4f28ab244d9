package delimited

import "bytes"

// isYear reports whether a table is likely to have a column for such a year.
func isYear(value float64) bool { return 1700 <= value && value <= 2200 }

// isHeaderOfYears reports whether the record at index row, which reads as data, has
// three or more consecutive years that name its columns. It has not if the rows below
// step by one too, or if the header at index above, which may be −1, names them.
func (g *layoutGuess) isHeaderOfYears(row, above int) bool {
	const fewest = 3
	if g.file.given.Header == No {
		return false
	}
	r := g.records[row]
	from, to := r.consecutiveYears()
	if to-from < fewest {
		return false
	}
	if above >= 0 {
		fields := g.records[above].fields
		names := record{fields: fields[min(from, len(fields)):min(to, len(fields))]}
		if names.distinctNames() >= to-from-1 && names.filled() >= to-from-1 {
			return false
		}
	}
	rest := g.records[row+1:]
	stepping := 0
	for _, other := range rest {
		if other.stepsByOne(from, to) {
			stepping++
		}
	}
	return 2*stepping < len(rest)
}

// consecutiveYears returns the longest run of fields that are consecutive years,
// rising or falling.
func (r record) consecutiveYears() (from, to int) {
	for start := 0; start < len(r.fields); start++ {
		year, ok := r.wholeAt(start)
		if !ok || !isYear(float64(year)) {
			continue
		}
		end := start + 1
		for r.stepsByOne(max(start, end-2), end+1) {
			end++
		}
		if end-start > to-from {
			from = start
			to = end
		}
		start = max(start, end-2)
	}
	return from, to
}

// stepsByOne reports whether the fields from up to end are whole numbers that all
// rise by one, or all fall by one.
func (r record) stepsByOne(from, end int) bool {
	first, okFirst := r.wholeAt(from)
	second, okSecond := r.wholeAt(from + 1)
	step := second - first
	if !okFirst || !okSecond || step != 1 && step != -1 {
		return false
	}
	for j := from + 2; j < end; j++ {
		n, ok := r.wholeAt(j)
		if !ok || n != first+(j-from)*step {
			return false
		}
	}
	return true
}

// wholeAt reads field j as a whole number, which a pivot table may write as 2019.0.
func (r record) wholeAt(j int) (int, bool) {
	return wholeNumber(bytes.TrimSuffix(r.at(j), []byte(".0")))
}
