package dense

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/squareroot"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A root is a dense matrix of full row rank with ‖root·β[cols]‖² = βᵀPβ. It comes
// from QR with column pivoting (Businger and Golub, 1965), so its leading columns
// are an upper triangle with a falling diagonal, and its rows count P's rank.
type root struct {
	kernel.Matrix
	cols []int
}

// penaltyRoot returns the penalty's root.
func penaltyRoot(ctx context.Context, m *kernel.Multiplier, penalty solver.Penalty) (root, error) {
	l := densified(penalty.Explicit())
	tolerance := squareroot.RankTolerance(l)
	var err error
	switch penalty.Kind {
	case solver.Ridge:
		return root{l, penalty.Span}, nil
	case solver.Diff:
		tolerance = 0 // its rows are independent, however small its singular values
	case solver.Matrix:
		tolerance = 0 // this step settles the rank
		l, err = semidefiniteRoot(m, l)
	case solver.FEM:
		err = divideByMassRoot(ctx, m, l, densified(penalty.Mass))
	}
	if err != nil {
		return root{}, err
	}
	return newRoot(l, penalty.Span, tolerance), ctx.Err()
}

// newRoot factorises l, which acts on the columns in span, and overwrites it. It
// stops at a pivot no larger than tolerance times the first.
func newRoot(l kernel.Matrix, span []int, tolerance float64) root {
	if l.Rows == 0 || l.Cols == 0 {
		return root{kernel.New(0, l.Cols), span}
	}
	cols := pivotedQR(l)
	for k, j := range cols {
		cols[k] = span[j]
	}
	negligible := tolerance * math.Abs(l.At(0, 0))
	rank := 0
	for rank < min(l.Rows, l.Cols) && math.Abs(l.At(rank, rank)) > negligible {
		clear(l.Row(rank)[:rank])
		rank++
	}
	return root{l.Slice(0, rank, 0, l.Cols), cols}
}

// pivotedQR leaves R in l's upper triangle, and returns the order of its columns.
func pivotedQR(l kernel.Matrix) []int {
	const (
		mayMove     = -1
		askWorkSize = -1
	)
	var lapack gonum.Implementation
	order := slices.Repeat([]int{mayMove}, l.Cols)
	tau := make([]float64, min(l.Rows, l.Cols))
	work := []float64{0}
	lapack.Dgeqp3(l.Rows, l.Cols, l.Data, l.Stride, order, tau, work, askWorkSize)
	work = make([]float64, int(work[0]))
	lapack.Dgeqp3(l.Rows, l.Cols, l.Data, l.Stride, order, tau, work, len(work))
	return order
}

// smallest estimates the least singular value.
func (r root) smallest() float64 { return math.Abs(r.At(r.Rows-1, r.Rows-1)) }

// largest estimates the greatest singular value.
func (r root) largest() float64 { return math.Abs(r.At(0, 0)) }

// over returns scale times the root, with a column for each of the listed ones,
// which are among the total columns of X. Any other is left out.
func (r root) over(list []int, total int, scale float64) kernel.Matrix {
	at := positions(list, total)
	m := kernel.New(r.Rows, len(list))
	for i := range r.Rows {
		for k, v := range r.Row(i) {
			j := at[r.cols[k]]
			if j < len(list) {
				m.Set(i, j, scale*v)
			}
		}
	}
	return m
}

// divideByMassRoot replaces the stiffness matrix R1 by L = U⁻ᵀR1, where UᵀU = R0,
// so that LᵀL = R1ᵀR0⁻¹R1. It overwrites mass.
func divideByMassRoot(ctx context.Context, m *kernel.Multiplier, stiffness, mass kernel.Matrix) error {
	err := cholesky.Dense(ctx, mass)
	if errors.Is(err, cholesky.ErrPivot) {
		return solver.ErrMass
	}
	if err != nil {
		return err
	}
	m.SolveUpperT(mass, stiffness)
	return nil
}

// semidefiniteRoot returns L of full row rank with LᵀL = p, which it overwrites.
func semidefiniteRoot(m *kernel.Multiplier, p kernel.Matrix) (kernel.Matrix, error) {
	l, misfit := squareroot.Semidefinite(m, p)
	if !(misfit <= solver.DefiniteTolerance) {
		return l, solver.ErrIndefinite
	}
	return l, nil
}

func allZero(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return v != 0 })
}

func densified(c *csr.Matrix) kernel.Matrix {
	m := kernel.New(c.Rows, c.Cols)
	c.Each(m.Set)
	return m
}
