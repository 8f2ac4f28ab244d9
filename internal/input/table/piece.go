package table

import (
	"maps"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// A table may be one piece of a larger one that is never read as a whole. Its few
// rows cannot tell labels from levels, nor an empty column from one that the other
// pieces fill. So a field that is wanted as a Piece has Levels in all these cases,
// and the functions here settle it once the pieces are together.

// GroupSpellings returns the levels of a column, each named by its commonest
// spelling, and the groups of spellings that make one level.
func (k Kind) GroupSpellings(counts map[string]int) (levels []string, merged [][]string) {
	groups := map[string][]string{}
	for _, text := range slices.Sorted(maps.Keys(counts)) {
		key := k.Key(text)
		groups[key] = append(groups[key], text)
	}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		group := groups[key]
		levels = append(levels, slices.MaxFunc(group, func(a, b string) int { return counts[a] - counts[b] }))
		if len(group) > 1 {
			merged = append(merged, group)
		}
	}
	slices.Sort(levels)
	return levels, merged
}

// KindOfText returns what a column with these levels holds in a table of so many
// rows: Empty, Label or Levels.
func KindOfText(levels []string, rows int) Kind {
	distinct := countDistinct(levels)
	switch {
	case distinct == 0:
		return Empty
	case AreLabels(levels) || areMostlyDistinct(distinct, rows):
		return Label
	}
	return Levels
}

// AreLabels reports whether levels are too many for a table of any length.
func AreLabels(levels []string) bool { return countDistinct(levels) > maxLevels }

// countDistinct counts the levels but for the missing one.
func countDistinct(levels []string) int {
	if slices.Contains(levels, "") {
		return len(levels) - 1
	}
	return len(levels)
}

// MayOmit reports whether numbers without a unit may stand among those that have
// this one. Accounts write their currency on a few rows only.
func MayOmit(unit string) bool {
	numeral, ok := cell.NewNotation('.').Parse([]byte("1 " + unit))
	return ok && numeral.Kind == cell.Currency
}

// areMostlyDistinct reports whether a column's values are too many for its rows to be levels.
func areMostlyDistinct(distinct, rows int) bool { return 2*distinct > rows }

// kindInPiece puts off what only the whole can settle.
func (s *survey) kindInPiece(found Kind) Kind {
	mayBeLevels := s.spellings != nil
	if found == Empty || (found == Label && mayBeLevels) {
		return Levels
	}
	return found
}
