package table

import (
	"math"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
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
	text = cell.Normalize(text)
	if cell.IsMissing([]byte(text)) {
		return ""
	}
	return strings.ReplaceAll(text, "\r\n", "\n")
}

// Key returns what two cells of one level have in common.
func (k Kind) Key(text string) string {
	if k == Exact {
		return text
	}
	return cell.Fold(k.spell(text))
}

func (r *rule) indexLevels() {
	if !r.Kind.hasLevels() {
		return
	}
	r.index = make(map[string]int, len(r.Levels))
	for i, level := range r.Levels {
		r.index[r.Kind.Key(level)] = i
	}
}

// survey is a tally that also collects a column's spellings, until there are
// too many for levels.
type survey struct {
	tally
	kind      Kind                 // that is wanted
	spellings map[string]*spelling // nil once the column is a label
	keys      map[string]int       // the spellings of each level but the missing one, if kind is Auto
}

type spelling struct {
	count int
	plain bool // it is text and nothing else, so there is no need to parse it again
}

func newSurvey(want Field) *survey {
	s := &survey{kind: want.Kind, spellings: map[string]*spelling{}, keys: map[string]int{}}
	s.axis = want.Axis || want.Kind == Date
	return s
}

// add counts clean text, and returns its value if it is a number, else NaN.
func (s *survey) add(text []byte, n cell.Notation) float64 {
	known := s.spellings[string(text)]
	if known != nil && known.plain {
		known.count++
		s.texts++
		return math.NaN()
	}
	textsBefore := s.texts
	value := s.tally.add(text, n)
	if known != nil {
		known.count++
	} else if s.spellings != nil {
		plain := s.texts > textsBefore && cell.IsLetter(text[0]) && !s.axis
		s.collect(string(text), &spelling{count: 1, plain: plain})
	}
	return value
}

func (s *survey) collect(text string, first *spelling) {
	s.spellings[text] = first
	if s.kind != Auto {
		return
	}
	key := s.kind.Key(text)
	if key != "" {
		s.keys[key]++
	}
	if len(s.keys) > maxLevels || len(s.spellings) > maxSpellings {
		s.spellings = nil
	}
}

// merge adds the cells of other, which it uses up.
func (s *survey) merge(other *survey) {
	s.addTimes(1, &other.tally)
	if other.spellings == nil {
		s.spellings = nil
	}
	for text, more := range other.spellings {
		known := s.spellings[text]
		if known != nil {
			known.count += more.count
		} else if s.spellings != nil {
			s.collect(text, more)
		}
	}
}

// remove takes away the cells of other, which s has counted too.
func (s *survey) remove(other *survey) {
	s.addTimes(-1, &other.tally)
	for text, fewer := range other.spellings {
		known := s.spellings[text]
		if known == nil {
			continue
		}
		known.count -= fewer.count
		if known.count > 0 {
			continue
		}
		delete(s.spellings, text)
		key := s.kind.Key(text)
		s.keys[key]--
		if s.keys[key] <= 0 {
			delete(s.keys, key)
		}
	}
}

// settle completes the rule of a column with the given name and rows.
func (s *survey) settle(r *rule, name string, rows int) {
	r.surveyed = false
	r.unit = s.usualUnit()
	r.mostly = s.mostly()
	if r.Kind == Auto {
		r.Kind = s.foundKind(name, rows)
		if r.Piece {
			r.Kind = s.kindInPiece(r.Kind)
		}
		if r.Kind == Number {
			r.mostly = cell.Number // with their units, they counted as text
		}
	}
	switch r.Kind {
	case Date:
		r.order, r.Ordered = s.dateOrder()
	case Levels, Exact:
		counts := s.countSpellings(r.Kind, rows)
		r.Levels, r.Merged = r.Kind.GroupSpellings(counts)
		if r.Piece {
			r.Spellings = counts
		}
	}
}

func (s *survey) foundKind(name string, rows int) Kind {
	mostly := s.mostly()
	tooManyForLevels := s.spellings == nil || areMostlyDistinct(len(s.keys), rows)
	switch {
	case mostly == cell.Missing:
		return Empty
	case mostly == cell.Date || s.numbersAreDates(name) || s.textsAreDates():
		return Date
	case mostly == cell.Number:
		return Number
	case s.usualUnit().kind == cell.Word && (tooManyForLevels || len(s.keys) > maxDoses):
		return Number // measurements such as 71.5 kg
	case tooManyForLevels:
		return Label
	}
	return Levels
}

// countSpellings counts the rows of each spelling of a level.
func (s *survey) countSpellings(kind Kind, rows int) map[string]int {
	counts := map[string]int{}
	blankLines := rows // which are rows, but have no cell to survey
	for text, seen := range s.spellings {
		counts[kind.spell(text)] += seen.count
		blankLines -= seen.count
	}
	if blankLines > 0 {
		counts[""] += blankLines
	}
	return counts
}
