package normal

import (
	"context"
	"errors"
	"math"
	"slices"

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
		if err := r.addPiece(p, piece, first, keepFree); err != nil {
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

// addPiece adds a piece whose first row has the given place among all. If it is
// the only piece and needs no change, its nonzeros are not copied.
func (r *weightedRows) addPiece(p *solver.Problem, piece solver.Piece, first int, keepFree bool) error {
	whole := p.InMemory != nil
	rows, cols := piece.X.Dims()
	r.xCols = cols

	var blocks []*csr.Matrix // X, and the covariates if there are any
	free, isFree := piece.X.(*matrices.Free)
	if isFree && keepFree && whole {
		r.free = free
		blocks = append(blocks, &csr.Matrix{Start: make([]int, rows+1)})
	} else {
		blocks = append(blocks, matrices.Compressed(piece.X))
	}
	if piece.Covariates != nil {
		blocks = append(blocks, matrices.Compressed(piece.Covariates))
	}

	entries := float64(len(r.x.Index)) + float64(len(blocks[0].Index)) + float64(r.x.Rows) + float64(rows)
	if err := p.Memory.Afford("the sparse matrix", bytesPerEntry*entries); err != nil {
		return err
	}
	r.roots = slices.Grow(r.roots, rows)
	for k := range r.ys {
		r.ys[k] = slices.Grow(r.ys[k], rows)
	}
	asGiven := whole && piece.Weights == nil && len(blocks) == 1 && r.free == nil
	if asGiven {
		r.x = blocks[0]
	} else {
		r.reserve(blocks, rows)
	}
	for i := range rows {
		w := solver.WeightAt(piece.Weights, i)
		if err := r.checkRow(blocks, piece, i, first); err != nil {
			return err
		}
		if w == 0 {
			continue
		}
		r.addResponses(piece, i, w)
		if !asGiven {
			r.addPredictors(blocks, i, math.Sqrt(w))
		}
	}
	return nil
}

// reserve makes room for the blocks' entries.
func (r *weightedRows) reserve(blocks []*csr.Matrix, rows int) {
	entries := 0
	for _, block := range blocks {
		entries += len(block.Index)
	}
	r.x.Start = slices.Grow(r.x.Start, rows)
	r.x.Index = slices.Grow(r.x.Index, entries)
	r.x.Value = slices.Grow(r.x.Value, entries)
}

// checkRow checks the piece's row i, whose predictors are that row of the blocks.
// A fault in one of several responses is only recorded.
func (r *weightedRows) checkRow(blocks []*csr.Matrix, piece solver.Piece, i, first int) error {
	w := solver.WeightAt(piece.Weights, i)
	if err := solver.CheckRow(first+i, w, nil); err != nil || w == 0 {
		return err
	}
	responses := len(r.ys)
	for k, fault := range r.faults {
		if fault == nil {
			r.faults[k] = solver.CheckRow(first+i, w, nil, piece.Y[i*responses+k])
		}
	}
	if responses == 1 && r.faults[0] != nil {
		return r.faults[0]
	}
	for _, block := range blocks {
		_, values := block.Row(i)
		if solver.CheckRow(first+i, w, values) != nil { // whose column would count only nonzeros
			return solver.CheckRow(first+i, w, piece.Reader()(make([]float64, r.x.Cols), i))
		}
	}
	return nil
}

// addResponses adds the weight and the responses of the piece's row i.
func (r *weightedRows) addResponses(piece solver.Piece, i int, w float64) {
	root := math.Sqrt(w)
	r.roots = append(r.roots, root)
	r.weight += w
	for k := range r.ys {
		r.ys[k] = append(r.ys[k], root*piece.Y[i*len(r.ys)+k])
	}
	if r.free != nil {
		r.used = append(r.used, i)
	}
}

// addPredictors adds row i of the blocks, times root.
func (r *weightedRows) addPredictors(blocks []*csr.Matrix, i int, root float64) {
	for k, block := range blocks {
		index, value := block.Row(i)
		for l, v := range value {
			r.x.Index = append(r.x.Index, index[l]+k*r.xCols)
			r.x.Value = append(r.x.Value, root*v)
		}
	}
	r.x.Rows++
	r.x.Start = append(r.x.Start, len(r.x.Index))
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
		if largest[j] < finite.Smallest { // past that, it no longer matters
			largest[j] = max(largest[j], math.Abs(r.x.Value[k]))
		}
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
