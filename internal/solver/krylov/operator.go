package krylov

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A multiplier is a matrix A whose Multiply sets y to keep·y + scale·(A·x), lane by lane.
type multiplier interface {
	Multiply(y csr.Block, keep, scale csr.Lanes, x csr.Block)
}

var (
	zeros     = csr.All(0)
	ones      = csr.All(1)
	minusOnes = csr.All(-1)
)

// byLanes is a multiplier that takes one vector at a time.
type byLanes func(x []float64) []float64

func (times byLanes) Multiply(y csr.Block, keep, scale csr.Lanes, x csr.Block) {
	for lane := range csr.Width {
		v := x.Lane(lane)
		var product []float64
		if slices.ContainsFunc(v, isNonzero) { // an empty lane is spared the call
			product = times(v)
		}
		for i := range y {
			y[i][lane] *= keep[lane]
		}
		for i, value := range product {
			y[i][lane] += scale[lane] * value
		}
	}
}

func isNonzero(v float64) bool { return v != 0 }

// An operator is a matrix and its transpose.
type operator struct {
	rows, cols       int
	plain, transpose multiplier

	// work is the cost of a product with either, in stored entries, each of which
	// takes about a nanosecond.
	work float64
}

// workPerRow is what a row of a block costs beside the matrix's entries.
const workPerRow = 4

func packedOperator(m *csr.Matrix) operator {
	packed := m.Pack()
	return operator{
		rows:      m.Rows,
		cols:      m.Cols,
		plain:     packed,
		transpose: packed.Transposed(),
		work:      float64(packed.Entries()) + workPerRow*(float64(m.Rows)+float64(m.Cols)),
	}
}

// designOperator returns the design's X.
func designOperator(d *normal.Design) (operator, error) {
	if explicit, ok := d.Linear.(*csr.Matrix); ok {
		return packedOperator(explicit), nil
	}
	const guessedWorkPerRow = 10 * csr.Width // nothing is known of a caller's functions
	x := operator{
		rows:      d.Explicit.Rows,
		cols:      d.Explicit.Cols,
		plain:     byLanes(d.MulVec),
		transpose: byLanes(d.MulVecT),
	}
	x.work = guessedWorkPerRow * (float64(x.rows) + float64(x.cols))
	return x, checkTranspose(d, x.rows, x.cols)
}

var errNotFinite = fmt.Errorf("a product with a matrix-free operator is NaN or infinite; %s", finite.Rule)

// checkTranspose tests that uᵀ(A·v) = (Aᵀu)ᵀv. If it is not, an iteration can
// settle on numbers that mean nothing.
func checkTranspose(a normal.Linear, rows, cols int) error {
	const allowed = 1e-3 // of the product's usual size: single precision passes, and an approximate transpose does not
	u := normal.Signs(rows, 1, 0)
	v := normal.Irregular(cols)
	av := a.MulVec(v)
	if math.Abs(kernel.Dot(u, av)-kernel.Dot(a.MulVecT(u), v)) > allowed*kernel.Norm(av) {
		return errors.New("MatrixFree.ApplyT is not the transpose of MatrixFree.Apply: for a random u and v, uᵀ(A·v) and (Aᵀu)ᵀv differ")
	}
	return nil
}

// blockOf returns up to [csr.Width] vectors of the given length as a block.
func blockOf(length int, vectors ...[]float64) csr.Block {
	b := make(csr.Block, length)
	for lane, v := range vectors {
		b.SetLane(lane, v)
	}
	return b
}

// quotient returns a/b, and 0 where b is: an empty lane stays empty.
func quotient(a, b csr.Lanes) csr.Lanes {
	var q csr.Lanes
	for lane := range q {
		if b[lane] != 0 {
			q[lane] = a[lane] / b[lane]
		}
	}
	return q
}

func negated(a csr.Lanes) csr.Lanes {
	for lane := range a {
		a[lane] = -a[lane]
	}
	return a
}
