package table

import (
	"context"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Kind is what a column holds.
type Kind int

const (
	Auto   Kind = iota // only asked for: find out from the values
	Number             // numbers; any other text is an error
	Levels             // text, compared after NFKC and without letter case
	Exact              // levels exactly as they are spelled
	Date               // dates or times
	Label              // text with too many distinct values to be levels
	Empty              // no values at all
)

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
}

// View is a choice of columns, ready to be scanned.
type View struct {
	Fields []Field

	table *Table
	rules []rule // one for each field
}

// rule is how the cells of a field become numbers.
type rule struct {
	Field
	surveyed bool // the kind or the levels are still to be found
	unit     unit
	mostly   class // what the head of a Number column holds
	order    dateOrder
	index    map[string]int // of each level, by its key
}

// Select resolves the wanted fields. It reads the whole file once if the head
// leaves any of them in doubt; columns of numbers never do.
func (t *Table) Select(ctx context.Context, want []Field) (*View, error) {
	v := &View{table: t, rules: make([]rule, len(want)), Fields: make([]Field, len(want))}
	grouped := false
	for i, f := range want {
		if f.Column < 0 || f.Column >= len(t.columns) {
			return nil, t.file.Errorf(0, "there is no column %d", f.Column+1)
		}
		r := &v.rules[i]
		r.Field = Field{Column: f.Column, Kind: f.Kind, Levels: slices.Clone(f.Levels)}
		if f.Kind != Auto && f.Kind != Number {
			r.surveyed = f.Kind == Date || f.Levels == nil && (f.Kind == Levels || f.Kind == Exact)
			continue
		}
		head := t.tallyHead(f.Column)
		r.unit, r.mostly, grouped = head.usualUnit(), head.mostly(), grouped || head.grouped
		if f.Kind == Auto && head.allNumbers() && !head.numbersAreDates(t.columns[f.Column].Name) {
			r.Kind = Number
		}
		r.surveyed = r.Kind == Auto
	}
	if slices.ContainsFunc(v.rules, func(r rule) bool { return r.surveyed }) {
		if err := v.survey(ctx); err != nil {
			return nil, err
		}
	}
	for i := range v.rules {
		v.rules[i].indexLevels()
		v.Fields[i] = v.rules[i].Field
	}
	v.noteDress(grouped)
	return v, nil
}

// tallyHead tallies a column of the sample, short of a possible row of totals.
func (t *Table) tallyHead(column int) *tally {
	rows := t.rows
	if t.whole && len(rows) > 1 {
		rows = rows[:len(rows)-1]
	}
	head := new(tally)
	for _, r := range rows {
		head.add(clean(r.at(column)), t.notation)
	}
	return head
}

// survey tallies the fields in doubt over the whole file and settles them.
func (v *View) survey(ctx context.Context) error {
	p := v.newPass(true)
	summary, err := p.run(ctx, func(Block) error { return nil })
	if err != nil {
		return err
	}
	for i := range v.rules {
		if r := &v.rules[i]; r.surveyed {
			all := p.parsers[0].surveys[i]
			for _, other := range p.parsers[1:] {
				all.merge(other.surveys[i])
			}
			all.settle(r, v.table.columns[r.Column].Name, summary.Rows)
		}
	}
	return nil
}

// noteDress records for Describe what the numbers are read without.
func (v *View) noteDress(grouped bool) {
	const most = 4
	t := v.table
	note := func(text string) {
		if len(t.dress) < most && !slices.Contains(t.dress, text) {
			t.dress = append(t.dress, text)
		}
	}
	if grouped {
		note("thousands separators")
	}
	for _, r := range v.rules {
		if r.Kind == Number && r.unit.kind == percent {
			note("percentages as written (5% is 5)")
		} else if r.Kind == Number && r.unit.kind != noUnit {
			note(fmt.Sprintf("amounts in %s", source.Quote(r.unit.name)))
		}
	}
}
