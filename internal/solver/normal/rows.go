package normal

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// weightedRows is the data with each row times √w, and those of weight 0 left out.
type weightedRows struct {
	x      *csr.Matrix // [X covariates]; X is missing from it if it is matrix-free
	xCols  int         // of X alone
	roots  []float64   // √w
	weight float64     // Σw

	ys     [][]float64 // for each response
	faults []error     // what is wrong with each response, if there are several

	free *matrices.Free // X, if it is matrix-free
	used []int          // the rows of free that have a positive weight

	// These describe the columns of x, before weighting.
	means, deviations []float64
	counts            []int // of their entries
}

// bytesPerEntry covers an entry's index and value in the rows, the design and its transpose.
const bytesPerEntry = 48

// readRows gathers the nonzeros. If keepFree is set, a matrix-free X stays so.
func readRows(ctx context.Context, p *solver.Problem, keepFree bool) (*weightedRows, error) {
	r := &weightedRows{
		x:      &csr.Matrix{Cols: p.Cols, Start: []int{0}},
		ys:     make([][]float64, p.Responses),
		faults: make([]error, p.Responses),
	}
	err := p.Scan(ctx, func(piece solver.Piece, first int) error {
		if err := r.addPiece(piece, first, keepFree && p.InMemory != nil, p.Memory); err != nil {
			return err
		}
		return ctx.Err()
	})
	switch {
	case err != nil:
		return nil, err
	case r.x.Rows == 0:
		return nil, solver.ErrNoRows
	case r.free != nil && p.Standardize:
		return nil, errors.New("a matrix-free X cannot be standardized; scale its columns in Apply and ApplyT")
	}
	r.findMeans()
	r.findDeviations()
	return r, r.checkUnderflow()
}

// addPiece adds a piece whose first row has the given place among all.
func (r *weightedRows) addPiece(piece solver.Piece, first int, keepFree bool, memory solver.MemoryLimit) error {
	rows, cols := piece.X.Dims()
	r.xCols = cols

	var blocks []*csr.Matrix // X, and the covariates if there are any
	free, isFree := piece.X.(*matrices.Free)
	if isFree && keepFree {
		r.free = free
		blocks = append(blocks, &csr.Matrix{Start: make([]int, rows+1)})
	} else {
		blocks = append(blocks, matrices.Compressed(piece.X))
	}
	if piece.Covariates != nil {
		blocks = append(blocks, matrices.Compressed(piece.Covariates))
	}

	entries := float64(len(r.x.Index)) + float64(len(blocks[0].Index)) + float64(r.x.Rows) + float64(rows)
	if err := memory.Afford("the sparse matrix", bytesPerEntry*entries); err != nil {
		return err
	}
	for i := range rows {
		if err := r.addRow(blocks, piece, i, first); err != nil {
			return err
		}
	}
	return nil
}

// addRow adds the piece's row i, whose predictors are that row of the blocks.
func (r *weightedRows) addRow(blocks []*csr.Matrix, piece solver.Piece, i, first int) error {
	w := solver.WeightAt(piece.Weights, i)
	if err := solver.CheckRow(first+i, w, nil); err != nil || w == 0 {
		return err
	}
	root := math.Sqrt(w)
	responses := len(r.ys)
	for k, y := range piece.Y[i*responses:][:responses] {
		r.ys[k] = append(r.ys[k], root*y)
		if r.faults[k] == nil {
			r.faults[k] = solver.CheckRow(first+i, w, nil, y)
		}
	}
	if responses == 1 && r.faults[0] != nil {
		return r.faults[0]
	}

	growth := max(root, 1)
	for k, block := range blocks {
		index, value := block.Row(i)
		for l, v := range value {
			if !finite.InRange(v * growth) {
				whole := piece.Reader()(make([]float64, r.x.Cols), i)
				return solver.CheckRow(first+i, w, whole)
			}
			r.x.Index = append(r.x.Index, index[l]+k*r.xCols)
			r.x.Value = append(r.x.Value, root*v)
		}
	}
	r.x.Rows++
	r.x.Start = append(r.x.Start, len(r.x.Index))
	r.roots = append(r.roots, root)
	r.weight += w
	if r.free != nil {
		r.used = append(r.used, i)
	}
	return nil
}

// isFull reports whether column j has an entry in every row.
func (r *weightedRows) isFull(j int) bool { return r.counts[j] == r.x.Rows }

// findMeans sets the columns' counts and means. A full column's mean is corrected
// by a second sum, since the first one's rounding could pass for a deviation.
func (r *weightedRows) findMeans() {
	r.means = r.x.MulVecT(r.roots)
	kernel.Scale(r.means, 1/r.weight)

	r.counts = make([]int, r.x.Cols)
	excess := make([]float64, r.x.Cols)
	for i, root := range r.roots {
		index, value := r.x.Row(i)
		for k, j := range index {
			excess[j] += (value[k] - r.means[j]*root) * root
			r.counts[j]++
		}
	}
	for j := range r.means {
		if r.isFull(j) {
			r.means[j] += excess[j] / r.weight
		}
	}
}

// findDeviations sets the columns' standard deviations.
func (r *weightedRows) findDeviations() {
	squares := make([]float64, r.x.Cols)
	covered := make([]float64, r.x.Cols) // the weight of the rows with an entry
	for i, root := range r.roots {
		index, value := r.x.Row(i)
		for k, j := range index {
			centred := value[k] - r.means[j]*root
			squares[j] += centred * centred
			covered[j] += root * root
		}
	}
	r.deviations = make([]float64, r.x.Cols)
	for j, mean := range r.means {
		if !r.isFull(j) {
			squares[j] += max(0, r.weight-covered[j]) * mean * mean // the zeros' share
		}
		deviation := math.Sqrt(squares[j] / r.weight)
		if deviation > 2*finite.Epsilon*math.Abs(mean) { // else it is the mean's own rounding
			r.deviations[j] = deviation
		}
	}
}

// checkUnderflow refuses a column whose values are all too small to be squared.
func (r *weightedRows) checkUnderflow() error {
	largest := make([]float64, r.x.Cols)
	for k, j := range r.x.Index {
		largest[j] = max(largest[j], math.Abs(r.x.Value[k]))
	}
	for j, size := range largest {
		if underflows(size) {
			return solver.Underflow(j, r.x.Cols)
		}
	}
	for k, y := range r.ys {
		if r.faults[k] == nil && underflows(floats.Norm(y, math.Inf(1))) {
			r.faults[k] = solver.Underflow(r.x.Cols, r.x.Cols)
		}
	}
	if len(r.ys) == 1 {
		return r.faults[0]
	}
	return nil
}

func underflows(size float64) bool { return size > 0 && size < finite.Smallest }
