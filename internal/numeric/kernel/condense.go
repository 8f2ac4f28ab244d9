package kernel

import "context"

// Householder's reductions to tridiagonal and to bidiagonal form (Golub and Van
// Loan, Matrix Computations, §8.3.1 and §5.4.8).

// Tridiagonalize reduces the symmetric matrix in a's upper triangle to QᵀaQ with
// diagonal d and off-diagonal e. It overwrites a, which then holds q.
//
// A step with the reflector H = I − τuuᵀ is the rank-2 update
//
//	HAH = A − uyᵀ − yuᵀ,   y = p − (τ/2)(pᵀu)·u,   p = τAu.
//
// It is put off, and done in the same sweep as the next step's product Au, so
// that each step reads the matrix once.
func Tridiagonalize(ctx context.Context, a Matrix) (d, e []float64, q Chain, err error) {
	n := a.Rows
	d = make([]float64, n)
	e = make([]float64, max(n-1, 0))
	work := New(4, n)
	u, y := work.Row(0), work.Row(1)
	v, w := work.Row(2), work.Row(3) // the last step's u and y, whose update is pending
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		row := a.Row(k)
		Axpy(row[k:], -v[k], w[k:])
		Axpy(row[k:], -w[k], v[k:])
		d[k] = row[k]
		if k == n-1 {
			break
		}
		var h Reflector
		h, e[k] = Reflect(row[k+1], row[k+2:])
		q = append(q, h)
		u[k+1] = 1
		copy(u[k+2:], h.V)
		clear(y)
		for i := k + 1; i < n; i++ {
			row := a.Row(i)[i:]
			sum := sweep(row, v[i:], w[i:], u[i:], y[i:], w[i], v[i], u[i])
			y[i] += sum - row[0]*u[i] // the sweep counted the diagonal twice
		}
		Scale(y[k+1:], h.Tau)
		Axpy(y[k+1:], -h.Tau/2*Dot(y[k+1:], u[k+1:]), u[k+1:])
		v, w, u, y = u, y, v, w
	}
	return d, e, q, nil
}

// Bidiagonalize reduces the square matrix a to the upper bidiagonal QᵀaP with
// diagonal d and superdiagonal e. It overwrites a, which then holds p.
func Bidiagonalize(ctx context.Context, a Matrix) (d, e []float64, q, p Chain, err error) {
	n := a.Rows
	d = make([]float64, n)
	e = make([]float64, max(n-1, 0))
	scratch := make([]float64, n)
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, nil, err
		}
		var left, right Reflector
		left, d[k] = Reflect(a.At(k, k), a.Slice(k+1, n, k, k+1).Column(0))
		q = append(q, left)
		if k == n-1 {
			break
		}

		// The left reflector takes τ·[1; v]·wᵀ from [top; rest]. Each row of rest then
		// meets both reflectors while it is in the cache.
		top := a.Row(k)[k+1:]
		rest := a.Slice(k+1, n, k+1, n)
		w := scratch[k+1:]
		copy(w, top)
		Combine(w, left.V, rest)
		Axpy(top, -left.Tau, w)
		right, e[k] = Reflect(top[0], top[1:])
		p = append(p, right)
		for i, v := range left.V {
			Axpy(rest.Row(i), -left.Tau*v, w)
			right.Apply(rest.Row(i))
		}
	}
	return d, e, q, p, nil
}
