package sparse

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// linear is a matrix that can be multiplied by.
type linear interface {
	MulVec(x []float64) []float64
	MulVecT(x []float64) []float64
}

// A design is the matrix that the sparse solvers work with: the columns of X and
// the covariates, then one of ones. Sparse columns are never centred.
type design struct {
	linear
	explicit *csr.Matrix // the same, less a matrix-free X
	y        []float64
	squares  []float64 // of the columns; estimated for a matrix-free X

	scale   []float64 // β is scale times the design's coefficient
	centres []float64 // what was taken from each scaled column, and last from y
}

// newDesign leaves the dropped columns empty. While the intercept is not among
// them, it centres y and those columns that are dense anyway.
func (p *problem) newDesign(r *sparseRows, dropped []bool) *design {
	d := &design{y: slices.Clone(r.y), scale: slices.Repeat([]float64{1}, p.Cols), centres: make([]float64, p.Cols+1)}
	intercept := !dropped[p.Cols]
	for j, penalised := range p.Penalized() {
		switch {
		case dropped[j]:
			d.scale[j] = 0
		case penalised && p.Standardize:
			d.scale[j] = solver.InverseDeviation(r.deviations[j], r.means[j])
		}
		if intercept && r.counts[j] == r.x.Rows {
			d.centres[j] = r.means[j]
		}
	}
	m := &csr.Matrix{Rows: r.x.Rows, Cols: p.Cols + 1, Start: make([]int, r.x.Rows+1)}
	m.Index, m.Value = make([]int, 0, len(r.x.Index)+m.Rows), make([]float64, 0, len(r.x.Index)+m.Rows)
	for i, root := range r.roots {
		index, value := r.x.Row(i)
		for k, j := range index {
			if d.scale[j] != 0 && (d.centres[j] == 0 || r.deviations[j] > 0) {
				m.Index, m.Value = append(m.Index, j), append(m.Value, d.scale[j]*(value[k]-d.centres[j]*root))
			}
		}
		if intercept {
			m.Index, m.Value = append(m.Index, p.Cols), append(m.Value, root)
		}
		m.Start[i+1] = len(m.Index)
	}
	if floats.Mul(d.centres[:p.Cols], d.scale); intercept {
		d.centres[p.Cols] = kernel.Dot(r.y, r.roots) / r.weight
		kernel.Axpy(d.y, -d.centres[p.Cols], r.roots)
	}
	d.linear, d.explicit, d.squares = m, m, m.ColumnSquares()
	if r.free != nil {
		d.linear = freeDesign{r, m, d.scale[:r.xCols]}
		copy(d.squares[:r.xCols], estimateSquares(d.linear, m.Rows))
	}
	return d
}

// solution returns the fit in the data's units.
func (d *design) solution(beta []float64) solver.Solution {
	p := len(d.scale)
	s := solver.Solution{Intercept: beta[p] + d.centres[p] - kernel.Dot(beta[:p], d.centres), Coefficients: slices.Clone(beta[:p])}
	floats.Mul(s.Coefficients, d.scale)
	return s
}

// freeDesign is a design whose X is known only by its products.
type freeDesign struct {
	rows  *sparseRows
	rest  *csr.Matrix
	scale []float64 // of X's columns
}

func (f freeDesign) MulVec(x []float64) []float64 {
	own := slices.Clone(x[:f.rows.xCols])
	floats.Mul(own, f.scale)
	y, all := f.rest.MulVec(x), f.rows.free.MulVec(own)
	for k, i := range f.rows.used {
		y[k] += f.rows.roots[k] * all[i]
	}
	return y
}

func (f freeDesign) MulVecT(x []float64) []float64 {
	y, all := f.rest.MulVecT(x), make([]float64, f.rows.free.Rows)
	for k, i := range f.rows.used {
		all[i] = f.rows.roots[k] * x[k]
	}
	copy(y, f.rows.free.MulVecT(all))
	floats.Mul(y[:f.rows.xCols], f.scale)
	return y
}
