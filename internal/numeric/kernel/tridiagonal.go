package kernel

import "context"

// Householder's reduction of a symmetric matrix to tridiagonal form (Golub and Van
// Loan, Matrix Computations, §8.3.1) passes over the matrix twice for each row, and
// is bound by memory. A large matrix is therefore reduced to a band first, which is
// all matrix products, and the band, which stays in the cache, after that (Bischof,
// Lang and Sun 2000, "A framework for symmetric band reduction").

// largestDirect is the largest order at which one stage is the faster.
const largestDirect = 128

// Tridiagonalize reduces the symmetric matrix in a's upper triangle to QᵀaQ with
// diagonal d and off-diagonal e. It overwrites all of a, which then holds q.
func Tridiagonalize(ctx context.Context, a Matrix) (d, e []float64, q Basis, err error) {
	if a.Rows <= largestDirect {
		q.chain = reduceDirectly(a)
		d, e = diagonals(a)
		return d, e, q, ctx.Err()
	}
	var m Multiplier
	return m.tridiagonalizeInStages(ctx, a)
}

func (m *Multiplier) tridiagonalizeInStages(ctx context.Context, a Matrix) (d, e []float64, q Basis, err error) {
	band, chain, err := m.reduceToBand(ctx, a)
	if err != nil {
		return nil, nil, Basis{}, err
	}
	q = Basis{chain: chain, sweeps: sweeps{a}}
	if err := q.sweeps.reduce(ctx, band); err != nil {
		return nil, nil, Basis{}, err
	}
	d, e = diagonals(band)
	return d, e, q, nil
}

// reduceDirectly makes a tridiagonal in one stage. The reflectors' vectors take the
// place of the elements that they remove.
func reduceDirectly(a Matrix) Chain {
	n := a.Rows
	a.mirror()
	chain := make(Chain, max(n-1, 0))
	scratch := New(2, n)
	for k := range chain {
		row := a.Row(k)
		chain[k], row[k+1] = Reflect(row[k+1], row[k+2:])
		reflectSymmetric(a.Slice(k+1, n, k+1, n), chain[k].Tau, chain[k].whole(scratch.Row(0)), scratch.Row(1))
	}
	return chain
}

// diagonals returns the diagonal of a, and the one above it.
func diagonals(a Matrix) (d, e []float64) {
	d = make([]float64, a.Rows)
	e = make([]float64, max(a.Rows-1, 0))
	for i := range d {
		d[i] = a.At(i, i)
	}
	for i := range e {
		e[i] = a.At(i, i+1)
	}
	return d, e
}

// A Basis is the orthogonal matrix Q of Tridiagonalize: the product of the first
// stage's reflectors and then those of the second, if there was one.
type Basis struct {
	chain  Chain
	sweeps sweeps
}

// Apply multiplies x by Q.
func (q Basis) Apply(x []float64) {
	for first, h := range q.sweeps.backward {
		h.Apply(x[first:])
	}
	q.chain.Apply(x)
}

// ApplyT multiplies x by Qᵀ.
func (q Basis) ApplyT(x []float64) {
	q.chain.ApplyT(x)
	for first, h := range q.sweeps.forward {
		h.Apply(x[first:])
	}
}

// ApplyColumns multiplies m by Q.
func (q Basis) ApplyColumns(m Matrix) {
	if m.Cols == 1 && m.Stride == 1 {
		q.Apply(m.Data[:m.Rows])
		return
	}
	inColumnStrips(m, func(strip Matrix, scratch []float64) {
		for first, h := range q.sweeps.backward {
			h.ApplyColumns(strip.Slice(first, m.Rows, 0, strip.Cols), scratch)
		}
	})
	q.chain.ApplyColumns(m)
}

// ApplyTColumns multiplies m by Qᵀ.
func (q Basis) ApplyTColumns(m Matrix) {
	if m.Cols == 1 && m.Stride == 1 {
		q.ApplyT(m.Data[:m.Rows])
		return
	}
	q.chain.ApplyTColumns(m)
	inColumnStrips(m, func(strip Matrix, scratch []float64) {
		for first, h := range q.sweeps.forward {
			h.ApplyColumns(strip.Slice(first, m.Rows, 0, strip.Cols), scratch)
		}
	})
}
