package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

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

// column returns the index among the sheet's columns.
func (v *variable) column() int { return v.field().Column }

func (v *variable) kind() table.Kind { return v.field().Kind }

func (v *variable) name() string { return v.sheet.columns[v.column()].Name }

func (v *variable) quoted() string { return source.Quote(v.name()) }

// is reports whether v, which may be nil, is the given column.
func (v *variable) is(s *sheet, column int) bool {
	return v != nil && v.sheet == s && v.column() == column
}

func (v *variable) hasLevels() bool {
	return v.kind() == table.Levels || v.kind() == table.Exact
}

// width is the number of columns that a predictor expands to.
func (v *variable) width() int { return max(1, len(v.field().Levels)) }

// content says what a column has in place of numbers.
func (v *variable) content() string {
	switch v.kind() {
	case table.Date:
		return "holds dates"
	case table.Empty:
		return "has no values"
	case table.Unreadable:
		return "is nested"
	}
	return "is text"
}

// at returns the value in row i of the sheet's block.
func (v *variable) at(i int) float64 {
	return v.sheet.block.Values[i*len(v.sheet.fields)+v.index]
}

// gather returns the next n values in the space of buffer, or nil if v is nil.
func (v *variable) gather(buffer []float64, n int) []float64 {
	if v == nil {
		return nil
	}
	buffer = resize(buffer, n)
	for i := range buffer {
		buffer[i] = v.at(i)
	}
	return buffer
}

// resize returns n numbers of no certain value, in the space of buffer if they fit.
func resize(buffer []float64, n int) []float64 {
	return slices.Grow(buffer[:0], n)[:n]
}
