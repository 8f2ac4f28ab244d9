package normal

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/pages"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Linear is a matrix that can be multiplied by.
type Linear interface {
	MulVec(x []float64) []float64
	MulVecT(x []float64) []float64
}

// A Design is the X of the normal equations: the predictors, the covariates and a
// column of ones, with each row times √w. Its column j is
//
//	√w·(Scale[j]·xⱼ − Centres[j]).
//
// Only columns that have no zeros are centred, so it is as sparse as the data.
type Design struct {
	Linear

	// Explicit is the same matrix, less a matrix-free X. It may share the caller's
	// memory, and must not be changed.
	Explicit *csr.Matrix

	// Squares holds the columns' squared norms. For a matrix-free X they are estimates.
	Squares []float64

	// Dropped marks the columns that others span. They are left empty, a [Matrix]
	// leaves them out of the penalties too, and their coefficients are 0. The
	// intercept's is marked too where there is none.
	Dropped []bool

	// These have no entry for the intercept.
	Scale, Centres []float64
}

// newDesign leaves the dropped columns empty. Without the intercept it centres nothing.
func newDesign(p *solver.Problem, r *weightedRows, dropped []bool) *Design {
	d := &Design{
		Dropped: dropped,
		Scale:   slices.Repeat([]float64{1}, p.Cols),
		Centres: make([]float64, p.Cols),
	}
	for j, penalized := range p.Penalized() {
		switch {
		case dropped[j]:
			d.Scale[j] = 0
		case penalized && p.Standardize:
			d.Scale[j] = p.StandardScale(r.deviations[j], r.means[j])
		}
		if d.HasIntercept() && r.isFull(j) {
			d.Centres[j] = r.means[j]
		}
	}
	d.Explicit = d.transform(r)
	floats.Mul(d.Centres, d.Scale)

	d.Linear = d.Explicit
	d.Squares = d.Explicit.ColumnSquares()
	if r.free != nil {
		d.Linear = freeDesign{rows: r, rest: d.Explicit, scale: d.Scale[:r.xCols]}
		copy(d.Squares[:r.xCols], estimateSquares(d.Linear, r.x.Rows))
	}
	return d
}

// HasIntercept reports whether the last column is in use.
func (d *Design) HasIntercept() bool { return !d.Dropped[len(d.Scale)] }

// transform centres and scales the rows, and adds the intercept's column. Centres
// must still be in the data's units.
func (d *Design) transform(r *weightedRows) *csr.Matrix {
	rows, last := r.x.Rows, r.x.Cols
	scaled := slices.ContainsFunc(d.Scale, func(scale float64) bool { return scale != 1 })
	if !scaled && !d.HasIntercept() {
		same := *r.x
		same.Cols++
		return &same
	}
	m := &csr.Matrix{
		Rows:  rows,
		Cols:  last + 1,
		Start: make([]int, rows+1),
		Index: pages.Make[int](len(r.x.Index) + rows)[:0],
		Value: pages.Make[float64](len(r.x.Index) + rows)[:0],
	}
	for i, root := range r.roots {
		index, value := r.x.Row(i)
		for k, j := range index {
			centredAway := d.Centres[j] != 0 && r.deviations[j] == 0
			if d.Scale[j] == 0 || centredAway {
				continue
			}
			m.Index = append(m.Index, j)
			m.Value = append(m.Value, d.Scale[j]*(value[k]-d.Centres[j]*root))
		}
		if d.HasIntercept() {
			m.Index = append(m.Index, last)
			m.Value = append(m.Value, root)
		}
		m.Start[i+1] = len(m.Index)
	}
	return m
}

func (d *Design) isFree() bool {
	_, explicit := d.Linear.(*csr.Matrix)
	return !explicit
}

// timesGram returns XᵀX·v.
func (d *Design) timesGram(v []float64) []float64 {
	if d.isFree() {
		return d.MulVecT(d.MulVec(v))
	}
	product := make([]float64, len(v))
	addGramProduct(product, 1, d.Explicit, v)
	return product
}

// addGramProduct adds scale·mᵀm·v to sum, in one pass over m.
func addGramProduct(sum []float64, scale float64, m *csr.Matrix, v []float64) {
	for i := range m.Rows {
		index, value := m.Row(i)
		addRow(sum, scale*dotRow(index, value, v), index, value)
	}
}

// setResiduals sets r to y − X·v, and products to Xᵀr.
func (d *Design) setResiduals(r, products, y, v []float64) {
	if d.isFree() {
		floats.SubTo(r, y, d.MulVec(v))
		copy(products, d.MulVecT(r))
		return
	}
	clear(products)
	for i := range r {
		index, value := d.Explicit.Row(i)
		r[i] = y[i] - dotRow(index, value, v)
		addRow(products, r[i], index, value)
	}
}

func dotRow(index []int, value, v []float64) float64 {
	var sum float64
	for k, j := range index {
		sum += value[k] * v[j]
	}
	return sum
}

func addRow(sum []float64, scale float64, index []int, value []float64) {
	for k, j := range index {
		sum[j] += scale * value[k]
	}
}

// freeDesign is a design whose predictors are known only by their products.
type freeDesign struct {
	rows  *weightedRows
	rest  *csr.Matrix // the covariates and the intercept
	scale []float64   // of the predictors
}

func (f freeDesign) MulVec(x []float64) []float64 {
	scaled := slices.Clone(x[:f.rows.xCols])
	floats.Mul(scaled, f.scale)
	y := f.rest.MulVec(x)
	unweighted := f.rows.free.MulVec(scaled)
	for k, i := range f.rows.used {
		y[k] += f.rows.roots[k] * unweighted[i]
	}
	return y
}

func (f freeDesign) MulVecT(x []float64) []float64 {
	weighted := make([]float64, f.rows.free.Rows)
	for k, i := range f.rows.used {
		weighted[i] = f.rows.roots[k] * x[k]
	}
	y := f.rest.MulVecT(x)
	copy(y, f.rows.free.MulVecT(weighted))
	floats.Mul(y[:f.rows.xCols], f.scale)
	return y
}
