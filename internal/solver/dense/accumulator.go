package dense

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// An Accumulator takes rows in pieces and keeps all that a dense solver needs of
// them, in memory that grows with the square of the columns and not with the
// rows. Accumulators filled on different machines can be serialised and merged.
// The zero value is empty and ready. It serves one goroutine at a time.
type Accumulator struct {
	// Orthogonal keeps an R factor in place of the Gram matrix. It must not change once rows are added.
	Orthogonal bool

	// Rows are held as √w·[1, x − shift, y − shift], so that large means cost no digits.
	n       int
	shift   []float64     // a provisional mean; its length is the columns of X plus 1
	sum     kernel.Matrix // upper triangle of the rows' Gram matrix, or of their R factor
	pending kernel.Matrix // rows not yet in sum; all of them while they are fewer than the columns

	expected   int  // rows to make room for
	keepRows   bool // never sum
	multiplier kernel.Multiplier
}

// slabBytes is how much is staged before it is summed. It stays in the cache.
const slabBytes = 2 << 20

// Rows returns the number of rows of positive weight so far.
func (a *Accumulator) Rows() int { return a.n }

// Cols returns the number of columns of X, once there are rows.
func (a *Accumulator) Cols() int { return len(a.shift) - 1 }

// Add adds rows; nil weights are all ones. After an error a is as it was.
func (a *Accumulator) Add(piece solver.Piece) error {
	if err := piece.CheckShape(1); err != nil {
		return err
	}
	rows, cols := piece.Dims()
	if rows == 0 {
		return nil
	}
	if err := a.accepts(cols); err != nil {
		return err
	}
	read, row := piece.Reader(), make([]float64, cols)
	for i := range rows {
		if err := solver.CheckRow(i, solver.WeightAt(piece.Weights, i), read(row, i), piece.Y[i]); err != nil {
			return err
		}
	}
	if a.n <= cols+2 { // after that it grows no more
		if err := solver.NewMemoryLimit(0).Afford("the accumulator", denseBytes(a.n+rows, cols)); err != nil {
			return err
		}
	}
	return a.add(context.Background(), piece, 0, func(int) error { return nil })
}

// Merge adds all of b's rows, and leaves b as it is.
func (a *Accumulator) Merge(b *Accumulator) error {
	if b == nil || b.n == 0 {
		return nil
	}
	if err := a.accepts(len(b.shift) - 1); err != nil {
		return err
	}
	if a.Orthogonal != b.Orthogonal {
		return errors.New("accumulators for solvers gram and svd cannot be merged")
	}
	if a.n == 0 {
		a.shift = slices.Clone(b.shift)
	}
	// A row moves from b's shift to a's by adding its first element times d.
	d := make([]float64, a.width())
	kernel.Affine(d[1:], 1, b.shift, a.shift)
	sum, rows, n := b.sum.Clone(), b.pending.Clone(), a.n+b.n
	stage := func(m kernel.Matrix) {
		for i := range m.Rows {
			kernel.Axpy(m.Row(i), m.At(i, 0), d)
			copy(a.extend(1).Row(0), m.Row(i))
		}
	}
	if stage(rows); sum.Rows > 0 {
		a.allocateSum()
	}
	if a.Orthogonal {
		stage(sum)
	} else {
		for i := range sum.Rows {
			row := a.sum.Row(i)[i:]
			kernel.Axpy(row, 1, sum.Row(i)[i:])
			kernel.Axpy(row, d[i], sum.Row(0)[i:])
			kernel.Axpy(row, sum.At(0, i)+d[i]*sum.At(0, 0), d[i:])
		}
	}
	a.n = n
	return a.flush(context.Background())
}

func (a *Accumulator) accepts(cols int) error {
	switch {
	case cols == 0:
		return solver.ErrNoColumns
	case a.n > 0 && cols != len(a.shift)-1:
		return fmt.Errorf("the accumulator has %d columns, and cannot take rows of %d", len(a.shift)-1, cols)
	}
	return nil
}

func (a *Accumulator) width() int { return len(a.shift) + 1 }

func (a *Accumulator) clone() *Accumulator {
	return &Accumulator{Orthogonal: a.Orthogonal, n: a.n, shift: a.shift, sum: a.sum.Clone(), pending: a.pending.Clone()}
}

// add adds a piece whose first row is number `first` of all. It asks afford
// before it holds more rows.
func (a *Accumulator) add(ctx context.Context, piece solver.Piece, first int, afford func(rows int) error) error {
	rows, cols := piece.Dims()
	read, workers := piece.Reader(), 1
	if _, dense := piece.X.(*mat.Dense); dense && piece.Covariates == nil {
		workers = parallel.Workers() // other matrices may not be safe to share
	}
	slab := max(slabBytes/8/(cols+2), min(cols+3, 4*kernel.Depth()))
	used := make([]int, 0, min(rows, slab))
	for next := 0; next < rows; {
		for used = used[:0]; next < rows && len(used) < slab-a.pending.Rows%slab; next++ {
			if w := solver.WeightAt(piece.Weights, next); w > 0 {
				used = append(used, next)
			} else if w != 0 {
				return solver.CheckRow(first+next, w, nil)
			}
		}
		if len(used) == 0 {
			break
		}
		if a.n == 0 {
			if err := a.chooseShift(piece, used[:min(len(used), 32)], first); err != nil {
				return err
			}
		}
		if need := a.pending.Rows + len(used); need*a.width() > len(a.pending.Data) {
			if err := afford(max(need, a.n+len(used))); err != nil {
				return err
			}
			a.reserve(max(need, min(max(a.expected, 2*a.pending.Rows), a.mostPending(slab))))
		}
		staged, size := a.extend(len(used)), max(1, (1<<15)/cols)
		faults := make([]error, len(used)/size+1)
		parallel.Ranges(len(used), size, workers, func(_, lo, hi int) {
			for k := lo; k < hi; k++ {
				i, row := used[k], staged.Row(k)
				w := solver.WeightAt(piece.Weights, i)
				row[0] = math.Sqrt(w)
				kernel.Affine(row[1:cols+1], row[0], read(row[1:cols+1], i), a.shift)
				row[cols+1] = row[0] * (piece.Y[i] - a.shift[cols])
			}
			if all := staged.Data[lo*staged.Stride : hi*staged.Stride]; kernel.Dot(all, all) <= finite.Largest {
				return
			}
			for _, i := range used[lo:hi] {
				faults[lo/size] = cmp.Or(faults[lo/size], solver.CheckRow(first+i, solver.WeightAt(piece.Weights, i), read(make([]float64, cols), i), piece.Y[i]))
			}
		})
		if err := cmp.Or(cmp.Or(faults...), ctx.Err()); err != nil {
			return err
		}
		if a.n += len(used); a.pending.Rows >= slab {
			if err := a.flush(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// mostPending is the most rows that wait at once.
func (a *Accumulator) mostPending(slab int) int {
	switch {
	case a.keepRows:
		return math.MaxInt
	case a.sum.Rows > 0:
		return slab
	}
	return (a.width()/slab + 1) * slab
}

// chooseShift takes the weighted mean of some rows, in such a way that a
// constant column becomes exactly zero.
func (a *Accumulator) chooseShift(piece solver.Piece, rows []int, first int) error {
	_, cols := piece.Dims()
	read, row, total := piece.Reader(), make([]float64, cols+1), 0.0
	a.shift = make([]float64, cols+1)
	for _, i := range rows {
		w := solver.WeightAt(piece.Weights, i)
		copy(row, read(row[:cols], i))
		if err := solver.CheckRow(first+i, w, row[:cols], piece.Y[i]); err != nil {
			return err
		}
		row[cols], total = piece.Y[i], total+w
		kernel.Affine(row, w/total, row, a.shift)
		kernel.Axpy(a.shift, 1, row)
	}
	return nil
}

func (a *Accumulator) reserve(rows int) {
	room := kernel.New(rows, a.width())
	room.Rows = a.pending.Rows
	copy(room.Data, a.pending.Data)
	a.pending = room
}

// extend returns room for more pending rows.
func (a *Accumulator) extend(rows int) kernel.Matrix {
	end := a.pending.Rows + rows
	if end*a.width() > len(a.pending.Data) {
		a.reserve(2 * end)
	}
	a.pending.Rows = end
	return a.pending.Slice(end-rows, end, 0, a.width())
}

func (a *Accumulator) allocateSum() {
	if a.sum.Rows == 0 {
		a.sum = kernel.New(a.width(), a.width())
	}
}

// flush sums the pending rows, unless they are fewer than the sum's would be.
func (a *Accumulator) flush(ctx context.Context) error {
	if a.keepRows || a.n <= a.width() {
		return nil
	}
	a.allocateSum()
	rows := a.pending
	if a.pending.Rows = 0; a.Orthogonal {
		return absorb(ctx, &a.multiplier, a.sum, rows)
	}
	return addGram(ctx, &a.multiplier, a.sum, rows, false)
}
