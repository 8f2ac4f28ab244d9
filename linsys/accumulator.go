package linsys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// An Accumulator takes rows in pieces and keeps all that a dense solver needs of
// them, in memory that grows with the square of the columns and not with the
// rows. Accumulators filled on different machines can be serialised and merged.
// The zero value is empty and ready. It serves one goroutine at a time.
type Accumulator struct {
	// Solver, which must not change once rows are added, is SolverGram by default.
	// SolverSVD takes about four times as long, and keeps the digits that
	// squaring loses, which cannot be recovered afterwards.
	Solver Solver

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

// Add adds rows; nil weights are all ones. After an error a is as it was.
func (a *Accumulator) Add(x mat.Matrix, y, weights []float64) error {
	piece := Regression{X: x, Y: y, Weights: weights}
	rows, cols, err := piece.shape()
	if err != nil || rows == 0 {
		return err
	}
	if err := a.accepts(cols); err != nil {
		return err
	}
	read, row := piece.reader(), make([]float64, cols)
	for i := range rows {
		if err := checkRow(i, read(row, i), y[i], weightAt(weights, i)); err != nil {
			return err
		}
	}
	if a.n <= cols+2 { // after that it grows no more
		if err := new(Settings).afford("the accumulator", denseBytes(a.n+rows, cols)); err != nil {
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
	if a.orthogonal() != b.orthogonal() {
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
	if a.orthogonal() {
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
	case !slices.Contains([]Solver{"", SolverGram, SolverSVD}, a.Solver):
		return fmt.Errorf("an accumulator's solver is gram or svd, not %q", a.Solver)
	case cols == 0:
		return errNoColumns
	case a.n > 0 && cols != len(a.shift)-1:
		return fmt.Errorf("the accumulator has %d columns, and cannot take rows of %d", len(a.shift)-1, cols)
	}
	return nil
}

func (a *Accumulator) problem(s Settings) (*problem, error) {
	if a == nil || a.n == 0 {
		return nil, errors.New("too few rows: the accumulator is empty")
	}
	solver := cmp.Or(a.Solver, SolverGram)
	if !s.auto() && s.Solver != solver || s.Stochastic || s.LeaveOneOut {
		return nil, fmt.Errorf("the accumulator serves solver %s, without loo or a stochastic edf; the others need the rows, as a Stream", solver)
	}
	s.Solver = solver
	p, err := newProblem(s, a.n, len(a.shift)-1, len(a.shift)-1)
	if err == nil {
		p.accumulator = a
	}
	return p, err
}

func (a *Accumulator) orthogonal() bool { return a.Solver == SolverSVD }

func (a *Accumulator) width() int { return len(a.shift) + 1 }

func (a *Accumulator) clone() *Accumulator {
	return &Accumulator{Solver: a.Solver, n: a.n, shift: a.shift, sum: a.sum.Clone(), pending: a.pending.Clone()}
}

// reader returns a function that gives row i of [X Covariates], as a view or else in scratch.
func (r Regression) reader() func(scratch []float64, i int) []float64 {
	x := rowReader(r.X)
	if r.Covariates == nil {
		return x
	}
	_, cols := r.X.Dims()
	z := rowReader(r.Covariates)
	return func(scratch []float64, i int) []float64 {
		copy(scratch, x(scratch, i))
		return scratch[:cols+copy(scratch[cols:], z(scratch[cols:], i))]
	}
}

// add adds a piece whose first row is number `first` of all. It asks afford
// before it holds more rows.
func (a *Accumulator) add(ctx context.Context, piece Regression, first int, afford func(rows int) error) error {
	rows, cols, _ := piece.shape()
	read, workers := piece.reader(), 1
	if _, dense := piece.X.(*mat.Dense); dense && piece.Covariates == nil {
		workers = parallel.Workers() // other matrices may not be safe to share
	}
	slab := max(slabBytes/8/(cols+2), min(cols+3, 4*kernel.Depth()))
	used := make([]int, 0, min(rows, slab))
	for next := 0; next < rows; {
		for used = used[:0]; next < rows && len(used) < slab-a.pending.Rows%slab; next++ {
			if w := weightAt(piece.Weights, next); w > 0 {
				used = append(used, next)
			} else if w != 0 {
				return checkRow(first+next, nil, 0, w)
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
				w := weightAt(piece.Weights, i)
				row[0] = math.Sqrt(w)
				kernel.Affine(row[1:cols+1], row[0], read(row[1:cols+1], i), a.shift)
				row[cols+1] = row[0] * (piece.Y[i] - a.shift[cols])
			}
			if all := staged.Data[lo*staged.Stride : hi*staged.Stride]; kernel.Dot(all, all) <= largestValue {
				return
			}
			for _, i := range used[lo:hi] {
				faults[lo/size] = cmp.Or(faults[lo/size], checkRow(first+i, read(make([]float64, cols), i), piece.Y[i], weightAt(piece.Weights, i)))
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
func (a *Accumulator) chooseShift(piece Regression, rows []int, first int) error {
	_, cols, _ := piece.shape()
	read, row, total := piece.reader(), make([]float64, cols+1), 0.0
	a.shift = make([]float64, cols+1)
	for _, i := range rows {
		w := weightAt(piece.Weights, i)
		copy(row, read(row[:cols], i))
		if err := checkRow(first+i, row[:cols], piece.Y[i], w); err != nil {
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
	if a.pending.Rows = 0; a.orthogonal() {
		return absorb(ctx, &a.multiplier, a.sum, rows)
	}
	return addGram(ctx, &a.multiplier, a.sum, rows, false)
}
