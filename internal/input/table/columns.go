package table

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Column is a column of the file.
type Column struct {
	Name    string // trimmed and unique; "x" and the position if there is none
	Named   bool   // the header gave the name
	Ignored bool   // row labels, or a column with neither name nor values; a flag may still name it
	Nested  bool   // it has no one value for a row
}

// nameColumns names width columns from header, which may have no cells. A name
// that is taken gets _2, _3, …; the first use of each name in the header keeps it.
func nameColumns(header cell.Row, width int) []Column {
	columns := make([]Column, width)
	owner := make(map[string]int, width)
	for j := range columns {
		lines := strings.FieldsFunc(string(cell.Clean(header.At(j))), unicode.IsControl)
		name := strings.TrimSpace(strings.Join(lines, " "))
		columns[j] = Column{Name: cmp.Or(name, "x"+strconv.Itoa(j+1)), Named: name != ""}
		if _, taken := owner[name]; !taken {
			owner[name] = j
		}
	}
	belongsToAnother := func(name string, j int) bool {
		k, taken := owner[name]
		return taken && k != j
	}
	repeats := map[string]int{}
	for j := range columns {
		base := columns[j].Name
		for belongsToAnother(columns[j].Name, j) {
			repeats[base]++
			columns[j].Name = base + "_" + strconv.Itoa(repeats[base]+1)
		}
		owner[columns[j].Name] = j
	}
	return columns
}

// ignoreIndex ignores the columns that the header shows to be a data frame's index:
// the first ones, if they have no names, and those that were given a name for lack
// of one when the frame was read and saved again.
func (t *Table) ignoreIndex() {
	isData := func(c Column) bool { return c.Named && !standInName.MatchString(c.Name) }
	first := slices.IndexFunc(t.columns, isData)
	if first < 0 {
		return
	}
	for j := range t.columns {
		c := &t.columns[j]
		if j < first || c.Named && formerIndexName.MatchString(c.Name) {
			c.Ignored = true
			t.hasIndex = true
		}
	}
}

var (
	// standInName matches what pandas, Arrow and readr call a column without a name.
	standInName = regexp.MustCompile(`^(Unnamed: \d+([._]\w+)*|__index_level_\d+__|\.\.\.\d+)$`)
	// formerIndexName matches such a name for the first column, wherever it has got to.
	formerIndexName = regexp.MustCompile(`^(Unnamed: 0([._]\w+)*|__index_level_\d+__|\.\.\.1)$`)
)

// ignoreEmptyColumns ignores the columns that have neither a name nor a value in
// the head. Those at the end are only trailing separators, which a row may lack.
// It returns the others, which may yet have values past the head.
func (t *Table) ignoreEmptyColumns() (unsure []Field) {
	if len(t.columns) == 1 {
		return nil
	}
	for j := range t.columns {
		c := &t.columns[j]
		hasValue := func(row cell.Row) bool { return len(row.At(j)) > 0 }
		if !c.Named && !c.Ignored && !slices.ContainsFunc(t.head, hasValue) {
			c.Ignored = true
			unsure = append(unsure, Field{Column: j})
		}
	}
	for t.required > 1 && t.columns[t.required-1].Ignored && !t.columns[t.required-1].Named {
		t.required--
	}
	return slices.DeleteFunc(unsure, func(f Field) bool { return t.whole || f.Column >= t.required })
}

// restoreFilledColumns reads the unsure columns, and heeds those with values again.
func (t *Table) restoreFilledColumns(ctx context.Context, unsure []Field) error {
	view, err := t.Select(ctx, unsure)
	if err != nil {
		return err
	}
	for _, f := range view.Fields {
		t.columns[f.Column].Ignored = f.Kind == Empty
	}
	return nil
}

// columnInMessage returns a column's name, or its position if it has none.
func columnInMessage(columns []Column, j int) string {
	if columns[j].Named {
		return source.Quote(columns[j].Name)
	}
	return strconv.Itoa(j + 1)
}
