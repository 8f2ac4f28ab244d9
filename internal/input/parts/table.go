package parts

import (
	"context"
	"fmt"
	"math"
	"os"
	"sync/atomic"

	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/numeric/pages"
)

// Table is several files as one table. It holds no file open between its calls.
type Table struct {
	name    string // the folder or the pattern
	paths   []string
	options format.Options
	first   *part        // closed, but kept, since guessing its shape takes as long as reading some MB
	model   *table.Table // the first part that has rows

	want      []table.Field
	closed    bool // a part may have no column that the first lacks
	selection *table.Selection

	estimate int          // of the rows
	done     atomic.Int64 // parts of the current pass
}

// Open opens the parts that [List] gave for name, as far as the first with rows.
func Open(ctx context.Context, name string, paths []string, o format.Options) (*Table, error) {
	pages.Prepare(min(int64(readers())*bytesPerReader, o.Limit))
	t := &Table{name: name, paths: paths, options: o}
	for i := range paths {
		p, err := t.head(ctx, i)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			t.first = p
		}
		if !p.empty {
			t.model = p.table
			t.estimate = t.extrapolate(p.table.EstimatedRows(), p.file.Size())
			return t, nil
		}
	}
	return nil, source.Errorf(name, "%w in any of its parts", table.ErrNoRows)
}

// extrapolate guesses the rows of all the parts from those of one of the given size.
func (t *Table) extrapolate(rows int, size int64) int {
	var total float64
	for _, name := range t.paths {
		path, _ := source.SplitPart(name)
		info, err := os.Stat(path)
		if err == nil { // reading the part will report the error
			total += float64(info.Size())
		}
	}
	return int(min(float64(rows)*max(total/float64(size), 1), math.MaxInt/2))
}

// First returns the first part, for its columns and their names. Its rows are read
// through Scan like the others'.
func (t *Table) First() *table.Table { return t.first.table }

// Format returns that of the first part.
func (t *Table) Format() *format.Format { return t.first.format }

// Name returns the folder or the pattern.
func (t *Table) Name() string { return t.name }

// Progress returns the share of the current pass that has been read. It may be
// called from any goroutine.
func (t *Table) Progress() float64 { return float64(t.done.Load()) / float64(len(t.paths)) }

// EstimatedRows is exact after a pass, and until then judged from the files' sizes.
func (t *Table) EstimatedRows() int { return t.estimate }

// Describe says in a phrase how the parts are read.
func (t *Table) Describe() string {
	return fmt.Sprintf("%s; the first is %s", source.Plural(len(t.paths), "part"), t.model.Describe())
}

// Select resolves the wanted fields, whose columns are the first part's. If
// closed is set, they stand for all that there is but what was left out by name,
// and so a column that only later parts have is an error.
func (t *Table) Select(ctx context.Context, want []table.Field, closed bool) ([]table.Field, error) {
	t.want = want
	t.closed = closed
	t.selection = table.NewSelection(want)
	if err := t.glance(ctx); err != nil {
		return nil, err
	}
	if t.selection.InDoubt() {
		if err := t.survey(ctx); err != nil {
			return nil, err
		}
	}
	fields := t.selection.Settle()
	t.selection.View(t.model, nil) // so that Describe tells of signs and units
	return fields, nil
}

// glance shows the selection as many rows as it would see of one file.
func (t *Table) glance(ctx context.Context) error {
	for i := range t.paths {
		p, err := t.head(ctx, i)
		if err != nil {
			return err
		}
		if err := t.match(p); err != nil {
			return err
		}
		if p.empty {
			continue
		}
		more := t.selection.Glance(p.table, p.columns)
		if !more {
			break
		}
	}
	return nil
}

// head returns part i with its file closed, so that only its first rows can be seen.
func (t *Table) head(ctx context.Context, i int) (*part, error) {
	if i == 0 && t.first != nil {
		return new(*t.first), nil // a copy, since match adds to it
	}
	p, err := t.open(ctx, i, nil)
	if err != nil {
		return nil, err
	}
	p.close()
	return p, nil
}

func (t *Table) survey(ctx context.Context) error {
	survey := func(ctx context.Context, p *part, _ func(delivery) error) error {
		return t.selection.Survey(ctx, p.table, p.columns)
	}
	return t.pass(ctx, survey, nil)
}
