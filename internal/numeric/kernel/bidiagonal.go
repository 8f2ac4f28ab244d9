package kernel

import "context"

// Householder's reduction to bidiagonal form (Golub and Van Loan, Matrix
// Computations, §5.4.8).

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
