package dense

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

const (
	// slabBytes is how much is staged before it is summed. It stays in the cache.
	slabBytes = 2 << 20

	// shiftRows is how many rows the shift is the mean of. It need only be within a
	// few standard deviations of the true mean.
	shiftRows = 32

	// valuesPerTask is enough work to repay handing it to another core.
	valuesPerTask = 1 << 15
)

// add adds a piece whose first row is number first of all. It asks afford before
// it holds more rows.
func (a *Accumulator) add(ctx context.Context, piece solver.Piece, first int, afford func(rows int) error) error {
	rows, cols := piece.Dims()
	if err := a.canCount(rows); err != nil {
		return err
	}
	slab := slabRows(cols, a.responses())
	used := make([]int, 0, min(rows, slab)) // the rows of positive weight that fill the slab
	for next := 0; next < rows; {
		used = used[:0]
		room := slab - a.pending.Rows%slab
		for ; next < rows && len(used) < room; next++ {
			w := solver.WeightAt(piece.Weights, next)
			if w > 0 {
				used = append(used, next)
			} else if w != 0 {
				return solver.CheckRow(first+next, w, nil)
			}
		}
		if len(used) == 0 {
			break
		}
		if a.n == 0 {
			leading := used[:min(len(used), shiftRows)]
			if err := a.checkRows(piece, leading, first); err != nil {
				return err
			}
			a.shift = a.meanOf(piece, leading)
		}
		if err := a.makeRoom(len(used), slab, afford); err != nil {
			return err
		}
		if err := cmp.Or(a.stage(piece, used, first), ctx.Err()); err != nil {
			return err
		}
		a.n += len(used)
		if a.pending.Rows >= slab {
			if err := a.flush(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// slabRows returns how many rows are summed at once. Long rows overflow the cache in
// any case, and then there must be enough to keep the kernel busy.
func slabRows(cols, responses int) int {
	width := 1 + cols + responses
	return max(slabBytes/8/width, min(cols+3, 4*kernel.Depth()))
}

// makeRoom makes sure that so many more rows can be pending.
func (a *Accumulator) makeRoom(more, slab int, afford func(rows int) error) error {
	need := a.pending.Rows + more
	if a.hasRoom(need) {
		return nil
	}
	if err := afford(max(need, a.n+more)); err != nil {
		return err
	}
	likely := max(a.expectedRows, 2*a.pending.Rows)
	a.reserve(max(need, min(likely, a.mostPending(slab))))
	return nil
}

// mostPending returns the most rows that wait at once.
func (a *Accumulator) mostPending(slab int) int {
	switch {
	case a.keepRows:
		return math.MaxInt
	case a.summed():
		return slab
	}
	return (a.height()/slab + 1) * slab
}

// meanOf returns the weighted mean of some rows. A running mean makes a
// constant column exactly zero, which a sum over a count would not.
func (a *Accumulator) meanOf(piece solver.Piece, rows []int) []float64 {
	_, cols := piece.Dims()
	read := piece.Reader()
	mean := make([]float64, cols+a.responses())
	row := make([]float64, len(mean))
	var total float64
	for _, i := range rows {
		copy(row, read(row[:cols], i))
		copy(row[cols:], a.responsesAt(piece, i))
		w := solver.WeightAt(piece.Weights, i)
		total += w
		kernel.Affine(row, w/total, row, mean)
		kernel.Axpy(mean, 1, row)
	}
	return mean
}

// stage makes the given rows of the piece pending, and reports the first that is bad.
func (a *Accumulator) stage(piece solver.Piece, rows []int, first int) error {
	cols := a.Cols()
	read := piece.Reader()
	staged := a.extend(len(rows))
	taskRows := max(1, valuesPerTask/a.width())
	faults := make([]error, len(rows)/taskRows+1)
	parallel.Ranges(len(rows), taskRows, readers(piece), func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			i := rows[k]
			row := staged.Row(k)
			x := row[1 : cols+1]
			rootWeight := math.Sqrt(solver.WeightAt(piece.Weights, i))
			row[0] = rootWeight
			kernel.Affine(x, rootWeight, read(x, i), a.shift)
			kernel.Affine(row[cols+1:], rootWeight, a.responsesAt(piece, i), a.shift[cols:])
		}

		// One sum of squares shows that no value is NaN, infinite or too large.
		values := staged.Data[lo*staged.Stride : hi*staged.Stride]
		if !finite.InRange(kernel.Dot(values, values)) {
			faults[lo/taskRows] = a.checkRows(piece, rows[lo:hi], first)
		}
	})
	return cmp.Or(faults...)
}

// responsesAt returns the values of y in row i of the piece.
func (a *Accumulator) responsesAt(piece solver.Piece, i int) []float64 {
	count := a.responses()
	return piece.Y[i*count : (i+1)*count]
}

// readers returns how many goroutines may read the piece at once. A caller's own
// type of matrix may not be safe to share.
func readers(piece solver.Piece) int {
	_, isDense := piece.X.(*mat.Dense)
	if isDense && piece.Covariates == nil {
		return parallel.Workers()
	}
	return 1
}

// checkRows reports the first of the given rows of the piece that is bad.
func (a *Accumulator) checkRows(piece solver.Piece, rows []int, first int) error {
	_, cols := piece.Dims()
	read := piece.Reader()
	scratch := make([]float64, cols)
	for _, i := range rows {
		w := solver.WeightAt(piece.Weights, i)
		if err := solver.CheckRow(first+i, w, read(scratch, i), a.responsesAt(piece, i)...); err != nil {
			return err
		}
	}
	return nil
}
