package design

import (
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// chooseResponse finds the responses, and the weights and x that go with them.
func (f *frame) chooseResponse() error {
	err := f.chooseResponses()
	if err != nil {
		return err
	}
	f.weights, err = f.chooseBeside("-w", f.spec.Weights)
	if err != nil {
		return err
	}
	f.x, err = f.chooseBeside("-x", f.spec.X)
	return err
}

// chooseBeside finds the column that a flag gives a role beside the response.
// It returns nil if the flag was not given.
func (f *frame) chooseBeside(flag, col string) (*variable, error) {
	if col == "" {
		return nil, nil
	}
	home := f.homeOf(col)
	column, err := home.find(col)
	if err != nil {
		return nil, err
	}
	response := f.responseAt(home, column)
	if response != nil {
		return nil, f.responseClash(response, flag)
	}
	if f.weights.is(home, column) {
		return nil, home.errorf("column %s is given to both -w and %s; give each its own", f.weights.quoted(), flag)
	}
	return home.want(table.Field{Column: column, Axis: flag == "-x"}), nil
}

// homeOf returns the sheet in which to look for col: DATA, unless only Y has a
// column of that name.
func (f *frame) homeOf(col string) *sheet {
	if f.y != nil && f.y.hasName(col) && !f.data.hasName(col) {
		return f.y
	}
	return f.data
}

// choosePredictors takes the columns of DATA in the file's order, then the covariates.
func (f *frame) choosePredictors() error {
	kept, err := f.marked(f.data, "--columns", f.spec.Columns)
	if err != nil {
		return err
	}
	dropped, err := f.marked(f.data, "--drop", f.spec.Drop)
	if err != nil {
		return err
	}
	f.data.whole = f.spec.Columns == ""
	coded := f.categoricalHome()
	categorical, err := f.markCategorical(coded)
	if err != nil {
		return err
	}
	add := func(s *sheet, column int) {
		field := table.Field{Column: column}
		if s == coded && categorical[column] {
			field.Kind = table.Exact
		}
		f.addPredictor(s, field)
	}
	for j, c := range f.data.columns {
		wanted := kept[j] || f.spec.Columns == ""
		if c.Ignored {
			wanted = wanted && f.namesAsPredictor(j)
		}
		if wanted && !dropped[j] && !f.hasOtherRole(f.data, j) {
			add(f.data, j)
		}
	}
	if f.covariates == nil {
		return nil
	}
	f.covariates.whole = true
	for j, c := range f.covariates.columns {
		if !c.Ignored {
			add(f.covariates, j)
		}
	}
	return nil
}

// namesAsPredictor reports whether a flag asks for a column of DATA by itself, and
// not in a range. That is what makes a predictor of an index.
func (f *frame) namesAsPredictor(column int) bool {
	lists := []string{f.spec.Columns, f.spec.Categorical, f.spec.Unpenalized}
	for col := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		if col == "" {
			continue
		}
		j, err := f.data.find(col)
		if err == nil && j == column {
			return true
		}
	}
	return false
}

// hasOtherRole reports whether a column is taken, and so is no predictor.
func (f *frame) hasOtherRole(s *sheet, column int) bool {
	return f.responseAt(s, column) != nil || f.weights.is(s, column)
}

// categoricalHome returns the sheet that --categorical speaks of: DATA, or the
// covariates beside a matrix.
func (f *frame) categoricalHome() *sheet {
	if f.data.format.Numeric && f.covariates != nil {
		return f.covariates
	}
	return f.data
}

func (f *frame) markCategorical(s *sheet) ([]bool, error) {
	if f.spec.Categorical != "" && !s.isTable() {
		return nil, s.errorf("is a %s file, which has only numbers; leave out --categorical", s.format.Name)
	}
	marks, err := f.marked(s, "--categorical", f.spec.Categorical)
	if err != nil {
		return nil, err
	}
	for _, response := range f.responses {
		if response.sheet == s && marks[response.column()] {
			return nil, f.responseClash(response, "--categorical")
		}
	}
	return marks, nil
}

// marked resolves the COLS of a flag to a mark for each column of s. To name the
// last column there, without -y, suggests that it was not meant to be the response.
// Nor may one of a list of responses be named.
func (f *frame) marked(s *sheet, flag, cols string) ([]bool, error) {
	found, err := s.findAll(cols)
	if err != nil {
		return nil, err
	}
	marks := make([]bool, len(s.columns))
	for _, j := range found {
		response := f.responseAt(s, j)
		if response != nil && (f.hasList || f.spec.Response == "") {
			return nil, f.responseClash(response, flag)
		}
		if s.columns[j].Nested && flag != "--drop" {
			return nil, s.nestedError(j, flag)
		}
		marks[j] = true
	}
	return marks, nil
}

// nestedError refuses a nested column that was asked for by name.
func (s *sheet) nestedError(column int, asker string) error {
	return s.errorf("column %s is nested, with no one value for a row, so %s cannot use it; flatten it into columns of its own",
		source.Quote(s.columns[column].Name), asker)
}
