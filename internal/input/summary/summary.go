package summary

import (
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/linsys"
)

// Summary stands for the rows of a table. Its JSON is the head of the stored format.
type Summary struct {
	// Name is that of the file that it came from, or of the first of them. It is
	// for messages, and is not stored.
	Name string `json:"-"`

	// Columns are all that the first table has, so that positions keep their meaning.
	Columns []Column `json:"columns"`

	// Responses holds the indices of those columns, in their order in Sums.
	Responses []int `json:"responses"`

	// Guessed says that the response is the last column, and was not asked for. It is not stored.
	Guessed bool `json:"-"`

	// Chosen says that the predictors were listed, so that a piece may have more columns.
	Chosen bool `json:"chosen,omitempty"`

	Rows       int `json:"rows"`       // all that were read
	Incomplete int `json:"incomplete"` // those left out for a missing number
	Weightless int `json:"weightless"` // those of the others that have the weight 0

	// Notes are the first few warnings about how the tables were read.
	Notes     []Note `json:"notes,omitempty"`
	MoreNotes int    `json:"more_notes,omitempty"`

	// Sums holds the rows that are used. It has the predictors in the order of
	// Columns, each with [Column.Width] columns.
	Sums *linsys.Accumulator `json:"-"`
}

// Note is a stored warning.
type Note struct {
	Code    gcv.WarningCode `json:"code"`
	Message string          `json:"message"`
}

// mostNotes keeps a summary's size from growing with the number of its pieces.
const mostNotes = 12

// Role is the part that a column plays in the fit.
type Role string

// The roles.
const (
	Predictor Role = "predictor"
	Response  Role = "response"
	Weights   Role = "weights"
	Unused    Role = "unused"
)

// Kind is what a column holds. It is a [table.Kind] under the name by which it is stored.
type Kind string

// The kinds.
const (
	Numbers     Kind = "numbers"
	Text        Kind = "text" // or no values so far
	Categorical Kind = "categorical"
	Dates       Kind = "dates"
	Labels      Kind = "labels"
	Nested      Kind = "nested"
)

var tableKinds = map[Kind]table.Kind{
	Numbers:     table.Number,
	Text:        table.Levels,
	Categorical: table.Exact,
	Dates:       table.Date,
	Labels:      table.Label,
	Nested:      table.Unreadable,
}

// Column is a column of the table.
type Column struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
	Kind Kind   `json:"kind,omitempty"` // "" if it is unused

	// Unit is the sign or word that its numbers were read without.
	Unit string `json:"unit,omitempty"`

	// Missing counts the rows that lack its number.
	Missing int `json:"missing,omitempty"`

	// Levels has "" for the missing level. Spellings counts the rows of each way of
	// writing one of them.
	Levels    []string       `json:"levels,omitempty"`
	Spellings map[string]int `json:"spellings,omitempty"`
}

// Take records what a column was found to hold, in a field that was wanted as a piece.
func (c *Column) Take(field table.Field) {
	c.Kind = Numbers // a response or weights may also be empty
	for kind, tableKind := range tableKinds {
		if tableKind == field.Kind {
			c.Kind = kind
		}
	}
	c.Unit = field.Unit
	c.Levels = field.Levels
	c.Spellings = field.Spellings
}

// Field returns what the column holds in a whole table of so many rows.
func (c *Column) Field(rows int) table.Field {
	field := table.Field{Kind: tableKinds[c.Kind]}
	if c.Kind == Text {
		field.Kind = table.KindOfText(c.Levels, rows)
	}
	if field.Kind == table.Levels || field.Kind == table.Exact {
		field.Levels = c.Levels
		_, field.Merged = field.Kind.GroupSpellings(c.Spellings)
	}
	return field
}

// LevelCounts returns the number of rows of each level.
func (c *Column) LevelCounts() []int {
	index := c.levelIndex()
	counts := make([]int, len(c.Levels))
	for spelling, count := range c.Spellings {
		if k, ok := index[c.key(spelling)]; ok {
			counts[k] += count
		}
	}
	return counts
}

func (c *Column) key(level string) string { return tableKinds[c.Kind].Key(level) }

// levelIndex returns the place of each level, by its key.
func (c *Column) levelIndex() map[string]int {
	index := make(map[string]int, len(c.Levels))
	for k, level := range c.Levels {
		index[c.key(level)] = k
	}
	return index
}

// Width returns the number of columns that c has in the sums.
func (c *Column) Width() int {
	switch {
	case c.Role != Predictor:
		return 0
	case c.Kind == Numbers:
		return 1
	}
	return len(c.Levels)
}

// Width returns the number of columns of predictors in the sums.
func (s *Summary) Width() int {
	width := 0
	for j := range s.Columns {
		width += s.Columns[j].Width()
	}
	return width
}

// starts returns where each column begins in the sums.
func (s *Summary) starts() []int {
	starts := make([]int, len(s.Columns))
	next := 0
	for j := range s.Columns {
		starts[j] = next
		next += s.Columns[j].Width()
	}
	return starts
}

// Blank returns a summary of no rows that has the columns, roles and solver of s.
// What is merged into it takes its order.
func (s *Summary) Blank() *Summary {
	blank := &Summary{
		Name:      s.Name,
		Responses: slices.Clone(s.Responses),
		Guessed:   s.Guessed,
		Chosen:    s.Chosen,
		Sums:      s.noSums(),
	}
	for _, c := range s.Columns {
		blank.Columns = append(blank.Columns, NewColumn(c.Name, c.Role, c.Kind == Categorical))
	}
	return blank
}

// NewColumn returns a column of which no row has been read.
func NewColumn(name string, role Role, categorical bool) Column {
	c := Column{Name: name, Role: role}
	switch {
	case role == Unused:
	case role != Predictor:
		c.Kind = Numbers
	case categorical:
		c.Kind = Categorical
	default:
		c.Kind = Text
	}
	return c
}

func (s *Summary) noSums() *linsys.Accumulator {
	return &linsys.Accumulator{Solver: s.Sums.Solver, Responses: len(s.Responses)}
}

// AddNote keeps a warning, unless it has been kept already or there are too many.
func (s *Summary) AddNote(note Note) {
	switch {
	case slices.Contains(s.Notes, note):
	case len(s.Notes) < mostNotes:
		s.Notes = append(s.Notes, note)
	default:
		s.MoreNotes++
	}
}

// Settled returns the sums of a whole table: without the text that has proved to be
// labels or empty, and with the responses that are listed by their places in Responses.
func (s *Summary) Settled(responses []int) (*linsys.Accumulator, error) {
	var kept []int
	for j, start := range s.starts() {
		c := &s.Columns[j]
		if c.Kind == Text && table.KindOfText(c.Levels, s.Rows) != table.Levels {
			continue
		}
		for k := range c.Width() {
			kept = append(kept, start+k)
		}
	}
	return s.rearranged(kept, responses)
}
