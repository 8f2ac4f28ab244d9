package design

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// frame is sheets side by side, and the roles of their columns. Any role may be empty.
type frame struct {
	spec                Spec
	sheets              []*sheet
	data, y, covariates *sheet

	response, weights, x *variable
	predictors           []*variable
	width                int         // of the predictors, with their levels expanded
	unusable             []*variable // would be predictors, but hold dates, labels or nothing

	// The predictors in a Matrix Market DATA are not read in batches. They stay in
	// matrix, and their coefficients come first.
	matrixColumns []int
	matrix        mat.Matrix

	tally   tally
	failure error // what was wrong with the rows in the last pass
}

func openFrame(ctx context.Context, files *Files, spec Spec) (*frame, error) {
	f := &frame{spec: spec}
	for _, in := range []struct {
		path  string
		sheet **sheet
	}{{spec.Data, &f.data}, {spec.Y, &f.y}, {spec.Covariates, &f.covariates}} {
		if in.path == "" {
			continue
		}
		s, err := openSheet(ctx, files, in.path, &spec)
		if err != nil {
			return nil, err
		}
		*in.sheet, f.sheets = s, append(f.sheets, s)
	}
	spec.Reading.KeepBlank = false
	if spec.Reading != (table.Options{}) && !slices.ContainsFunc(f.sheets, func(s *sheet) bool { return s.table != nil }) {
		return nil, f.data.file.Errorf(0, "is a Matrix Market file; leave out --separator, --decimal, --header, --skip and --encoding, which are for tables")
	}
	return f, nil
}

// chooseResponse finds the response, and the weights and x that go with it.
func (f *frame) chooseResponse() (err error) {
	home := f.data
	if f.y != nil {
		home = f.y
	}
	column := home.last()
	if f.spec.Response != "" {
		if column, err = home.find(f.spec.Response); err != nil {
			return err
		}
	}
	f.response = home.want(table.Field{Column: column})
	if f.weights, err = f.chooseBeside("-w", f.spec.Weights); err != nil {
		return err
	}
	f.x, err = f.chooseBeside("-x", f.spec.X)
	return err
}

// chooseBeside finds the column of a flag in DATA or, by name, in Y.
func (f *frame) chooseBeside(flag, col string) (*variable, error) {
	if col == "" {
		return nil, nil
	}
	home := f.data
	if _, inData := f.data.findName(col); !inData && f.y != nil {
		if _, inY := f.y.findName(col); inY {
			home = f.y
		}
	}
	column, err := home.find(col)
	if err != nil {
		return nil, err
	}
	if f.response.is(home, column) {
		return nil, f.responseClash(flag)
	}
	if f.weights.is(home, column) {
		return nil, home.file.Errorf(0, "column %s is given to both -w and %s; give each its own", f.weights.quoted(), flag)
	}
	return home.want(table.Field{Column: column}), nil
}

func (v *variable) is(s *sheet, column int) bool {
	return v != nil && v.sheet == s && v.field().Column == column
}

func (f *frame) responseClash(flag string) error {
	role := "the response"
	if f.spec.Response == "" {
		role += ", being the last,"
	}
	return f.response.sheet.file.Errorf(0, "column %s is %s and is given to %s too; choose the response with -y", f.response.quoted(), role, flag)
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
	coded := f.data // the sheet that --categorical speaks of
	if coded.table == nil && f.covariates != nil {
		coded = f.covariates
	}
	if f.spec.Categorical != "" && coded.table == nil {
		return coded.file.Errorf(0, "is a Matrix Market file, which has only numbers; leave out --categorical")
	}
	exact, err := f.marked(coded, "--categorical", f.spec.Categorical)
	if err != nil {
		return err
	}
	if f.response.sheet == coded && exact[f.response.field().Column] {
		return f.responseClash("--categorical")
	}
	add := func(s *sheet, column int) {
		field := table.Field{Column: column}
		if s == coded && exact[column] {
			field.Kind = table.Exact
		}
		f.addPredictor(s, field)
	}
	for j, c := range f.data.columns {
		if (kept[j] || f.spec.Columns == "") && !dropped[j] && !c.Ignored && !f.response.is(f.data, j) && !f.weights.is(f.data, j) {
			add(f.data, j)
		}
	}
	if f.covariates != nil {
		for j, c := range f.covariates.columns {
			if !c.Ignored {
				add(f.covariates, j)
			}
		}
	}
	return nil
}

// marked resolves the COLS of a flag. To name the last column there, without
// -y, suggests that it was not meant to be the response.
func (f *frame) marked(s *sheet, flag, cols string) ([]bool, error) {
	found, err := s.findAll(cols)
	marks := make([]bool, len(s.columns))
	for _, j := range found {
		if marks[j] = true; f.spec.Response == "" && f.response.is(s, j) {
			return nil, f.responseClash(flag)
		}
	}
	return marks, err
}

func (f *frame) addPredictor(s *sheet, field table.Field) {
	if s == f.data && s.matrix != nil {
		f.matrixColumns = append(f.matrixColumns, field.Column)
	} else {
		f.predictors = append(f.predictors, s.want(field))
	}
}

// resolve finds out what the chosen columns hold, and lays the predictors out.
func (f *frame) resolve(ctx context.Context) (err error) {
	for _, s := range f.sheets {
		if err := s.resolve(ctx); err != nil {
			return err
		}
	}
	for _, role := range []struct {
		v          *variable
		name, flag string
	}{{f.response, "the response", "-y"}, {f.weights, "the weights", "-w"}, {f.x, "x", "-x"}} {
		if v := role.v; v != nil && v.field().Kind != table.Number && (v != f.x || v.field().Kind != table.Date) {
			return v.sheet.file.Errorf(0, "column %s %s, but %s must be numbers; choose another column with %s", v.quoted(), v.content(), role.name, role.flag)
		}
	}
	chosen := f.predictors
	f.predictors = nil
	for _, v := range chosen {
		if v.field().Kind == table.Number || v.hasLevels() {
			v.start, f.predictors = f.width, append(f.predictors, v)
			f.width += v.width()
		} else {
			f.unusable = append(f.unusable, v)
		}
	}
	if len(f.matrixColumns) > 0 {
		if f.matrix, err = submatrix(f.data.matrix, f.matrixColumns); err != nil {
			return f.data.file.Errorf(0, "%w", err)
		}
	}
	return nil
}

// content says what a column has in place of numbers.
func (v *variable) content() string {
	switch v.field().Kind {
	case table.Date:
		return "holds dates"
	case table.Empty:
		return "has no values"
	}
	return "is text"
}

func (f *frame) noPredictors() error {
	var reasons []string
	for _, v := range f.unusable {
		reasons = append(reasons, v.quoted()+" "+v.content())
	}
	why := f.data.describe()
	if len(reasons) > 0 {
		why = shortList(reasons)
	}
	return f.data.file.Errorf(0, "no column is left as a predictor (%s); check --columns, --drop and --separator, or use gcv smooth for a series", why)
}

// span returns the indices of a predictor's coefficients.
func (f *frame) span(v *variable) []int {
	indices := make([]int, v.width())
	for k := range indices {
		indices[k] = len(f.matrixColumns) + v.start + k
	}
	return indices
}

// coefficientsOf returns the indices of the coefficients of DATA's columns cols.
func (f *frame) coefficientsOf(flag, cols string) ([]int, error) {
	marks, err := f.marked(f.data, flag, cols)
	if err != nil {
		return nil, err
	}
	var indices []int
	for k, j := range f.matrixColumns {
		if marks[j] {
			indices = append(indices, k)
		}
	}
	for _, v := range f.predictors {
		if v.sheet == f.data && marks[v.field().Column] {
			indices = append(indices, f.span(v)...)
		}
	}
	if len(indices) == 0 {
		return nil, f.data.file.Errorf(0, "%s names %s, but no such column is a predictor; name those that are in the fit", flag, source.Quote(cols))
	}
	return indices, nil
}

// describePredictors lists the predictors in the order of their coefficients.
func (f *frame) describePredictors() []gcv.Predictor {
	all := make([]gcv.Predictor, 0, len(f.matrixColumns)+len(f.predictors))
	for _, j := range f.matrixColumns {
		all = append(all, gcv.Predictor{Name: f.data.columns[j].Name})
	}
	for _, v := range f.predictors {
		all = append(all, gcv.Predictor{Name: v.name(), Levels: v.field().Levels, Exact: v.field().Kind == table.Exact, Covariate: v.sheet == f.covariates})
	}
	return all
}

// shortList joins items, of which it shows only a few.
func shortList(items []string) string {
	const most = 6
	if len(items) > most+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
