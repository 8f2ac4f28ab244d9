package table

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// A subtotal is a row whose numbers are the sums of a group of rows next to it.
// The evidence for one is counted in digits: a number that agrees with its group's
// sum to d digits does so by chance about once in 10^d rows. The more that a row's
// label suggests a total, the fewer digits it needs.
const (
	digitsWithSumLabel   = 2.5
	digitsWithVagueLabel = 5
	digitsWithBlankLabel = 6
	digitsWithoutLabel   = 8

	// Rows on a line through the origin, such as 1, 2, 3, add up in every column
	// once they do in one. So the columns besides the best must have these digits.
	digitsBesidesBest = 3
)

// maxDepth is how deeply groups may nest, as towns do in regions and countries.
const maxDepth = 4

// subtotals finds the subtotals among the rows of a pass, as they come.
type subtotals struct {
	table  *Table
	rules  []rule
	ledger *ledger

	// starts holds the balance at which the open group of each depth began, the
	// innermost first. The last is that of the whole table.
	starts [maxDepth + 1]balance
	places []float64  // by field, what lastPlaceOf has found
	keys   []keyField // the fields in which every row is compared with those sums

	known      []int       // the lines that an earlier pass left out, from the next one on
	justFound  bool        // the latest row was a subtotal, and the next may sum up more
	confirmed  map[int]int // by column, the labels that have proved to be over totals
	disproved  int         // the labels that have proved to be over data
	heading    *entry      // the latest labelled row, if it may sum up the rows below it
	underneath balance     // after that row
}

// keyField is a field with its sum before the innermost open group.
type keyField struct {
	field  int
	before float64
}

func newSubtotals(v *View, l *ledger) *subtotals {
	s := &subtotals{table: v.table, rules: v.rules, ledger: l, known: v.knownTotals, confirmed: map[int]int{}}
	var numbers []int
	for i := range v.rules {
		if v.rules[i].holdsNumbers() {
			numbers = append(numbers, i)
		}
	}
	if len(numbers) > 0 && v.table.required > 1 && !v.table.isMatrix() {
		s.keys = slices.Compact([]keyField{{field: numbers[0]}, {field: numbers[len(numbers)-1]}})
	}
	return s
}

// suspects is the quick test of a row without a label: nearly every row fails it.
func (s *subtotals) suspects(values []float64, line int) bool {
	if s.justFound || s.isKnown(line) {
		return true
	}
	for _, key := range s.keys {
		value := values[key.field]
		sum := s.ledger.columns[key.field].sum - key.before
		if math.Abs(value-sum) < roundedTolerance*math.Abs(value) {
			return true
		}
	}
	return false
}

func (s *subtotals) isKnown(line int) bool { return len(s.known) > 0 && s.known[0] == line }

// judge reports whether a row, with the given labels, is a subtotal.
func (s *subtotals) judge(e *entry, labels []label) bool {
	depth, found := s.depthOfSum(e, labels)
	if found && len(labels) > 0 {
		s.confirmed[labels[0].column]++
	}
	if s.isKnown(e.line) {
		s.known = s.known[1:]
		found = true
	}
	s.justFound = found || slices.ContainsFunc(labels, func(l label) bool { return s.labelSuffices(e, l) })
	if s.justFound {
		now := s.ledger.balance(nil)
		for d := range min(depth+1, maxDepth) {
			s.starts[d] = now
		}
		for k, key := range s.keys {
			s.keys[k].before = now[key.field].sum
		}
	}
	return s.justFound
}

// depthOfSum returns the depth of the open group that a row sums up, if there is one.
func (s *subtotals) depthOfSum(e *entry, labels []label) (depth int, found bool) {
	if e.isMalformed() || s.table.required == 1 {
		return 0, false
	}
	for depth, start := range s.starts {
		if s.sumsUp(e, labels, s.ledger.since(start)) {
			return depth, true
		}
		if start == nil {
			break // the rest are the same
		}
	}
	return 0, false
}

// labelSuffices reports whether a row is a subtotal whatever its numbers add up to:
// it could not be read as data, or every such label so far has been over totals.
func (s *subtotals) labelSuffices(e *entry, l label) bool {
	const established = 2
	t := s.table
	row := e.cells()
	hasNumber := slices.ContainsFunc(row.Cells, func(text []byte) bool { return cell.Classify(text) == cell.Number })
	switch {
	case !hasNumber || t.required == 1 || e.has(runawayQuote):
		return false
	case t.classes[l.column].IsValue(), e.has(raggedRow) && l.alone:
		return true
	}
	return l.kind == sumLabel && s.confirmed[l.column] >= established && s.disproved == 0
}

// sumsUp reports whether a row holds the sums, or the means, of a group.
func (s *subtotals) sumsUp(e *entry, labels []label, group []columnSum) bool {
	isBlank := s.hasBlankLabel(e.cells())
	if len(labels) == 0 && !isBlank && !s.isNearSums(e.values, group) {
		return false
	}
	// Where a label is also a level, each of its rows is another chance of a match.
	chances := 2 * math.Log10(float64(1+s.disproved))
	sums := s.compare(e.values, group, false)
	for _, l := range labels {
		var found bool
		switch l.kind {
		case sumLabel:
			found = sums.bearOutTotal(chances)
		case vagueLabel:
			found = sums.terms >= 2 && sums.most() && sums.digits >= digitsWithVagueLabel+chances
		case meanLabel:
			found = s.compare(e.values, group, true).bearOutMeans(l, chances)
		}
		if found {
			return true
		}
	}
	if sums.terms >= 2 && sums.most() && sums.digits >= digitsWithBlankLabel && isBlank {
		return true
	}
	return sums.terms >= 3 && sums.all() && sums.digits >= digitsWithoutLabel && sums.digits-sums.best >= digitsBesidesBest
}

// isNearSums spares a wide row the comparison of all its digits: it fails as soon
// as one number is further from its sum than any rounding explains.
func (s *subtotals) isNearSums(values []float64, group []columnSum) bool {
	for i, g := range group {
		if !s.rules[i].holdsNumbers() || g.count == 0 || math.IsNaN(values[i]) || values[i] == g.sum {
			continue
		}
		_, agrees := digitsInCommon(values[i], g.sum, s.lastPlaceOf(i), g.count)
		if !agrees {
			return false
		}
	}
	return true
}

// hasBlankLabel recognises the rows of SQL's ROLLUP and of pivot tables.
func (s *subtotals) hasBlankLabel(row cell.Row) bool {
	return slices.ContainsFunc(s.table.labelColumns(), func(j int) bool {
		return s.table.classes[j] != cell.Missing && cell.IsMissing(row.At(j))
	})
}

// agreement is how the numbers of a row stand to the sums of a group.
type agreement struct {
	numbers, matches int
	terms            int     // the most that any of the sums has
	digits, best     float64 // in all the matches, and in the best of them
}

func (a agreement) all() bool { return a.matches > 0 && a.matches == a.numbers }

// most allows for columns that are not summed, such as a year or a rate.
func (a agreement) most() bool { return 2*a.matches > a.numbers }

// bearOutTotal judges a row with a label such as Total. It needs so many more
// digits as there have been chances of a match.
func (a agreement) bearOutTotal(chances float64) bool {
	switch {
	case a.terms < 2: // the total of one row is a copy of it
		return a.all() && a.digits >= digitsWithSumLabel+chances
	case a.all() && a.matches >= 2 && chances == 0:
		return true
	case 2*a.matches >= a.numbers:
		return a.digits >= digitsWithSumLabel+chances
	}
	return a.digits >= digitsWithBlankLabel+chances
}

func (a agreement) bearOutMeans(l label, chances float64) bool {
	switch {
	case a.terms < 2 || !a.all():
		return false
	case l.alone && a.matches >= 2 && chances == 0:
		return true
	}
	return a.digits >= digitsWithVagueLabel+chances
}

// compare holds the numbers of a row to the sums of a group, or to its means.
func (s *subtotals) compare(values []float64, group []columnSum, withMeans bool) agreement {
	var a agreement
	for i, g := range group {
		value := values[i]
		if !s.rules[i].holdsNumbers() || math.IsNaN(value) || g.count == 0 || value == 0 && g.sum == 0 {
			continue
		}
		a.numbers++
		a.terms = max(a.terms, g.count)
		expected := g.sum
		terms := g.count
		if withMeans {
			expected /= float64(g.count)
			terms = 0
		}
		// Most numbers are too far off for the column's last place to be worth finding.
		if value == 0 || math.Abs(value-expected) > sumTolerance(value, lastPlace(value), terms) {
			continue
		}
		digits, agrees := digitsInCommon(value, expected, s.lastPlaceOf(i), terms)
		if !agrees {
			continue
		}
		a.matches++
		// A column's only number but for zeros is its sum, and may well come again.
		if g.count == 1 || math.Abs(value) != g.largest {
			a.digits += digits
			a.best = max(a.best, digits)
		}
	}
	return a
}

// lastPlace returns the unit of the last digit of a number that is not zero.
func lastPlace(value float64) float64 {
	return math.Pow10(int(math.Floor(math.Log10(math.Abs(value)))) + 1 - len(significantDigits(value)))
}

// lastPlaceOf returns the finest last place among the first numbers of field i,
// since a sum such as 281.00 does not show how finely it was written.
func (s *subtotals) lastPlaceOf(i int) float64 {
	const rowsToLookAt = 8
	if s.places == nil {
		s.places = make([]float64, len(s.rules))
	}
	if s.places[i] == 0 {
		s.places[i] = math.Inf(1)
		for _, row := range s.table.head[:min(len(s.table.head), rowsToLookAt)] {
			value, ok := s.table.numberAt(row, s.rules[i].Column)
			if ok && value != 0 {
				s.places[i] = min(s.places[i], lastPlace(value))
			}
		}
	}
	return s.places[i]
}

// digitsInCommon reports whether a number as it is written is the expected sum of
// so many terms, and to how many digits.
func digitsInCommon(value, expected, columnPlace float64, terms int) (digits float64, agrees bool) {
	const leastIfWhole = 1.5 // digits; small whole numbers are counts, and must be exact
	size := math.Abs(value)
	difference := math.Abs(value - expected)
	if size == 0 {
		return 0, false
	}
	place := min(lastPlace(value), columnPlace)
	if difference <= exactTolerance*size {
		return math.Log10(size / max(place, exactTolerance*size)), true
	}
	tolerance := sumTolerance(value, place, terms)
	digits = math.Log10(size / (2 * tolerance))
	return max(digits, 0), difference <= tolerance && (place < 1 || digits >= leastIfWhole)
}

// sumTolerance is how far a value may be from the sum of its terms. They may have
// been rounded after they were added, by half a unit of the last place each, and the
// root of their number is 3.5 standard deviations of the sum of such errors.
func sumTolerance(value, place float64, terms int) float64 {
	const singlePrecision = 1e-6
	return min(place, 1)*(0.5+math.Sqrt(float64(terms))) + singlePrecision*math.Abs(value)
}

// openHeading remembers a labelled row that has just been taken for data.
func (s *subtotals) openHeading(e *entry) {
	s.heading = e.clone()
	s.underneath = s.ledger.balance(s.underneath)
}

// closeHeading ends the group below the latest labelled row. It returns that row if
// it has turned out to sum the group up, and takes it off the ledger.
func (s *subtotals) closeHeading() *entry {
	e := s.heading
	if e == nil {
		return nil
	}
	s.heading = nil
	labels := s.table.labelsOf(e.cells())
	if !s.sumsUp(e, labels, s.ledger.since(s.underneath)) {
		s.disproved++
		return nil
	}
	s.confirmed[labels[0].column]++
	s.ledger.remove(e.values)
	return e
}
