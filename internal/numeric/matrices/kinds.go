package matrices

import (
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// Sparse makes compressed rows a mat.Matrix.
type Sparse struct{ *csr.Matrix }

// Dims returns the numbers of rows and columns.
func (s Sparse) Dims() (rows, cols int) { return s.Rows, s.Cols }

// T returns a transposed copy.
func (s Sparse) T() mat.Matrix { return Sparse{s.Transposed()} }

// DoNonZero calls visit for each stored element, row by row.
func (s Sparse) DoNonZero(visit func(i, j int, v float64)) { s.Each(visit) }

// Free is a matrix A that is known only by its products. Apply sets dst to A·x
// and ApplyT sets it to Aᵀ·x. They must be called from one goroutine at a time.
type Free struct {
	Rows, Cols    int
	Apply, ApplyT func(dst, x []float64)
}

// Dims returns the numbers of rows and columns.
func (f *Free) Dims() (rows, cols int) { return f.Rows, f.Cols }

// At returns element (i, j), at the cost of a product.
func (f *Free) At(i, j int) float64 {
	unit := make([]float64, f.Cols)
	unit[j] = 1
	return f.MulVec(unit)[i]
}

// T returns the transpose.
func (f *Free) T() mat.Matrix {
	return &Free{Rows: f.Cols, Cols: f.Rows, Apply: f.ApplyT, ApplyT: f.Apply}
}

// MulVec returns A·x.
func (f *Free) MulVec(x []float64) []float64 {
	y := make([]float64, f.Rows)
	f.Apply(y, x)
	return y
}

// MulVecT returns Aᵀ·x.
func (f *Free) MulVecT(x []float64) []float64 {
	y := make([]float64, f.Cols)
	f.ApplyT(y, x)
	return y
}
