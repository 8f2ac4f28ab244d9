package krylov

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// errFills says that a matrix's factor would cost more than it is worth here.
var errFills = errors.New("the factor fills in")

// usualFactorWork is what any factor may cost, in the units of [operator.work]: a few
// seconds, which is enough for first differences on a grid of 1,000×1,000 or 45×45×45.
const usualFactorWork = 5e9

func factorWork(size ordering.Size) float64 {
	const perMultiplication, perEntry = 0.02, 30 // the first run on the dense kernel, and the second are copied about
	return perMultiplication*size.Multiplications + perEntry*size.Entries
}

// A factorizer makes the factors of penalties, and counts them.
type factorizer struct {
	memory solver.MemoryLimit
	count  atomic.Int64
}

// A factor holds a positive definite matrix as L·D·Lᵀ, with its rows reordered.
// L has a unit diagonal, which is not stored.
type factor struct {
	order    []int       // the row that is eliminated at each place
	lower    *csr.Packed // L
	inverses []float64   // of D
	upper    *csr.Packed // Lᵀ, with rows and columns reversed so that it is lower too
}

// factorize factorises m in the given order, or in a good one if that is nil. It
// returns errFills or cholesky.ErrPivot if it cannot.
func (z *factorizer) factorize(ctx context.Context, m *csr.Matrix, order []int) (*factor, error) {
	return z.factorizeWithin(ctx, m, order, usualFactorWork)
}

// factorizeWithin is factorize for a factor that is worth the given work.
func (z *factorizer) factorizeWithin(ctx context.Context, m *csr.Matrix, order []int, work float64) (*factor, error) {
	allow := func(size ordering.Size) error {
		if factorWork(size) > work {
			return errFills
		}
		return z.afford(cholesky.Bytes(size))
	}
	if order == nil {
		var err error
		order, err = ordering.BestWithin(ctx, m, allow)
		if err != nil {
			return nil, err
		}
	}
	analysis, err := cholesky.Analyze([]*csr.Matrix{m}, order, m.Rows, z.afford)
	if err != nil {
		return nil, err
	}
	if err := allow(analysis.Size()); err != nil {
		return nil, err
	}
	z.count.Add(1)
	f := analysis.NewFactor()
	if _, err := f.Factorize(ctx, []float64{1}, nil, 1); err != nil {
		return nil, err
	}
	return newFactor(f.Upper()), nil
}

func (z *factorizer) afford(bytes float64) error {
	const copies = 6 // the factor, and the lists of its entries that are made of it
	if z.memory.Afford("a factor", copies*bytes) != nil {
		return errFills
	}
	return nil
}

// cannotFactorize reports whether err is one after which a solver does without the factor.
func cannotFactorize(err error) bool {
	return errors.Is(err, errFills) || errors.Is(err, cholesky.ErrPivot)
}

// newFactor rewrites UᵀU, where U's rows start at its diagonal. It overwrites U.
func newFactor(u *csr.Matrix, order []int) *factor {
	n := u.Rows
	f := &factor{order: order, inverses: make([]float64, n)}
	strict := &csr.Matrix{Rows: n, Cols: n, Start: make([]int, n+1)} // Lᵀ
	strict.Index = u.Index[:0]
	strict.Value = u.Value[:0]
	for i := range n {
		index, value := u.Row(i)
		pivot := value[0]
		f.inverses[i] = 1 / (pivot * pivot)
		strict.Index = append(strict.Index, index[1:]...)
		for _, v := range value[1:] {
			strict.Value = append(strict.Value, v/pivot)
		}
		strict.Start[i+1] = len(strict.Index)
	}
	f.lower = strict.Pack().Transposed()
	reverse(strict)
	f.upper = strict.Pack()
	return f
}

// reverse puts m's rows, and its columns, in the opposite order.
func reverse(m *csr.Matrix) {
	slices.Reverse(m.Start)
	slices.Reverse(m.Index)
	slices.Reverse(m.Value)
	for i, start := range m.Start {
		m.Start[i] = len(m.Index) - start
	}
	for k, j := range m.Index {
		m.Index[k] = m.Cols - 1 - j
	}
}

// within returns f for a matrix that stands at the given rows and columns of a larger one.
func (f factor) within(places []int) *factor {
	order := make([]int, len(f.order))
	for k, i := range f.order {
		order[k] = places[i]
	}
	f.order = order
	return &f
}

// work is the cost of a solve, in the units of [operator.work].
func (f *factor) work() float64 {
	return 2*float64(f.lower.Entries()) + 4*workPerRow*float64(len(f.order))
}

// solve sets the factor's rows of x to the solution for those of b, which may be
// the same block. scratch must be at least as long as the factor.
func (f *factor) solve(x, b, scratch csr.Block) {
	last := len(f.order) - 1
	scratch = scratch[:last+1]
	for k, i := range f.order {
		scratch[k] = b[i]
	}
	f.lower.Substitute(scratch)
	scratch.ScaleRows(f.inverses)
	slices.Reverse(scratch)
	f.upper.Substitute(scratch)
	for k, i := range f.order {
		x[i] = scratch[last-k]
	}
}

// solveVector returns the solution for one vector.
func (f *factor) solveVector(b []float64) []float64 {
	x := blockOf(len(b), b)
	f.solve(x, x, make(csr.Block, len(b)))
	return x.Lane(0)
}

// gramOf returns LᵀL, or errFills if even that is too large.
func (z *factorizer) gramOf(ctx context.Context, l *csr.Matrix) (*csr.Matrix, error) {
	const bytesPerEntry, mostEntries = 16, 1e8
	fits := func(entries float64) bool {
		return entries <= mostEntries && z.afford(bytesPerEntry*entries) == nil
	}
	if !fits(l.GramEntries()) {
		return nil, errFills
	}
	gram := l.Gram(func(entries int) bool { return fits(float64(entries)) && ctx.Err() == nil })
	if gram == nil && ctx.Err() == nil {
		return nil, errFills
	}
	return gram, ctx.Err()
}

func diagonalOf(m *csr.Matrix) []float64 {
	d := make([]float64, m.Rows)
	for i := range d {
		d[i] = m.At(i, i)
	}
	return d
}

// plusDiagonal returns m + diag(d).
func plusDiagonal(m *csr.Matrix, d []float64) *csr.Matrix {
	return cholesky.Pattern(m.Rows, m, csr.Diagonal(d))
}
