package design

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// batch is consecutive rows as numbers. It is valid during the visit that receives it.
type batch struct {
	first      int            // the number of rows before it
	totals     int            // rows of DATA that are left out just before it
	x          blas64.General // the predictors, with levels as indicators
	y, weights []float64      // nil where the frame has none
	responses  int            // how many values y has for each row
	complete   []bool         // no number of the row is missing

	// If the frame is sparse, x has only one number for each predictor, and columns
	// says where in the expanded row each belongs. Else columns is nil.
	columns []int
}

func (b *batch) row(i int) []float64 { return b.x.Data[i*b.x.Stride:][:b.x.Cols] }

// ys returns the responses of row i.
func (b *batch) ys(i int) []float64 { return b.y[i*b.responses:][:b.responses] }

// matrix returns the predictors, whose expanded rows are of the given width.
func (b *batch) matrix(width int) (mat.Matrix, error) {
	if b.columns != nil {
		var rows sparseRows
		for i := range b.x.Rows {
			rows.add(b, i)
		}
		return rows.matrix(width)
	}
	var x mat.Dense
	x.SetRawMatrix(b.x)
	return &x, nil
}

func (b *batch) weight(i int) float64 {
	if b.weights == nil {
		return 1
	}
	return b.weights[i]
}

// dropIncomplete moves the complete rows together.
func (b *batch) dropIncomplete() {
	kept := slices.Index(b.complete, false)
	if kept < 0 {
		return
	}
	for i := kept; i < b.x.Rows; i++ {
		if b.complete[i] {
			b.moveRow(kept, i)
			kept++
		}
	}
	b.x.Rows = kept
	b.y = b.y[:kept*b.responses]
	if b.weights != nil {
		b.weights = b.weights[:kept]
	}
}

func (b *batch) moveRow(to, from int) {
	copy(b.row(to), b.row(from))
	if b.columns != nil {
		copy(b.columnsOf(to), b.columnsOf(from))
	}
	copy(b.ys(to), b.ys(from))
	if b.weights != nil {
		b.weights[to] = b.weights[from]
	}
}

// predictorsLieTogether reports whether DATA's blocks hold the predictors as a
// batch does, so that they need no copying.
func (f *frame) predictorsLieTogether() bool {
	for k, v := range f.predictors {
		if v.sheet != f.data || v.hasLevels() || v.index != f.predictors[0].index+k {
			return false
		}
	}
	return len(f.predictors) > 0
}

// predictorsInPlace returns n rows of predictors that lie together.
func (f *frame) predictorsInPlace(n int) blas64.General {
	return blas64.General{
		Rows:   n,
		Cols:   f.width,
		Stride: len(f.data.fields),
		Data:   f.data.block.Values[f.predictors[0].index:],
	}
}

// expandPredictors returns n rows of the predictors, in the space of buffer, and
// counts their levels. A level that is not known has no indicator.
func (f *frame) expandPredictors(buffer []float64, n int) blas64.General {
	x := resize(buffer, n*f.width)
	clear(x)
	for _, v := range f.predictors {
		if !v.hasLevels() {
			for i := range n {
				x[i*f.width+v.start] = v.at(i)
			}
			continue
		}
		for i := range n {
			level := int(v.at(i))
			if level >= 0 {
				x[i*f.width+v.start+level] = 1
				v.counts[level]++
			}
		}
	}
	return blas64.General{Rows: n, Cols: f.width, Stride: f.width, Data: x}
}
