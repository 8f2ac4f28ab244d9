package table

import (
	"context"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Kind is what a column holds.
type Kind int

// The kinds of column.
const (
	Auto       Kind = iota // only asked for: find out from the values
	Number                 // numbers; any other text is an error
	Levels                 // text, compared after NFKC and without letter case
	Exact                  // levels exactly as they are spelled
	Date                   // dates or times
	Label                  // text with too many distinct values to be levels
	Empty                  // no values at all
	Unreadable             // a Nested column, whatever kind was asked for
)

func (k Kind) hasLevels() bool { return k == Levels || k == Exact }

// Field is a column as it is wanted, or as it was found.
type Field struct {
	Column int // index into Table.Columns
	Kind   Kind
	// Levels is sorted, with "" for the missing level if it occurs. A wanted
	// field that has Levels keeps them, in their order.
	Levels []string
	// Merged lists the groups of spellings that differ only in letter case.
	Merged [][]string
	// Ordered says that every date has one reading, so that Scan gives its days.
	Ordered bool

	// Axis is only asked for: the field says where the points of a series lie. Times
	// elapsed, and numbers of six or seven digits, can then be dates.
	Axis bool

	// Piece is only asked for: the table is a piece of a larger one (see piece.go).
	// The field is then found with the count of each spelling of its levels.
	Piece     bool
	Spellings map[string]int

	// Unit is the sign or word that its numbers are read without.
	Unit string
}

// View is a choice of columns of one table, ready to be scanned.
type View struct {
	Fields []Field

	table       *Table
	rules       []rule // one for each field
	knownTotals []int  // the lines that the survey left out
}

// Select resolves the wanted fields. It reads the whole file once if the head
// leaves any of them in doubt; columns of numbers never do.
func (t *Table) Select(ctx context.Context, want []Field) (*View, error) {
	columns := make([]int, len(want))
	for i, f := range want {
		if f.Column < 0 || f.Column >= len(t.columns) {
			return nil, t.file.Errorf(0, "there is no column %d", f.Column+1)
		}
		columns[i] = f.Column
	}
	s := NewSelection(want)
	s.Glance(t, columns)
	if s.InDoubt() {
		if err := s.Survey(ctx, t, columns); err != nil {
			return nil, err
		}
	}
	s.Settle()
	return s.View(t, columns), nil
}

// Selection settles what the wanted fields hold in a table that comes in parts,
// as if its rows were in one file. Its methods are called in the order in which
// Select calls them. In each, columns[i] is the part's column of field i.
type Selection struct {
	rules []rule
	names []string // of the fields, as the first part has them

	heads      []tally // of each field, over the first rows
	headLength int     // in rows
	hasLabels  bool    // some of those rows may be subtotals

	mu      sync.Mutex
	surveys []*survey // of each field in doubt, over all the rows
	rows    int
	totals  map[string][]int // by the name of the part, the lines of its rows of totals
}

// headCells is about as many cells as the head of delimited text has.
const headCells = 16 << 10

// NewSelection starts a selection of the wanted fields.
func NewSelection(want []Field) *Selection {
	s := &Selection{
		rules:   make([]rule, len(want)),
		heads:   make([]tally, len(want)),
		surveys: make([]*survey, len(want)),
		totals:  map[string][]int{},
	}
	for i, f := range want {
		s.rules[i].Field = Field{Column: f.Column, Kind: f.Kind, Levels: slices.Clone(f.Levels), Axis: f.Axis, Piece: f.Piece}
		s.heads[i].axis = f.Axis
	}
	return s
}

// Glance looks at the head of the next part, from the first on. It reports
// whether the part was so short that the head of another is wanted.
func (s *Selection) Glance(t *Table, columns []int) (more bool) {
	if s.names == nil {
		for _, j := range columns {
			s.names = append(s.names, t.columns[j].Name)
		}
	}
	rows := t.headWithoutLastRow()
	s.hasLabels = s.hasLabels || t.headHasLabels()
	for i, j := range columns {
		r := &s.rules[i]
		if t.columns[j].Nested {
			r.Kind = Unreadable
		}
		if t.isMatrix() && r.Kind == Auto {
			r.Kind = Number
		}
		if r.Kind == Auto || r.Kind == Number {
			for _, row := range rows {
				s.heads[i].add(t.cleanCell(row, j), t.notation)
			}
		}
	}
	s.headLength += len(rows)
	return t.whole && s.headLength < delimited.SampleRows && s.headLength*len(t.columns) < headCells
}

// InDoubt settles the fields that the heads can settle. It reports whether every
// part must be surveyed: for the other fields, or for subtotals above their groups.
func (s *Selection) InDoubt() bool {
	inDoubt := s.hasLabels && len(s.rules) > 0
	for i := range s.rules {
		r := &s.rules[i]
		head := &s.heads[i]
		r.unit = head.usualUnit()
		r.mostly = head.mostly()
		if r.Kind == Auto && head.allNumbers() && !head.numbersAreDates(s.names[i]) {
			r.Kind = Number
		}
		r.surveyed = r.Kind == Auto || r.Kind == Date || r.Kind.hasLevels() && r.Levels == nil
		if r.surveyed {
			s.surveys[i] = newSurvey(r.Field)
			inDoubt = true
		}
	}
	return inDoubt
}

// Survey reads all the rows of a part. Parts may be surveyed in any order, and
// at the same time.
func (s *Selection) Survey(ctx context.Context, t *Table, columns []int) error {
	p := s.bind(t, columns).newPass(nil)
	summary, err := p.run(ctx)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rows += summary.Rows
	if len(p.totalLines) > 0 {
		s.totals[t.file.Name()] = p.totalLines
	}
	for i, all := range s.surveys {
		if all == nil {
			continue
		}
		for _, c := range p.converters {
			all.merge(c.surveys[i])
		}
		all.remove(p.retracted.surveys[i])
	}
	return nil
}

// Settle returns the fields as they were found, with the columns that were asked for.
func (s *Selection) Settle() []Field {
	fields := make([]Field, len(s.rules))
	for i := range s.rules {
		r := &s.rules[i]
		if r.surveyed {
			s.surveys[i].settle(r, s.names[i], s.rows)
		}
		r.indexLevels()
		if r.Kind == Number {
			r.Unit = r.unit.name
		}
		fields[i] = r.Field
	}
	return fields
}

// View returns the settled fields of a part. It may be called for several parts
// at the same time.
func (s *Selection) View(t *Table, columns []int) *View {
	s.noteDress(t)
	v := s.bind(t, columns)
	v.knownTotals = s.totals[t.file.Name()]
	return v
}

func (s *Selection) bind(t *Table, columns []int) *View {
	v := &View{table: t, rules: slices.Clone(s.rules), Fields: make([]Field, len(columns))}
	for i, j := range columns {
		v.rules[i].Column = j
		v.Fields[i] = v.rules[i].Field
	}
	return v
}

// noteDress records for Describe what the numbers are read without.
func (s *Selection) noteDress(t *Table) {
	const most = 4
	note := func(text string) {
		if len(t.dress) < most && !slices.Contains(t.dress, text) {
			t.dress = append(t.dress, text)
		}
	}
	if slices.ContainsFunc(s.heads, func(head tally) bool { return head.grouped }) {
		note("thousands separators")
	}
	for _, r := range s.rules {
		switch {
		case r.Kind != Number || r.unit.kind == cell.NoUnit:
		case r.unit.kind == cell.Percent:
			note("percentages as written (5% is 5)")
		default:
			note("amounts in " + source.Quote(r.unit.name))
		}
	}
}
