package parts

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// part is one file while it is open.
type part struct {
	file    *source.File
	format  *format.Format
	table   *table.Table
	empty   bool  // it has a header alone
	columns []int // its column for each wanted field
}

func (t *Table) open(ctx context.Context, i int, model *table.Table) (*part, error) {
	file, err := source.Open(ctx, t.paths[i], nil)
	if err != nil {
		return nil, err
	}
	options := t.options
	options.Model = model
	content, err := format.Read(ctx, file, options)
	p := &part{file: file, format: content.Format, table: content.Table}
	switch {
	case errors.Is(err, table.ErrNoRows) && p.table != nil:
		p.empty = true
	case err != nil:
		p.close()
		return nil, err
	case content.Matrix != nil:
		p.close()
		return nil, file.Errorf(0, "is a matrix (%s), and only tables and dense arrays can be parts; name the file itself", content.Format.Name)
	}
	return p, nil
}

func (p *part) close() {
	_ = p.file.Close() // it was only read
}

// withPart opens part i, matches its columns and, if it has rows, calls use.
func (t *Table) withPart(ctx context.Context, i int, model *table.Table, use func(*part) error) error {
	p, err := t.open(ctx, i, model)
	if err != nil {
		return err
	}
	defer p.close()
	if err := t.match(p); err != nil || p.empty {
		return err
	}
	return use(p)
}

// match sets p.columns.
func (t *Table) match(p *part) error {
	first := t.First().Columns()
	own := p.table.Columns()
	if slices.Equal(first, own) {
		for _, field := range t.want {
			p.columns = append(p.columns, field.Column)
		}
		return nil
	}
	if !t.First().HasHeader() && usedWidth(own) != usedWidth(first) {
		return p.file.Errorf(0, "has %s, but %q has %d, and they have no names to be matched by; give all the parts the same columns",
			source.Plural(usedWidth(own), "column"), t.paths[0], usedWidth(first))
	}
	taken := make([]bool, len(own))
	for _, field := range t.want {
		wanted := first[field.Column]
		j, found := p.table.FindName(wanted.Name)
		if !found || taken[j] || own[j].Named != wanted.Named {
			return t.lacks(p, wanted.Name)
		}
		if own[j].Nested && !wanted.Nested {
			return p.file.Errorf(0, "column %s is nested, unlike in %q; flatten it, or leave it out with --drop",
				source.Quote(wanted.Name), t.paths[0])
		}
		taken[j] = true
		p.columns = append(p.columns, j)
	}
	if !t.closed {
		return nil
	}
	for _, c := range own {
		_, inFirst := t.First().FindName(c.Name)
		if !inFirst && !c.Ignored {
			return source.Errorf(t.paths[0], "there is no column %s, which %q has; "+
				"give all the parts the same columns, or choose those to use with --columns", source.Quote(c.Name), p.file.Name())
		}
	}
	return nil
}

// usedWidth counts the columns up to the last that is not ignored.
func usedWidth(columns []table.Column) int {
	n := len(columns)
	for n > 0 && columns[n-1].Ignored {
		n--
	}
	return n
}

func (t *Table) lacks(p *part, name string) error {
	remedy := "add it, leave it out with --drop, or move the file away if it is no part"
	if t.First().HasHeader() && !p.table.HasHeader() {
		remedy = "give every part a header"
	}
	return p.file.Errorf(0, "there is no column %s, which %q has; %s", source.Quote(name), t.paths[0], remedy)
}
