package design

import (
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

// keptRows gathers the predictors of batches' rows into a matrix.
type keptRows interface {
	add(b *batch, i int)
	skip() // adds a row of zeros
	matrix(width int) (mat.Matrix, error)
}

// newKeptRows returns a place for n rows of the frame's batches.
func (f *frame) newKeptRows(n int) keptRows {
	if f.isSparse() {
		return &sparseRows{}
	}
	return &denseRows{width: f.width, values: make([]float64, 0, n*f.width)}
}

type denseRows struct {
	width  int
	values []float64
}

func (r *denseRows) add(b *batch, i int) { r.values = append(r.values, b.row(i)...) }

func (r *denseRows) skip() { r.values = append(r.values, make([]float64, r.width)...) }

func (r *denseRows) matrix(width int) (mat.Matrix, error) {
	return mat.NewDense(len(r.values)/width, width, r.values), nil
}

type sparseRows struct {
	ends, columns []int
	values        []float64
}

func (r *sparseRows) add(b *batch, i int) {
	columns := b.columnsOf(i)
	for k, value := range b.row(i) {
		if value != 0 {
			r.columns = append(r.columns, columns[k])
			r.values = append(r.values, value)
		}
	}
	r.ends = append(r.ends, len(r.values))
}

func (r *sparseRows) skip() { r.ends = append(r.ends, len(r.values)) }

func (r *sparseRows) matrix(width int) (mat.Matrix, error) {
	return linsys.NewCSR(len(r.ends), width, append([]int{0}, r.ends...), r.columns, r.values)
}
