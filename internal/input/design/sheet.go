package design

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/mtx"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/memory"
)

// sheet is a file as columns. It is a table or else a matrix.
type sheet struct {
	file    *source.File
	table   *table.Table
	matrix  *mtx.Matrix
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
	if !mtx.Is(file) {
		if s.table, err = table.Open(ctx, file, spec.Reading); err != nil {
			return nil, err
		}
		s.columns = s.table.Columns()
		return s, nil
	}
	if s.matrix, err = readMatrix(ctx, file, s.limit); err != nil {
		return nil, err
	}
	s.columns = make([]table.Column, s.matrix.Cols)
	for j := range s.columns {
		s.columns[j].Name = "x" + strconv.Itoa(j+1)
	}
	return s, nil
}

// afford refuses to hold more of a file than the limit allows.
func afford(file *source.File, bytes float64, limit int64) error {
	if bytes <= float64(limit) {
		return nil
	}
	return file.Errorf(0, "needs %s of memory, over the limit of %s; raise --max-memory", memory.Format(bytes), memory.Format(float64(limit)))
}

// rows is an estimate until a table has been read.
func (s *sheet) rows() int {
	if s.table != nil {
		return s.table.EstimatedRows()
	}
	return s.matrix.Rows
}

// find resolves a COL.
func (s *sheet) find(col string) (int, error) {
	if s.table != nil {
		return s.table.Find(col)
	}
	found, err := s.findAll(col)
	if err != nil {
		return 0, err
	}
	if len(found) > 1 {
		return 0, s.file.Errorf(0, "%s is several columns; give one", source.Quote(col))
	}
	return found[0], nil
}

// findAll resolves COLS, of which "" is none.
func (s *sheet) findAll(cols string) ([]int, error) {
	if cols == "" {
		return nil, nil
	}
	if s.table != nil {
		return s.table.FindAll(cols)
	}
	found, err := table.FindAll(s.columns, cols)
	if err != nil {
		return nil, s.file.Errorf(0, "%w", err)
	}
	return found, nil
}

// findName is find by name only.
func (s *sheet) findName(name string) (int, bool) {
	if s.table != nil {
		return s.table.FindName(name)
	}
	position := positionIn(name)
	return position - 1, position > 0 && position <= len(s.columns)
}

// positionIn returns the position that a name such as x3 is made from, or 0.
func positionIn(name string) int {
	digits, ok := strings.CutPrefix(name, "x")
	if position, err := strconv.Atoi(digits); ok && err == nil {
		return max(position, 0)
	}
	return 0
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
func (s *sheet) resolve(ctx context.Context) (err error) {
	if s.table != nil {
		if s.view, err = s.table.Select(ctx, s.fields); err == nil {
			s.fields = s.view.Fields
		}
		return err
	}
	width := len(s.fields)
	if err := afford(s.file, 8*float64(s.matrix.Rows)*float64(width), s.limit); err != nil {
		return err
	}
	fieldOf := slices.Repeat([]int{-1}, s.matrix.Cols)
	for k, field := range s.fields {
		s.fields[k].Kind, fieldOf[field.Column] = table.Number, k
	}
	s.values = make([]float64, s.matrix.Rows*width)
	for e, v := range s.matrix.Values {
		if k := fieldOf[s.matrix.J[e]]; k >= 0 {
			s.values[s.matrix.I[e]*width+k] += v
		}
	}
	return nil
}

// scan visits the wanted columns. The blocks of a matrix have no lines, and
// must not be changed.
func (s *sheet) scan(ctx context.Context, visit func(table.Block) error) (table.Summary, error) {
	if s.table != nil {
		return s.view.Scan(ctx, visit)
	}
	return table.Summary{Rows: s.matrix.Rows}, visit(table.Block{Rows: s.matrix.Rows, Values: s.values})
}

// variable is a wanted column of a sheet.
type variable struct {
	sheet *sheet
	index int // among the sheet's fields
	start int // a predictor's first column in a batch

	// The last pass's counts of missing numbers and of each level.
	missing int
	counts  []int
}

func (v *variable) field() *table.Field { return &v.sheet.fields[v.index] }

func (v *variable) name() string { return v.sheet.columns[v.field().Column].Name }

func (v *variable) quoted() string { return source.Quote(v.name()) }

func (v *variable) hasLevels() bool {
	return v.field().Kind == table.Levels || v.field().Kind == table.Exact
}

// width is the number of columns that a predictor expands to.
func (v *variable) width() int { return max(1, len(v.field().Levels)) }

// at returns the value in row i of the sheet's block.
func (v *variable) at(i int) float64 {
	return v.sheet.block.Values[i*len(v.sheet.fields)+v.index]
}
