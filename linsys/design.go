package linsys

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/csr"
	"github.com/gcvselect/gcvselect/internal/kernel"
)

// linear is a matrix that can be multiplied by.
type linear interface {
	MulVec(x []float64) []float64
	MulVecT(x []float64) []float64
}

// sparseRows is the data with each row times √w, and those of weight 0 left out.
type sparseRows struct {
	x          *csr.Matrix // [X covariates]; X is missing from it if it is matrix-free
	free       *MatrixFree
	used       []int // the rows of free
	y, roots   []float64
	xCols      int
	weight     float64   // Σw
	means      []float64 // of the columns of x
	deviations []float64
}

// readSparse gathers the nonzeros, unless X is only to be multiplied by.
func (p *problem) readSparse(ctx context.Context, multiplyOnly bool) (*sparseRows, error) {
	r := &sparseRows{x: &csr.Matrix{Cols: p.cols, Start: []int{0}}}
	err := p.scan(ctx, func(piece Regression, first int) error {
		rows, cols := piece.X.Dims()
		var parts []*csr.Matrix
		if free, ok := piece.X.(*MatrixFree); ok && multiplyOnly && p.regression != nil {
			r.free, parts = free, append(parts, &csr.Matrix{Start: make([]int, rows+1)})
		} else {
			parts = append(parts, compressed(piece.X))
		}
		if r.xCols = cols; piece.Covariates != nil {
			parts = append(parts, compressed(piece.Covariates))
		}
		if err := p.afford("the sparse matrix", 48*float64(len(r.x.Index)+len(parts[0].Index)+r.x.Rows+rows)); err != nil {
			return err
		}
		for i := range rows {
			if err := r.addRow(parts, piece, i, first); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
	switch {
	case err != nil:
		return nil, err
	case len(r.y) == 0:
		return nil, errors.New("too few rows: none has a positive weight")
	case r.free != nil && p.Standardize:
		return nil, errors.New("a matrix-free X cannot be standardized; scale its columns in Apply and ApplyT")
	}
	return r, r.measure()
}

func (r *sparseRows) addRow(parts []*csr.Matrix, piece Regression, i, first int) error {
	w := weightAt(piece.Weights, i)
	if err := checkRow(first+i, nil, piece.Y[i], w); err != nil || w == 0 {
		return err
	}
	root := math.Sqrt(w)
	for k, part := range parts {
		index, value := part.Row(i)
		for l, v := range value {
			if !(math.Abs(v)*max(root, 1) <= largestValue) {
				return checkRow(first+i, piece.reader()(make([]float64, r.x.Cols), i), 0, w)
			}
			r.x.Index, r.x.Value = append(r.x.Index, index[l]+k*r.xCols), append(r.x.Value, root*v)
		}
	}
	r.x.Rows, r.x.Start = r.x.Rows+1, append(r.x.Start, len(r.x.Index))
	r.y, r.roots, r.weight = append(r.y, root*piece.Y[i]), append(r.roots, root), r.weight+w
	if r.free != nil {
		r.used = append(r.used, i)
	}
	return nil
}

// measure sets the columns' means and deviations.
func (r *sparseRows) measure() error {
	r.means, r.deviations = r.x.MulVecT(r.roots), make([]float64, r.x.Cols)
	kernel.Scale(r.means, 1/r.weight)
	covered, counts, largest := make([]float64, r.x.Cols), make([]int, r.x.Cols), make([]float64, r.x.Cols+1)
	r.x.Each(func(i, j int, v float64) {
		d := v - r.means[j]*r.roots[i]
		r.deviations[j], covered[j], counts[j] = r.deviations[j]+d*d, covered[j]+r.roots[i]*r.roots[i], counts[j]+1
		largest[j] = max(largest[j], math.Abs(v))
	})
	for j, mean := range r.means {
		if counts[j] < r.x.Rows {
			r.deviations[j] += max(0, r.weight-covered[j]) * mean * mean
		}
		if r.deviations[j] = math.Sqrt(r.deviations[j] / r.weight); r.deviations[j] <= epsilon*float64(r.x.Rows)*math.Abs(mean) {
			r.deviations[j] = 0 // the mean's own rounding
		}
	}
	largest[r.x.Cols] = max(slices.Max(r.y), -slices.Min(r.y))
	if slices.ContainsFunc(largest, func(v float64) bool { return v > 0 && v < smallestValue }) {
		return errUnderflow
	}
	return nil
}

// A design is the matrix that the sparse solvers work with: the columns of X and
// the covariates, then one of ones. Sparse columns are never centred.
type design struct {
	linear
	explicit *csr.Matrix // the same, less a matrix-free X
	y        []float64
	squares  []float64 // of the columns; estimated for a matrix-free X

	scale   []float64 // β is scale times the design's coefficient
	centres []float64 // what was taken from each column, and last from y
}

// newDesign leaves the dropped columns empty. While the intercept is not among
// them, it centres y and those unpenalised columns that are dense anyway.
func (p *problem) newDesign(r *sparseRows, dropped []bool) *design {
	d := &design{y: slices.Clone(r.y), scale: slices.Repeat([]float64{1}, p.cols), centres: make([]float64, p.cols+1)}
	intercept, counts := !dropped[p.cols], make([]int, p.cols)
	r.x.Each(func(_, j int, _ float64) { counts[j]++ })
	for j, penalised := range p.penalised() {
		switch {
		case dropped[j]:
			d.scale[j] = 0
		case penalised && p.Standardize:
			d.scale[j] = inverseDeviation(r.deviations[j], r.means[j])
		case !penalised && intercept && counts[j] == r.x.Rows:
			d.centres[j] = r.means[j]
		}
	}
	m := &csr.Matrix{Rows: r.x.Rows, Cols: p.cols + 1, Start: make([]int, r.x.Rows+1)}
	m.Index, m.Value = make([]int, 0, len(r.x.Index)+m.Rows), make([]float64, 0, len(r.x.Index)+m.Rows)
	for i, root := range r.roots {
		index, value := r.x.Row(i)
		for k, j := range index {
			if d.scale[j] != 0 {
				m.Index, m.Value = append(m.Index, j), append(m.Value, d.scale[j]*(value[k]-d.centres[j]*root))
			}
		}
		if intercept {
			m.Index, m.Value = append(m.Index, p.cols), append(m.Value, root)
		}
		m.Start[i+1] = len(m.Index)
	}
	if intercept {
		d.centres[p.cols] = kernel.Dot(r.y, r.roots) / r.weight
		kernel.Axpy(d.y, -d.centres[p.cols], r.roots)
	}
	d.linear, d.explicit, d.squares = m, m, m.ColumnSquares()
	if r.free != nil {
		d.linear = freeDesign{r, m, d.scale}
		copy(d.squares[:r.xCols], estimateSquares(d.linear, m.Rows))
	}
	return d
}

// solution returns the fit in the data's units.
func (d *design) solution(beta []float64) Solution {
	p := len(d.scale)
	s := Solution{Intercept: beta[p] + d.centres[p] - kernel.Dot(beta[:p], d.centres), Coefficients: slices.Clone(beta[:p])}
	for j, scale := range d.scale {
		s.Coefficients[j] *= scale
	}
	return s
}

// freeDesign is a design whose X is known only by its products.
type freeDesign struct {
	rows  *sparseRows
	rest  *csr.Matrix
	scale []float64
}

func (f freeDesign) MulVec(x []float64) []float64 {
	own := slices.Clone(x[:f.rows.xCols])
	scaleColumns(asRow(own), f.scale)
	y, all := f.rest.MulVec(x), products{f.rows.free}.MulVec(own)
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
	copy(y, products{f.rows.free}.MulVecT(all))
	scaleColumns(asRow(y[:f.rows.xCols]), f.scale)
	return y
}

// products makes a MatrixFree linear.
type products struct{ *MatrixFree }

func (p products) MulVec(x []float64) []float64 {
	y := make([]float64, p.Rows)
	p.Apply(y, x)
	return y
}

func (p products) MulVecT(x []float64) []float64 {
	y := make([]float64, p.Cols)
	p.ApplyT(y, x)
	return y
}

// estimateSquares estimates the squared norms of m's columns from a few products.
func estimateSquares(m linear, rows int) []float64 {
	const probes = 32
	var squares []float64
	for k := range probes {
		v := m.MulVecT(signs(rows, 0, uint64(k)))
		if squares == nil {
			squares = make([]float64, len(v))
		}
		kernel.AddSquares(squares, v)
	}
	kernel.Scale(squares, 1.0/probes)
	return squares
}

// signs returns n random ±1, which the seed and the number decide.
func signs(n int, seed, number uint64) []float64 {
	source, z := rand.NewPCG(seed, number+1), make([]float64, n)
	var bits uint64
	for i := range z {
		if i%64 == 0 {
			bits = source.Uint64()
		}
		z[i] = float64(2*int(bits>>(i%64)&1) - 1)
	}
	return z
}

// irregular returns a fixed vector with elements of about unit size, which no
// structure in a matrix is likely to be orthogonal to.
func irregular(n int) []float64 {
	v := signs(n, 0, 0)
	for j := range v {
		_, fraction := math.Modf(float64(j+1) * math.Phi)
		v[j] *= 0.5 + fraction
	}
	return v
}

// matrixFree reports whether X or a penalty is known only by its products.
func (p *problem) matrixFree() bool {
	var x mat.Matrix
	if p.regression != nil {
		x = p.regression.X
	}
	_, free := x.(*MatrixFree)
	return free || slices.ContainsFunc(p.forms, func(f form) bool { return f.free != nil })
}
