package dense

import (
	"context"
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// An Accumulator takes rows in pieces and keeps all that a dense solver needs of
// them, in memory that grows with the square of the columns and not with the rows.
// The zero value is empty and ready. It serves one goroutine at a time.
//
// It holds each row as
//
//	√w·[1, x − shift, y − shift],
//
// where the shift is near the mean, so that a large mean costs no digits (Chan,
// Golub and LeVeque, 1983). Rows wait in a slab, which is then added to the sum.
// That is a trapezoid, as triangle.go describes.
type Accumulator struct {
	// Orthogonal keeps an R factor in place of the Gram matrix. Responses is the
	// number of values of y in a row, where 0 means 1. Neither may change once rows are added.
	Orthogonal bool
	Responses  int

	n       int           // the rows of positive weight
	shift   []float64     // for each column of X, then for each response
	sum     kernel.Matrix // the rows' Gram matrix, or their R factor
	pending kernel.Matrix // rows not yet in sum: all of them, while they take less room than it would

	// fromGram says that some pending rows are the root of a Gram matrix, and have its errors.
	fromGram bool

	expectedRows int  // a guess, by which room is made
	keepRows     bool // never sum
	multiplier   kernel.Multiplier
}

// Rows returns the number of rows of positive weight so far.
func (a *Accumulator) Rows() int { return a.n }

// Cols returns the number of columns of X, once there are rows.
func (a *Accumulator) Cols() int { return len(a.shift) - a.responses() }

func (a *Accumulator) responses() int { return max(a.Responses, 1) }

// height returns the number of rows that the sum has, once it is in use.
func (a *Accumulator) height() int { return a.Cols() + 2 }

// width returns the length of a row as it is held.
func (a *Accumulator) width() int { return len(a.shift) + 1 }

// summed reports whether sum is in use.
func (a *Accumulator) summed() bool { return a.sum.Rows > 0 }

// Add adds rows. After an error a is as it was.
func (a *Accumulator) Add(piece solver.Piece) error {
	if err := piece.CheckShape(a.responses()); err != nil {
		return err
	}
	rows, cols := piece.Dims()
	if rows == 0 {
		return nil
	}
	if err := a.accepts(cols); err != nil {
		return err
	}
	if err := a.checkRows(piece, solver.Sequence(0, rows), 0); err != nil {
		return err
	}
	stillGrows := a.n <= cols+2
	if stillGrows {
		if err := affordAccumulator(a.n+rows, cols, a.responses()); err != nil {
			return err
		}
	}
	afforded := func(int) error { return nil }
	return a.add(context.Background(), piece, 0, afforded)
}

// accepts refuses rows of another length than those that a has.
func (a *Accumulator) accepts(cols int) error {
	switch {
	case cols == 0:
		return solver.ErrNoColumns
	case a.n > 0 && cols != a.Cols():
		return fmt.Errorf("the accumulator has %d columns, and cannot take rows of %d", a.Cols(), cols)
	}
	return nil
}

// canCount refuses so many more rows if their count would overflow, as it can in a 32-bit build.
func (a *Accumulator) canCount(more int) error {
	if more > math.MaxInt-a.n {
		return fmt.Errorf("there are over %d rows, the most that this build can count", math.MaxInt)
	}
	return nil
}

func (a *Accumulator) clone() *Accumulator {
	return &Accumulator{
		Orthogonal: a.Orthogonal,
		Responses:  a.Responses,
		fromGram:   a.fromGram,
		n:          a.n,
		shift:      a.shift,
		sum:        a.sum.Clone(),
		pending:    a.pending.Clone(),
	}
}

// hasRoom reports whether so many rows can be pending without more memory.
func (a *Accumulator) hasRoom(rows int) bool { return rows <= len(a.pending.Data)/a.width() }

// reserve makes room for so many pending rows in all.
func (a *Accumulator) reserve(rows int) {
	room := kernel.New(rows, a.width())
	room.Rows = a.pending.Rows
	copy(room.Data, a.pending.Data)
	a.pending = room
}

// extend adds pending rows, and returns them to be filled.
func (a *Accumulator) extend(rows int) kernel.Matrix {
	end := a.pending.Rows + rows
	if !a.hasRoom(end) {
		a.reserve(2 * end)
	}
	a.pending.Rows = end
	return a.pending.Slice(end-rows, end, 0, a.width())
}

func (a *Accumulator) allocateSum() {
	if !a.summed() {
		a.sum = kernel.New(a.height(), a.width())
	}
}

// flush sums the pending rows, unless they are fewer than the sum's would be.
func (a *Accumulator) flush(ctx context.Context) error {
	if a.keepRows || a.n == 0 || a.n <= a.height() {
		return nil
	}
	a.allocateSum()
	rows := a.pending
	a.pending.Rows = 0
	a.fromGram = false
	if a.Orthogonal {
		return absorb(ctx, &a.multiplier, a.sum, rows)
	}
	return addGram(ctx, &a.multiplier, a.sum, rows)
}
