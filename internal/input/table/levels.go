package table

import (
	"maps"
	"math"
	"slices"
	"strings"
)

const (
	maxLevels    = 1000           // a column with more is a label
	maxSpellings = 16 * maxLevels // so is one with more ways of spelling them
	// maxDoses is the most distinct values like "10 mg" that are still levels.
	maxDoses = 12
)

// spell returns the name of the level that clean text belongs to, before
// letter case is merged.
func (k Kind) spell(text string) string {
	if k == Exact {
		return text
	}
	if text = normalize(text); isMissing([]byte(text)) {
		return ""
	}
	return strings.ReplaceAll(text, "\r\n", "\n")
}

// key returns what two cells of one level have in common.
func (k Kind) key(text string) string {
	if k == Exact {
		return text
	}
	return fold(k.spell(text))
}

func (r *rule) indexLevels() {
	if r.Kind != Levels && r.Kind != Exact {
		return
	}
	r.index = make(map[string]int, len(r.Levels))
	for i, level := range r.Levels {
		r.index[r.Kind.key(level)] = i
	}
}

// survey is a tally that also collects a column's spellings, until there are
// too many for levels.
type survey struct {
	tally
	kind      Kind
	spellings map[string]*spelling // nil once the column is a label
	keys      map[string]bool
}

type spelling struct {
	count int
	plain bool // it is text and nothing else, so there is no need to parse it again
}

func newSurvey(kind Kind) *survey {
	return &survey{kind: kind, spellings: map[string]*spelling{}, keys: map[string]bool{}}
}

// add counts clean text, and returns its value if it is a number, else NaN.
func (s *survey) add(text []byte, n notation) float64 {
	known := s.spellings[string(text)]
	if known != nil && known.plain {
		known.count++
		s.texts++
		return math.NaN()
	}
	texts := s.texts
	value := s.tally.add(text, n)
	if known != nil {
		known.count++
	} else if s.spellings != nil {
		s.collect(string(text), &spelling{1, s.texts > texts && isLetter(text[0])})
	}
	return value
}

func (s *survey) collect(text string, first *spelling) {
	s.spellings[text] = first
	if s.kind != Auto {
		return
	}
	if key := s.kind.key(text); key != "" {
		s.keys[key] = true
	}
	if len(s.keys) > maxLevels || len(s.spellings) > maxSpellings {
		s.spellings, s.keys = nil, nil
	}
}

func (s *survey) merge(other *survey) {
	s.tally.merge(&other.tally)
	if other.spellings == nil {
		s.spellings = nil
	}
	for text, more := range other.spellings {
		if known := s.spellings[text]; known != nil {
			known.count += more.count
		} else if s.spellings != nil {
			s.collect(text, more)
		}
	}
}

// settle completes the rule of a column with the given name and rows.
func (s *survey) settle(r *rule, name string, rows int) {
	r.surveyed, r.unit, r.mostly = false, s.usualUnit(), s.mostly()
	if r.Kind == Auto {
		label := s.spellings == nil || 2*len(s.keys) > rows
		switch {
		case r.mostly == missingCell:
			r.Kind = Empty
		case r.mostly == dateCell || s.numbersAreDates(name):
			r.Kind = Date
		case r.mostly == numberCell, r.unit.kind == word && (label || len(s.keys) > maxDoses):
			r.Kind, r.mostly = Number, numberCell
		case label:
			r.Kind = Label
		default:
			r.Kind = Levels
		}
	}
	switch r.Kind {
	case Date:
		r.order, r.Ordered = s.dateOrder()
	case Levels, Exact:
		r.Levels, r.Merged = s.levels(r.Kind, rows)
	}
}

// levels names each level by its commonest spelling.
func (s *survey) levels(kind Kind, rows int) (levels []string, merged [][]string) {
	counts := map[string]int{}
	for text, seen := range s.spellings {
		counts[kind.spell(text)] += seen.count
		rows -= seen.count
	}
	if rows > 0 { // blank lines kept as rows, which have no cell to survey
		counts[""] += rows
	}
	groups := map[string][]string{}
	for _, text := range slices.Sorted(maps.Keys(counts)) {
		key := kind.key(text)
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
