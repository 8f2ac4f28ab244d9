package summary

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/linsys"
)

// absent is the place of a column that a summary does not have. The accumulator
// fills such a column with zeros.
const absent = -1

// Limits say what a merge may not do.
type Limits struct {
	Memory        int64 // the most bytes for the sums
	RefuseMissing bool  // no row may be left out for a missing number
}

// Merge returns the summary of the rows of a and of b, with the columns in a's order.
// It changes neither. Its errors begin with b's name.
func Merge(a, b *Summary, limits Limits) (*Summary, error) {
	merged, err := merge(a, b, limits)
	if err != nil {
		return nil, source.Errorf(b.Name, "%w", err)
	}
	return merged, nil
}

func merge(a, b *Summary, limits Limits) (*Summary, error) {
	inB, err := match(a, b)
	if err != nil {
		return nil, err
	}
	if a.Rows > math.MaxInt-b.Rows {
		return nil, errors.New("the rows are too many to count on this processor")
	}
	merged := a.Blank()
	if a.Rows == 0 {
		merged.Name = b.Name // nothing is known of a's columns, so it is no witness
	}
	inA := make([]int, len(a.Columns))
	for j := range a.Columns {
		inA[j] = j
		if a.Columns[j].Role == Unused {
			continue
		}
		merged.Columns[j], err = join(side{&a.Columns[j], a}, side{&b.Columns[inB[j]], b})
		if err != nil {
			return nil, err
		}
	}
	if err := merged.Afford(a.Sums.Rows()+b.Sums.Rows(), limits.Memory); err != nil {
		return nil, err
	}
	if err := merged.add(a, inA); err != nil {
		return nil, err
	}
	if err := merged.add(b, inB); err != nil {
		return nil, err
	}
	if limits.RefuseMissing {
		return merged, merged.CheckComplete()
	}
	return merged, nil
}

// match returns the place in b of each column that a uses. It refuses summaries
// that are not of the same problem.
func match(a, b *Summary) ([]int, error) {
	if a.Solver() != b.Solver() {
		return nil, fmt.Errorf("was reduced for solver %s, but %q for %s; give gcv reduce the same --solver for all",
			b.Solver(), a.Name, a.Solver())
	}
	places := slices.Repeat([]int{absent}, len(a.Columns))
	for _, role := range []Role{Response, Weights, Predictor} {
		unmatched := b.directory(role)
		var lacking []string
		for j, c := range a.Columns {
			if c.Role != role {
				continue
			}
			places[j] = unmatched.take(c.Name)
			if places[j] == absent {
				lacking = append(lacking, c.Name)
			}
		}
		extra := unmatched.names()
		if len(lacking) > 0 || len(extra) > 0 {
			return nil, mismatch(role, lacking, extra, a.Name)
		}
	}
	return places, nil
}

// Solver returns the solver that the summary serves.
func (s *Summary) Solver() linsys.Solver { return cmp.Or(s.Sums.Solver, linsys.SolverGram) }

// mismatch words the error for a summary that lacks some of the other's columns in
// a role, or has extra ones.
func mismatch(role Role, lacking, extra []string, other string) error {
	wording := map[Role]struct{ noun, flags string }{
		Response:  {"a response", "-y or --responses"},
		Weights:   {"the weights", "-w"},
		Predictor: {"a predictor", "--columns or --drop"},
	}[role]
	var fault string
	switch {
	case len(extra) == 0:
		fault = fmt.Sprintf("does not have column %s as %s, but %q does", source.Quote(lacking[0]), wording.noun, other)
	case len(lacking) == 0:
		fault = fmt.Sprintf("has column %s as %s, but %q does not", source.Quote(extra[0]), wording.noun, other)
	default:
		fault = fmt.Sprintf("has column %s as %s, but %q has %s", source.Quote(extra[0]), wording.noun, other, source.Quote(lacking[0]))
	}
	return fmt.Errorf("%s; reduce them all alike, with %s", fault, wording.flags)
}

// directory holds columns by their names without letter case, as tables are searched.
type directory struct {
	columns []Column
	places  map[string][]int
}

func foldName(name string) string { return cell.Fold(cell.Normalize(name)) }

func (s *Summary) directory(role Role) directory {
	d := directory{columns: s.Columns, places: map[string][]int{}}
	for j, c := range s.Columns {
		if c.Role == role {
			key := foldName(c.Name)
			d.places[key] = append(d.places[key], j)
		}
	}
	return d
}

// take removes the column of a name and returns its place, or absent. Letter case
// matters only among columns whose names differ in nothing else.
func (d directory) take(name string) int {
	key := foldName(name)
	candidates := d.places[key]
	k := slices.IndexFunc(candidates, func(j int) bool { return d.columns[j].Name == name })
	if k < 0 && len(candidates) == 1 {
		k = 0
	}
	if k < 0 {
		return absent
	}
	place := candidates[k]
	d.places[key] = slices.Delete(candidates, k, k+1)
	return place
}

// names lists the columns that are left, in order.
func (d directory) names() []string {
	var names []string
	for _, places := range d.places {
		for _, j := range places {
			names = append(names, d.columns[j].Name)
		}
	}
	slices.SortFunc(names, strings.Compare)
	return names
}

// add adds the rows of a piece, in which column j of s is at places[j].
func (s *Summary) add(piece *Summary, places []int) error {
	s.Rows += piece.Rows
	for _, note := range piece.Notes {
		s.AddNote(note)
	}
	s.MoreNotes += piece.MoreNotes

	var from []int // for each column of the sums, the piece's
	starts := piece.starts()
	for j := range s.Columns {
		c := &s.Columns[j]
		if c.Width() == 0 {
			continue
		}
		own := &piece.Columns[places[j]]
		if c.Kind == Numbers && own.Kind != Numbers {
			// The piece has no value in a column that has proved to hold numbers.
			s.Incomplete += piece.Rows
			return nil
		}
		from = append(from, c.sources(own, starts[places[j]])...)
	}
	s.Incomplete += piece.Incomplete
	s.Weightless += piece.Weightless
	if piece.Sums.Rows() == 0 {
		return nil
	}

	responses := make([]int, len(s.Responses))
	for k, j := range s.Responses {
		responses[k] = slices.Index(piece.Responses, places[j])
	}
	sums, err := piece.rearranged(from, responses)
	if err != nil {
		return err
	}
	return s.Sums.Merge(sums)
}

// sources returns, for each of c's columns in the sums, that of a piece in which
// the same column is own and begins at start.
func (c *Column) sources(own *Column, start int) []int {
	if c.Kind == Numbers {
		return []int{start}
	}
	index := own.levelIndex()
	sources := slices.Repeat([]int{absent}, len(c.Levels))
	for k, level := range c.Levels {
		if at, ok := index[c.key(level)]; ok {
			sources[k] = start + at
		}
	}
	return sources
}

// rearranged returns the sums with the given columns and responses.
func (s *Summary) rearranged(columns, responses []int) (*linsys.Accumulator, error) {
	if len(columns) == 0 {
		return nil, errors.New("no column is left as a predictor, since all hold labels, dates or nothing; " +
			"to make them levels, give them to gcv reduce --categorical")
	}
	if isIdentity(columns, s.Width()) && isIdentity(responses, len(s.Responses)) {
		return s.Sums, nil
	}
	return s.Sums.Rearranged(columns, responses)
}

func isIdentity(places []int, count int) bool {
	for k, place := range places {
		if place != k {
			return false
		}
	}
	return len(places) == count
}

// Afford refuses sums of so many rows if they need more memory than limit.
func (s *Summary) Afford(rows int, limit int64) error {
	const (
		bytesPerNumber = 8
		copies         = 4 // in a merge: the two summaries, one rearranged, and the result
	)
	width := float64(s.Width() + len(s.Responses) + 1)
	bytes := copies * bytesPerNumber * width * min(width, float64(rows))
	if bytes <= float64(limit) {
		return nil
	}
	return fmt.Errorf("a summary of %d columns, each level counted, needs %s of memory, over the limit of %s; "+
		"leave columns out with --drop, or raise --max-memory", s.Width(), memory.Format(bytes), memory.Format(float64(limit)))
}

// CheckComplete refuses a summary from which rows were left out for a missing number.
func (s *Summary) CheckComplete() error {
	for _, c := range s.Columns {
		if c.Missing > 0 {
			return fmt.Errorf("column %s lacks its number in %s; fill them in, or use --missing drop to go on without them",
				source.Quote(c.Name), source.Plural(c.Missing, "row"))
		}
	}
	return nil
}
