package table

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// Type is how a columnar format stores the values of a column.
type Type int

// The types of column.
const (
	Numbers Type = iota
	Days         // points in time, as days since 1970
	Texts
	Nested // lists, maps or anything else that is not one value for a row
)

// Stored is a column of a columnar format.
type Stored struct {
	Name  string
	Type  Type
	Index bool // it labels the rows, as the index of a data frame does
}

// Vector is consecutive values of a column.
type Vector struct {
	Numbers []float64 // of Numbers and Days; NaN is missing
	Texts   [][]byte  // of Texts; an empty one is missing
}

// Columnar is a table whose columns have names and types of their own. A number
// that is wanted as one is taken as it is. Every other value meets the rules as
// the text that an export would write for it.
type Columnar struct {
	Description string
	Columns     []Stored
	Rows        int
	// Matrix says that the columns are Numbers without names, and that every row
	// is data. They are then not looked at before they are scanned.
	Matrix bool
	// Part says that the table is only to be surveyed or scanned, for a Selection
	// that has seen the heads of other parts. Its own is then not read, and every
	// row is data.
	Part bool
	// Read visits the given columns, none of them Nested, a few thousand rows at
	// a time. It returns the error of a visit as it is. The vectors need to last
	// only during their visit.
	Read func(ctx context.Context, columns []int, visit func(rows int, vectors []Vector) error) error
}

// OpenColumnar makes a table of the columns in f. Its lines are its rows, counted
// from 1. With ErrNoRows it still returns the table, for its columns.
func OpenColumnar(ctx context.Context, f *source.File, c Columnar, o Options) (*Table, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if len(c.Columns) > delimited.MaxColumns {
		return nil, f.Errorf(0, "has more than %d columns, which is the limit", delimited.MaxColumns)
	}
	t := &Table{
		file:        f,
		format:      &c,
		description: c.Description,
		hasHeader:   !c.Matrix,
		notation:    cell.NewNotation('.'),
		missing:     cell.ParseMarks(o.Missing),
		onlyNumbers: c.Matrix,
		estimate:    c.Rows,
	}
	var header cell.Row
	for _, stored := range c.Columns {
		header.Cells = append(header.Cells, []byte(stored.Name))
		t.classes = append(t.classes, stored.Type.class())
	}
	t.setColumns(nameColumns(header, len(c.Columns)))
	for j, stored := range c.Columns {
		t.columns[j].Ignored = stored.Index
		t.columns[j].Nested = stored.Type == Nested
	}
	if !c.Matrix {
		t.ignoreIndex()
	}
	if c.Rows == 0 {
		return t, f.Errorf(0, "%w", ErrNoRows)
	}
	if c.Matrix || c.Part {
		return t, nil
	}

	var err error
	t.head, err = c.readHead(ctx)
	if err != nil {
		return nil, err
	}
	t.whole = len(t.head) == c.Rows
	return t, nil
}

func (t Type) class() cell.Class {
	switch t {
	case Numbers:
		return cell.Number
	case Days:
		return cell.Date
	case Texts:
		return cell.Text
	}
	return cell.Missing
}

// flatColumns returns those of the columns that are wanted and not nested.
func (c *Columnar) flatColumns(wanted func(column int) bool) []int {
	var columns []int
	for j, stored := range c.Columns {
		if stored.Type != Nested && wanted(j) {
			columns = append(columns, j)
		}
	}
	return columns
}

var errHeadIsRead = errors.New("the head is read")

func (c *Columnar) readHead(ctx context.Context) ([]cell.Row, error) {
	const leastRows = 8
	wanted := min(max(headCells/max(len(c.Columns), 1), leastRows), delimited.SampleRows)
	columns := c.flatColumns(func(int) bool { return true })
	var head []cell.Row
	err := c.Read(ctx, columns, func(rows int, vectors []Vector) error {
		for i := range min(rows, wanted-len(head)) {
			row := c.row(columns, vectors, i)
			row.Line = len(head) + 1
			head = append(head, row)
		}
		if len(head) == wanted {
			return errHeadIsRead
		}
		return nil
	})
	if errors.Is(err, errHeadIsRead) {
		return head, nil
	}
	return head, err
}

// isMatrix reports whether the table has no head to judge by, as a matrix has not.
func (t *Table) isMatrix() bool { return len(t.head) == 0 }

// row writes row i of the vectors out. The cells of other columns are blank.
func (c *Columnar) row(columns []int, vectors []Vector, i int) cell.Row {
	row := cell.Row{Cells: make([][]byte, len(c.Columns))}
	for k, j := range columns {
		if k > 0 {
			row.Text = append(row.Text, ',')
		}
		start := len(row.Text)
		row.Text = c.Columns[j].Type.appendText(row.Text, vectors[k], i)
		row.Cells[j] = slices.Clip(row.Text[start:])
	}
	return row
}

// appendText appends value i of a vector of this type.
func (t Type) appendText(text []byte, v Vector, i int) []byte {
	if t == Texts {
		return append(text, v.Texts[i]...)
	}
	value := v.Numbers[i]
	switch {
	case math.IsNaN(value):
		return text
	case t == Days:
		return appendDate(text, value)
	}
	return appendNumber(text, value)
}

// appendNumber writes the fewest digits that read back exactly.
func appendNumber(text []byte, value float64) []byte {
	size := math.Abs(value)
	if value == 0 || 1e-4 <= size && size < 1e16 { // where pandas writes no exponent
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, value, 'e', -1, 64)
}

// appendDate rounds to microseconds, which is as fine as days since 1970 resolve.
func appendDate(text []byte, days float64) []byte {
	const microsecondsPerDay = 24 * 60 * 60 * 1e6
	layout := "2006-01-02 15:04:05.999999"
	if days == math.Trunc(days) {
		layout = time.DateOnly
	}
	return time.UnixMicro(int64(math.Round(days*microsecondsPerDay))).UTC().AppendFormat(text, layout)
}

const (
	batchValues    = 1 << 15 // keeps a batch in a core's own cache
	leastBatchRows = 64      // makes up for the rows of each batch that are written out
)

// spareBatches spares each of many parts the cost of fresh memory.
var spareBatches = sync.Pool{New: func() any { return new(batch) }}

func (c *Columnar) read(ctx context.Context, p *pass) error {
	columns := c.flatColumns(func(j int) bool {
		// A stored number or date is never a label.
		return len(p.fieldsOf[j]) > 0 || p.hasLabels[j] && c.Columns[j].Type == Texts
	})
	spare := spareBatches.Get().(*batch)
	defer spareBatches.Put(spare)
	builder := columnarBuilder{Columnar: c, columns: columns, uses: p.uses, converter: p.newConverter(), batch: spare}
	for i, r := range p.rules {
		if r.Kind == Unreadable {
			builder.nested = append(builder.nested, i)
		}
	}
	batchRows := max(batchValues/max(len(p.rules), 1), leastBatchRows)
	return c.Read(ctx, columns, func(rows int, vectors []Vector) error {
		for from := 0; from < rows && ctx.Err() == nil; from += batchRows {
			builder.build(vectors, from, min(from+batchRows, rows))
			err := p.accept(builder.batch, func(i int) func() cell.Row {
				if p.table.isMatrix() {
					return func() cell.Row { return cell.Row{} }
				}
				kept := c.keepRow(columns, vectors, from+i)
				return func() cell.Row { return c.row(columns, kept, 0) }
			})
			if err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// keepRow copies row i of the vectors, which is much cheaper than writing it out.
func (c *Columnar) keepRow(columns []int, vectors []Vector, i int) []Vector {
	kept := make([]Vector, len(vectors))
	numbers := make([]float64, len(vectors))
	for k, v := range vectors {
		if c.Columns[columns[k]].Type == Texts {
			kept[k].Texts = [][]byte{slices.Clone(v.Texts[i])}
		} else {
			numbers[k] = v.Numbers[i]
			kept[k].Numbers = numbers[k:]
		}
	}
	return kept
}

// columnarBuilder turns vectors into batches.
type columnarBuilder struct {
	*Columnar
	columns   []int // of the vectors
	nested    []int // the fields that have no vector
	uses      []delimited.Use
	converter *converter
	batch     *batch
	direct    []directVector
	asText    []int  // the other vectors
	texts     []byte // of the cells of the batch that are converted from text
	line      int    // of the latest row
}

// build makes the batch of the rows from up to end.
func (b *columnarBuilder) build(vectors []Vector, from, end int) {
	b.batch.reset(len(b.converter.rules))
	b.texts = b.texts[:0]
	b.sortVectors(vectors, from, end)
	for i := from; i < end; i++ {
		b.line++
		values := b.batch.addRow(b.line)
		for _, k := range b.asText {
			j := b.columns[k]
			start := len(b.texts)
			b.texts = b.Columns[j].Type.appendText(b.texts, vectors[k], i)
			b.converter.convert(b.batch, j, b.texts[start:], b.line)
		}
		for _, field := range b.nested {
			values[field] = math.NaN()
		}
	}
	b.placeDirect()
	b.converter.finish(b.batch)
}

// placeDirect copies the direct vectors into the batch. It takes four rows at a time,
// since turning to a vector costs more than copying a number. Rows of one stated length
// need only one check of bounds.
func (b *columnarBuilder) placeDirect() {
	rows := len(b.batch.lines)
	i := 0
	for ; i+4 <= rows; i += 4 {
		row0 := b.batch.rows(i, i+1)
		row1 := b.batch.rows(i+1, i+2)[:len(row0)]
		row2 := b.batch.rows(i+2, i+3)[:len(row0)]
		row3 := b.batch.rows(i+3, i+4)[:len(row0)]
		for _, v := range b.direct {
			four := (*[4]float64)(v.numbers[i : i+4])
			row0[v.field] = four[0]
			row1[v.field] = four[1]
			row2[v.field] = four[2]
			row3[v.field] = four[3]
		}
	}
	for ; i < rows; i++ {
		row := b.batch.rows(i, i+1)
		for _, v := range b.direct {
			row[v.field] = v.numbers[i]
		}
	}
}

// directVector is numbers that a field takes as they are.
type directVector struct {
	field   int
	numbers []float64
}

// sortVectors sets b.direct and b.asText for the rows from up to end. An infinity
// goes the way of text, to be refused there.
func (b *columnarBuilder) sortVectors(vectors []Vector, from, end int) {
	b.direct = b.direct[:0]
	b.asText = b.asText[:0]
	for k, j := range b.columns {
		numbers := vectors[k].Numbers
		if b.uses[j] >= 0 && b.Columns[j].Type == Numbers && !hasInfinity(numbers[from:end]) {
			b.direct = append(b.direct, directVector{int(b.uses[j]), numbers[from:end]})
		} else {
			b.asText = append(b.asText, k)
		}
	}
}

func hasInfinity(numbers []float64) bool {
	// One fast sum of squares clears most vectors.
	if finite.Is(kernel.Dot(numbers, numbers)) {
		return false
	}
	return slices.ContainsFunc(numbers, func(v float64) bool { return math.IsInf(v, 0) })
}
