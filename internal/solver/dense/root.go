package dense

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A root is a dense matrix of full row rank with ‖root·β[cols]‖² = βᵀPβ. Its
// leading columns are an upper triangle with a falling diagonal.
type root struct {
	kernel.Matrix
	cols []int
}

// root returns the penalty's root.
func penaltyRoot(ctx context.Context, m *kernel.Multiplier, f solver.Penalty) (root, error) {
	l := densified(f.Explicit())
	switch f.Kind {
	case solver.Ridge:
		return root{l, f.Span}, nil
	case solver.Diff: // its rows are independent, however small its singular values
		return newRoot(l, f.Span, 0), nil
	case solver.Matrix:
		var err error
		if l, err = semidefiniteRoot(m, l); err != nil {
			return root{}, err
		}
		return newRoot(l, f.Span, 0), nil
	case solver.FEM:
		mass := densified(f.Mass)
		if err := cholesky.Dense(ctx, mass); errors.Is(err, cholesky.ErrPivot) {
			return root{}, solver.ErrMass
		} else if err != nil {
			return root{}, err
		}
		m.SolveUpperT(mass, l)
	}
	return newRoot(l, f.Span, rankTolerance(l)), ctx.Err()
}

func rankTolerance(l kernel.Matrix) float64 { return 8 * finite.Epsilon * float64(max(l.Rows, l.Cols)) }

// newRoot factorises l, which it overwrites, by QR with column pivoting. It
// stops at a pivot no larger than tolerance times the first.
func newRoot(l kernel.Matrix, span []int, tolerance float64) root {
	if l.Rows == 0 || l.Cols == 0 {
		return root{kernel.New(0, l.Cols), span}
	}
	var lapack gonum.Implementation
	order, tau, size := slices.Repeat([]int{-1}, l.Cols), make([]float64, min(l.Rows, l.Cols)), []float64{0}
	lapack.Dgeqp3(l.Rows, l.Cols, l.Data, l.Stride, order, tau, size, -1)
	lapack.Dgeqp3(l.Rows, l.Cols, l.Data, l.Stride, order, tau, make([]float64, int(size[0])), int(size[0]))
	rank := 0
	for ; rank < len(tau) && math.Abs(l.At(rank, rank)) > tolerance*math.Abs(l.At(0, 0)); rank++ {
		clear(l.Row(rank)[:rank])
	}
	for k, j := range order {
		order[k] = span[j]
	}
	return root{l.Slice(0, rank, 0, l.Cols), order}
}

// smallest estimates the least singular value, and largest the greatest.
func (r root) smallest() float64 { return math.Abs(r.At(r.Rows-1, r.Rows-1)) }
func (r root) largest() float64  { return math.Abs(r.At(0, 0)) }

// over returns the root with its columns at the places that `at` gives, among
// width columns. A column whose place is past them is left out.
func (r root) over(at []int, width int, scale float64) kernel.Matrix {
	m := kernel.New(r.Rows, width)
	for i := range r.Rows {
		for k, v := range r.Row(i) {
			if j := at[r.cols[k]]; j < width {
				m.Set(i, j, scale*v)
			}
		}
	}
	return m
}

// semidefiniteRoot returns L of full row rank with LᵀL = p, which it overwrites.
func semidefiniteRoot(m *kernel.Multiplier, p kernel.Matrix) (kernel.Matrix, error) {
	n := p.Rows
	scale := make([]float64, n) // to a unit diagonal
	for j := range n {
		if scale[j] = 1; p.At(j, j) != 0 {
			scale[j] = math.Sqrt(math.Abs(p.At(j, j)))
		} else if slices.ContainsFunc(p.Row(j), func(v float64) bool { return v != 0 }) {
			return p, solver.ErrIndefinite
		}
	}
	for i := range n {
		for j, v := range p.Row(i) {
			p.Set(i, j, v/scale[i]/scale[j])
		}
	}
	u, order := p.Clone(), make([]int, n)
	rank, _ := gonum.Implementation{}.Dpstrf(blas.Upper, n, u.Data, u.Stride, order, rankTolerance(p), make([]float64, 2*n))
	l := kernel.New(rank, n)
	for i := range rank {
		solver.Place(l.Row(i), order[i:], u.Row(i)[i:])
	}
	m.Add(p, -1, kernel.Columns(l), kernel.Columns(l))
	if slices.ContainsFunc(p.Data, func(v float64) bool { return !(math.Abs(v) <= solver.DefiniteTolerance) }) {
		return l, solver.ErrIndefinite
	}
	scaleColumns(l, scale)
	return l, nil
}

func scaleColumns(m kernel.Matrix, scale []float64) {
	for i := range m.Rows {
		floats.Mul(m.Row(i), scale)
	}
}

func densified(c *csr.Matrix) kernel.Matrix {
	m := kernel.New(c.Rows, c.Cols)
	c.Each(m.Set)
	return m
}
