package sparse

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// sparseRows is the data with each row times √w, and those of weight 0 left out.
type sparseRows struct {
	x          *csr.Matrix // [X covariates]; X is missing from it if it is matrix-free
	free       *matrices.Free
	used       []int // the rows of free
	y, roots   []float64
	xCols      int
	weight     float64   // Σw
	means      []float64 // of the columns of x
	deviations []float64
	counts     []int // of their entries
}

// readSparse gathers the nonzeros, unless X is only to be multiplied by.
func (p *problem) readSparse(ctx context.Context, multiplyOnly bool) (*sparseRows, error) {
	r := &sparseRows{x: &csr.Matrix{Cols: p.Cols, Start: []int{0}}}
	err := p.Scan(ctx, func(piece solver.Piece, first int) error {
		rows, cols := piece.X.Dims()
		var parts []*csr.Matrix
		if free, ok := piece.X.(*matrices.Free); ok && multiplyOnly && p.InMemory != nil {
			r.free, parts = free, append(parts, &csr.Matrix{Start: make([]int, rows+1)})
		} else {
			parts = append(parts, matrices.Compressed(piece.X))
		}
		if r.xCols = cols; piece.Covariates != nil {
			parts = append(parts, matrices.Compressed(piece.Covariates))
		}
		if err := p.Memory.Afford("the sparse matrix", 48*float64(len(r.x.Index)+len(parts[0].Index)+r.x.Rows+rows)); err != nil {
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
		return nil, solver.ErrNoRows
	case r.free != nil && p.Standardize:
		return nil, errors.New("a matrix-free X cannot be standardized; scale its columns in Apply and ApplyT")
	}
	return r, r.measure()
}

func (r *sparseRows) addRow(parts []*csr.Matrix, piece solver.Piece, i, first int) error {
	w := solver.WeightAt(piece.Weights, i)
	if err := solver.CheckRow(first+i, w, nil, piece.Y[i]); err != nil || w == 0 {
		return err
	}
	root := math.Sqrt(w)
	for k, part := range parts {
		index, value := part.Row(i)
		for l, v := range value {
			if !(math.Abs(v)*max(root, 1) <= finite.Largest) {
				return solver.CheckRow(first+i, w, piece.Reader()(make([]float64, r.x.Cols), i))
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
	left := make([]float64, r.x.Cols)
	r.counts = counts
	r.x.Each(func(i, j int, v float64) {
		left[j], covered[j], counts[j] = left[j]+(v-r.means[j]*r.roots[i])*r.roots[i], covered[j]+r.roots[i]*r.roots[i], counts[j]+1
		largest[j] = max(largest[j], math.Abs(v))
	})
	for j, count := range counts {
		if count == r.x.Rows { // the first sum's rounding could pass for a deviation
			r.means[j] += left[j] / r.weight
		}
	}
	r.x.Each(func(i, j int, v float64) {
		r.deviations[j] += (v - r.means[j]*r.roots[i]) * (v - r.means[j]*r.roots[i])
	})
	for j, mean := range r.means {
		if counts[j] < r.x.Rows {
			r.deviations[j] += max(0, r.weight-covered[j]) * mean * mean
		}
		if r.deviations[j] = math.Sqrt(r.deviations[j] / r.weight); r.deviations[j] <= 2*finite.Epsilon*math.Abs(mean) {
			r.deviations[j] = 0 // the mean's own rounding
		}
	}
	largest[r.x.Cols] = max(slices.Max(r.y), -slices.Min(r.y))
	if j := slices.IndexFunc(largest, func(v float64) bool { return v > 0 && v < finite.Smallest }); j >= 0 {
		return solver.Underflow(j, r.x.Cols)
	}
	return nil
}
