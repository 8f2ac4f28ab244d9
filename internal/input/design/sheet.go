package design

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/mtx"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/memory"
)

// sheet is a file as columns. It is a table or else a matrix.
type sheet struct {
	file    *source.File
	table   *table.Table
	matrix  *coo.Matrix
	columns []table.Column
	limit   int64 // of memory

	fields []table.Field // as wanted, and after resolve as found
	view   *table.View   // of a table's fields
	values []float64     // a matrix's fields, row after row

	block   table.Block   // the rows of this pass that are read and not yet used
	summary table.Summary // of the last whole pass
}

func openSheet(ctx context.Context, files *Files, path string, spec *Spec) (*sheet, error) {
	file, err := files.open(ctx, path)
	if err != nil {
		return nil, err
	}
	s := &sheet{file: file, limit: memory.Limit(spec.MaxMemory)}
	if mtx.Is(file) {
		s.matrix, err = readMatrix(ctx, file, s.limit)
		if err != nil {
			return nil, err
		}
		s.columns = numberedColumns(s.matrix.Cols)
		return s, nil
	}
	s.table, err = table.Open(ctx, file, spec.Reading)
	if err != nil {
		return nil, err
	}
	s.columns = s.table.Columns()
	return s, nil
}

// numberedColumns returns the columns x1, x2, … of a matrix.
func numberedColumns(n int) []table.Column {
	columns := make([]table.Column, n)
	for j := range columns {
		columns[j].Name = "x" + strconv.Itoa(j+1)
	}
	return columns
}

func (s *sheet) isTable() bool { return s.table != nil }

// errorf returns an error that begins with the name of the file.
func (s *sheet) errorf(format string, args ...any) error {
	return s.file.Errorf(0, format, args...)
}

// affordNumbers refuses to hold more of the sheet's numbers than the limit allows.
func (s *sheet) affordNumbers(count float64) error {
	const bytesPerNumber = 8
	return afford(s.file, bytesPerNumber*count, s.limit)
}

// afford refuses to hold more of a file than the limit allows.
func afford(file *source.File, bytes float64, limit int64) error {
	if bytes <= float64(limit) {
		return nil
	}
	return file.Errorf(0, "needs %s of memory, over the limit of %s; raise --max-memory",
		memory.Format(bytes), memory.Format(float64(limit)))
}

// rows is an estimate until a table has been read.
func (s *sheet) rows() int {
	if s.isTable() {
		return s.table.EstimatedRows()
	}
	return s.matrix.Rows
}

// find resolves a COL.
func (s *sheet) find(col string) (int, error) {
	if s.isTable() {
		return s.table.Find(col)
	}
	found, err := s.findAll(col)
	if err != nil {
		return 0, err
	}
	if len(found) > 1 {
		return 0, s.errorf("%s is several columns; give one", source.Quote(col))
	}
	return found[0], nil
}

// findAll resolves COLS, of which "" is none.
func (s *sheet) findAll(cols string) ([]int, error) {
	if cols == "" {
		return nil, nil
	}
	if s.isTable() {
		return s.table.FindAll(cols)
	}
	found, err := table.FindAll(s.columns, cols)
	if err != nil {
		return nil, s.errorf("%w", err)
	}
	return found, nil
}

// findName is find by name only.
func (s *sheet) findName(name string) (int, bool) {
	if s.isTable() {
		return s.table.FindName(name)
	}
	digits, ok := strings.CutPrefix(name, "x")
	position, err := strconv.Atoi(digits)
	if !ok || err != nil || position < 1 || position > len(s.columns) {
		return 0, false
	}
	return position - 1, true
}

func (s *sheet) hasName(name string) bool {
	_, found := s.findName(name)
	return found
}

// last returns the last column that is not ignored.
func (s *sheet) last() int {
	j := len(s.columns) - 1
	for j > 0 && s.columns[j].Ignored {
		j--
	}
	return j
}

// want asks for a column to be read.
func (s *sheet) want(field table.Field) *variable {
	s.fields = append(s.fields, field)
	return &variable{sheet: s, index: len(s.fields) - 1}
}

// resolve finds out what the wanted columns hold.
func (s *sheet) resolve(ctx context.Context) error {
	if !s.isTable() {
		return s.extractFields()
	}
	view, err := s.table.Select(ctx, s.fields)
	if err != nil {
		return err
	}
	s.view = view
	s.fields = view.Fields
	return nil
}

// extractFields copies the wanted columns of a matrix to s.values.
func (s *sheet) extractFields() error {
	m := s.matrix
	width := len(s.fields)
	if err := s.affordNumbers(float64(m.Rows) * float64(width)); err != nil {
		return err
	}
	fieldOf := slices.Repeat([]int{unwanted}, m.Cols)
	for k, field := range s.fields {
		s.fields[k].Kind = table.Number
		fieldOf[field.Column] = k
	}
	s.values = make([]float64, m.Rows*width)
	for e, value := range m.Values {
		k := fieldOf[m.J[e]]
		if k != unwanted {
			s.values[m.I[e]*width+k] += value
		}
	}
	return nil
}

// scan visits the wanted columns. The blocks of a matrix have no lines, and
// must not be changed.
func (s *sheet) scan(ctx context.Context, visit func(table.Block) error) (table.Summary, error) {
	if s.isTable() {
		return s.view.Scan(ctx, visit)
	}
	err := visit(table.Block{Rows: s.matrix.Rows, Values: s.values})
	return table.Summary{Rows: s.matrix.Rows}, err
}
