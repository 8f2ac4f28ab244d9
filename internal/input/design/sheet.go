package design

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/memory"
)

// sheet is an input as columns. It is a table, a matrix in memory or a summary.
type sheet struct {
	name    string
	format  *format.Format
	table   *table.Table // where there are parts, the first
	parts   *parts.Table // nil unless the input is a folder or a pattern
	matrix  *coo.Matrix
	stored  *summary.Summary
	columns []table.Column
	limit   int64 // of memory

	fields []table.Field // as wanted, and after resolve as found
	whole  bool          // the fields are all the columns but those left out by name
	view   *table.View   // of a table's fields
	values []float64     // a matrix's fields, row after row

	block   table.Block   // the rows of this pass that are read and not yet used
	file    *source.File  // that the block is from
	summary table.Summary // of the last whole pass
}

func openSheet(ctx context.Context, files *Files, path string, spec *Spec) (*sheet, error) {
	paths, err := files.list(path)
	if err != nil {
		return nil, err
	}
	return openPaths(ctx, files, path, paths, spec)
}

// openPaths opens the files that name stands for. With [table.ErrNoRows], it still
// returns the sheet if there is a header.
func openPaths(ctx context.Context, files *Files, name string, paths []string, spec *Spec) (*sheet, error) {
	var err error
	s := &sheet{limit: memory.Limit(spec.MaxMemory)}
	options := format.Options{Reading: spec.readingOptions(), Limit: s.limit}
	if len(paths) == 1 {
		err = s.openFile(ctx, files, paths[0], options)
	} else {
		err = s.openParts(ctx, files, name, paths, options)
	}
	if err != nil && !s.isTable() {
		return nil, err
	}
	if s.isTable() {
		s.columns = s.table.Columns()
	} else {
		s.columns = numberedColumns(s.matrix.Cols)
	}
	return s, err
}

func (s *sheet) openFile(ctx context.Context, files *Files, path string, options format.Options) error {
	file, err := files.open(ctx, path)
	if err != nil {
		return err
	}
	content, err := format.Read(ctx, file, options)
	hasHeaderAlone := errors.Is(err, table.ErrNoRows) && content.Table != nil
	if err != nil && !hasHeaderAlone {
		return err
	}
	files.note(content.Format)
	s.name = file.Name()
	s.file = file
	s.format = content.Format
	s.table = content.Table
	s.matrix = content.Matrix
	if s.isTable() {
		return err
	}
	return affordMatrix(file, s.matrix, s.limit)
}

func (s *sheet) openParts(ctx context.Context, files *Files, name string, paths []string, options format.Options) error {
	all, err := parts.Open(ctx, name, paths, options)
	if err != nil {
		return err
	}
	files.watch(all)
	files.note(all.Format())
	s.name = name
	s.format = all.Format()
	s.table = all.First()
	s.parts = all
	return nil
}

// numberedColumns returns the columns x1, x2, … of a matrix.
func numberedColumns(n int) []table.Column {
	columns := make([]table.Column, n)
	for j := range columns {
		columns[j].Name = "x" + strconv.Itoa(j+1)
	}
	return columns
}

// isTable holds for a dense array too, which is streamed as a table is.
func (s *sheet) isTable() bool { return s.table != nil }

// errorf returns an error that begins with the name of the input.
func (s *sheet) errorf(format string, args ...any) error {
	return source.Errorf(s.name, format, args...)
}

// affordNumbers refuses to hold more of the sheet's numbers than the limit allows.
func (s *sheet) affordNumbers(count float64) error {
	const bytesPerNumber = 8
	return source.Afford(s.name, bytesPerNumber*count, s.limit)
}

// rows is an estimate until a table has been read.
func (s *sheet) rows() int {
	switch {
	case s.parts != nil:
		return s.parts.EstimatedRows()
	case s.isTable():
		return s.table.EstimatedRows()
	case s.stored != nil:
		return s.stored.Rows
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
	if s.parts != nil {
		fields, err := s.parts.Select(ctx, s.fields, s.whole)
		s.fields = fields
		return err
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
	switch {
	case s.parts != nil:
		return s.parts.Scan(ctx, func(file *source.File, b table.Block) error {
			s.file = file
			return visit(b)
		})
	case s.isTable():
		return s.view.Scan(ctx, visit)
	case s.stored != nil:
		return table.Summary{}, s.errorf("is a summary, which does not hold the rows")
	}
	err := visit(table.Block{Rows: s.matrix.Rows, Values: s.values})
	return table.Summary{Rows: s.matrix.Rows}, err
}
