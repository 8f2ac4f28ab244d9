package design

import (
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

func (f *frame) addPredictor(s *sheet, field table.Field) {
	if s == f.data && s.matrix != nil {
		f.matrixColumns = append(f.matrixColumns, field.Column)
		return
	}
	f.predictors = append(f.predictors, s.want(field))
}

// layOutPredictors sets aside the chosen columns that hold neither numbers nor
// levels, and gives each of the others its place in a batch.
func (f *frame) layOutPredictors() {
	var usable []*variable
	for _, v := range f.predictors {
		if v.kind() != table.Number && !v.hasLevels() {
			f.unusable = append(f.unusable, v)
			continue
		}
		v.start = f.width
		f.width += v.width()
		usable = append(usable, v)
	}
	f.predictors = usable
}

// dataHasPredictors reports whether there is more to fit than covariates.
func (f *frame) dataHasPredictors() bool {
	inData := func(v *variable) bool { return v.sheet == f.data }
	return f.matrix != nil || slices.ContainsFunc(f.predictors, inData)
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
	return f.data.errorf("no column is left as a predictor (%s); "+
		"check --columns, --drop and --separator, or use gcv smooth for a series", why)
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
		if v.sheet == f.data && marks[v.column()] {
			indices = append(indices, f.span(v)...)
		}
	}
	if len(indices) == 0 {
		return nil, f.data.errorf("%s names %s, but no such column is a predictor; name those that are in the fit",
			flag, source.Quote(cols))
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
		all = append(all, gcv.Predictor{
			Name:      v.name(),
			Levels:    v.field().Levels,
			Exact:     v.kind() == table.Exact,
			Covariate: v.sheet == f.covariates,
		})
	}
	return all
}

// coefficientNames names a number by its column and an indicator column=level.
// A name that is taken gets _2, _3 and so on, as in a table.
func coefficientNames(predictors []gcv.Predictor) []string {
	var names []string
	taken := make(map[string]bool, len(predictors))
	add := func(base string) {
		name := base
		for k := 2; taken[name]; k++ {
			name = base + "_" + strconv.Itoa(k)
		}
		taken[name] = true
		names = append(names, name)
	}
	for _, p := range predictors {
		if len(p.Levels) == 0 {
			add(p.Name)
		}
		for _, level := range p.Levels {
			if level == "" && !p.Exact {
				level = "NA"
			}
			add(p.Name + "=" + level)
		}
	}
	return names
}
