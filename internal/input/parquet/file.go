package parquet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Is reports whether f begins as a Parquet file does, and not as a table whose
// first column is named PAR1.
func Is(f *source.File) bool {
	const pageHeader = "\x15" // in Thrift's notation, how one begins
	hasMagic := f.HasPrefix("PAR1") || f.HasPrefix("PARE")
	return hasMagic && f.IsBinary() || f.HasPrefix("PAR1"+pageHeader) || f.HasPrefix("PAR1\x00")
}

// file is an open Parquet file.
type file struct {
	source  *source.File
	stored  *io.SectionReader
	limit   int64
	parquet *parquet.File
	columns []column
	rows    int64

	firstPages map[int]suspended // by leaf, until a pass takes them
}

// column is a field at the top of the schema.
type column struct {
	meaning
	leaf    int  // its index among a row group's column chunks, unless it is nested
	defined byte // the definition level of a value that is not null
}

// Open returns the table in f. It needs no more than limit bytes of memory for
// pages, or of unpacking.
func Open(ctx context.Context, f *source.File, limit int64) (table.Columnar, error) {
	if f.HasPrefix("PARE") {
		return table.Columnar{}, f.Errorf(0, "is an encrypted Parquet file; save it without encryption")
	}
	stored, err := f.RandomAccess(ctx, limit)
	if err != nil {
		return table.Columnar{}, err
	}
	p := &file{source: f, stored: stored, limit: limit, firstPages: map[int]suspended{}}
	var columns []table.Stored
	err = p.guard(func() error {
		if err := p.readFooter(); err != nil {
			return err
		}
		columns = p.listColumns()
		return nil
	})
	if err != nil {
		return table.Columnar{}, err
	}
	if len(columns) == 0 {
		return table.Columnar{}, f.Errorf(0, "is empty: it has no columns")
	}
	return table.Columnar{Description: describe(columns), Columns: columns, Rows: int(p.rows), Read: p.read}, nil
}

func describe(columns []table.Stored) string {
	var index []string
	for _, c := range columns {
		if c.Index {
			index = append(index, source.Quote(c.Name))
		}
	}
	if len(index) == 0 {
		return "Parquet"
	}
	return "Parquet, with the index " + strings.Join(index, " and ") + " as row labels"
}

// guard runs code that calls the library, and takes its errors and its panics
// for damage to the file.
func (f *file) guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = f.source.Damaged("Parquet", err)
		}
	}()
	return call()
}

func (f *file) readFooter() error {
	const magicSize = 4
	var magic [magicSize]byte
	_, err := f.stored.ReadAt(magic[:], f.stored.Size()-magicSize)
	if err != nil || string(magic[:]) != "PAR1" {
		return errors.New("it has no footer")
	}
	f.parquet, err = parquet.OpenFile(f.stored, f.stored.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	for _, group := range f.parquet.Metadata().RowGroups {
		if group.NumRows < 0 || group.NumRows > math.MaxInt-f.rows {
			return fmt.Errorf("a row group claims %d rows", group.NumRows)
		}
		f.rows += group.NumRows
	}
	// Some writers leave the total at 0.
	if f.parquet.NumRows() != 0 && f.parquet.NumRows() != f.rows {
		return fmt.Errorf("it claims %d rows, and its row groups %d", f.parquet.NumRows(), f.rows)
	}
	return nil
}

// listColumns sets f.columns, and returns them as a table sees them.
func (f *file) listColumns() []table.Stored {
	var leaves []format.SchemaElement
	for _, element := range f.parquet.Metadata().Schema {
		if element.Type.Valid {
			leaves = append(leaves, element)
		}
	}
	metadata, _ := f.parquet.Lookup("pandas")
	isIndex := pandasIndex(metadata)

	var stored []table.Stored
	for _, field := range f.parquet.Root().Columns() {
		c := column{meaning: meaning{storedType: table.Nested}}
		if field.Leaf() && !field.Repeated() {
			c.leaf = field.Index()
			c.defined = byte(field.MaxDefinitionLevel())
			c.meaning = meaningOf(field.Type(), leaves[c.leaf])
			if f.holdsLongIntegers(c, field.Type().Kind()) {
				c.meaning = longIntegers
			}
		}
		f.columns = append(f.columns, c)
		stored = append(stored, table.Stored{Name: field.Name(), Type: c.storedType, Index: isIndex(field.Name())})
	}
	return stored
}

// holdsLongIntegers reports whether a column's statistics show whole numbers that
// a float64 would round. They are most likely keys, which must stay apart as levels.
func (f *file) holdsLongIntegers(c column, kind parquet.Kind) bool {
	const exact = 1 << 53
	if kind != parquet.Int64 || !c.plain {
		return false
	}
	for _, group := range f.parquet.RowGroups() {
		chunk := group.ColumnChunks()[c.leaf].(*parquet.FileColumnChunk)
		least, most, known := chunk.Bounds()
		if known && (least.Int64() < -exact || most.Int64() > exact) {
			return true
		}
	}
	return false
}
