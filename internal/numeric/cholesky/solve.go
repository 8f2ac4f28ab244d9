package cholesky

import "github.com/gcvselect/gcvselect/internal/numeric/kernel"

// Solve returns M⁻¹b for each b, where M is term 0 of the matrix last factorised.
// A short b is taken to end in zeros, and gets an answer as short. The factor is
// read once for all of them, and several calls may run at once.
func (f *Factor) Solve(rhs ...[]float64) [][]float64 {
	xs := make([][]float64, len(rhs))
	for k, b := range rhs {
		xs[k] = make([]float64, len(f.signs))
		for i, v := range b {
			xs[k][f.tree.Position[i]] = v
		}
	}
	scratch := make([]float64, f.largest)
	for k := range f.supernodes {
		for _, x := range xs {
			f.forward(&f.supernodes[k], x, scratch)
		}
	}
	for k := len(f.supernodes) - 1; k >= 0; k-- {
		for _, x := range xs {
			f.backward(&f.supernodes[k], x, scratch)
		}
	}
	for k, x := range xs {
		xs[k] = make([]float64, len(rhs[k]))
		for i := range xs[k] {
			xs[k][i] = x[f.tree.Position[i]]
		}
	}
	return xs
}

// forward does one supernode's share of x ← S·U⁻ᵀx.
func (f *Factor) forward(s *supernode, x, scratch []float64) {
	u := f.block(s)
	own := x[s.first : s.first+s.pivots]
	for i := range own {
		row := u.Row(i)
		own[i] /= row[i]
		kernel.Axpy(own[i+1:], -own[i], row[i+1:])
	}
	rest := scratch[:s.size-s.pivots]
	clear(rest)
	kernel.Combine(rest, own, u.Slice(0, s.pivots, s.pivots, s.size))
	for k, i := range s.rest() {
		x[i] -= rest[k]
	}
	for i := range own {
		own[i] *= f.signs[s.first+i]
	}
}

// backward does one supernode's share of x ← U⁻¹x.
func (f *Factor) backward(s *supernode, x, scratch []float64) {
	u := f.block(s)
	for k, i := range s.rows {
		scratch[k] = x[i]
	}
	for i := s.pivots - 1; i >= 0; i-- {
		row := u.Row(i)
		scratch[i] = (scratch[i] - kernel.Dot(row[i+1:], scratch[i+1:])) / row[i]
	}
	copy(x[s.first:], scratch[:s.pivots])
}
