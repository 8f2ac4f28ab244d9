package krylov

// The method of conjugate gradients (Hestenes and Stiefel, 1952) for M·x = b, with a
// preconditioner C that resembles M and is easy to solve with. From x = 0 and r = b,
//
//	z = C⁻¹r,   p ← z + (rᵀz / the last rᵀz)·p,   a = rᵀz / pᵀMp,   x ← x + a·p,   r ← r − a·Mp.
//
// Each lane of a block has its own iteration. They share the products.

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// maxConjugateSteps is where conjugate gradients give up on a λ.
const maxConjugateSteps = 5000

var errSlow = errors.New("conjugate gradients did not converge")

// A definiteSystem is M and C. Each function sets its first block from its second.
type definiteSystem struct {
	times, precondition func(y, x csr.Block)

	onStep func() // may be nil
}

// solve iterates until each lane's residual, measured as √rᵀz, has shrunk by the
// factor tolerance. It returns cholesky.ErrPivot if it meets a direction in which
// M is not positive, or errSlow, and with either what it has.
func (s definiteSystem) solve(ctx context.Context, b csr.Block, tolerance float64) (csr.Block, error) {
	x := make(csr.Block, len(b))
	r := slices.Clone(b)
	z := make(csr.Block, len(b))
	p := make(csr.Block, len(b))
	mp := make(csr.Block, len(b))
	var first, last csr.Lanes // rᵀz
	for step := range maxConjugateSteps {
		s.precondition(z, r)
		rz := r.Dot(z)
		if step == 0 {
			first = rz
		}
		scale := ones
		for lane := range rz {
			if rz[lane] <= tolerance*tolerance*first[lane] { // this lane rests from now on
				rz[lane] = 0
				scale[lane] = 0
			}
		}
		if rz == zeros || ctx.Err() != nil {
			return x, ctx.Err()
		}
		p.Update(quotient(rz, last), scale, z)
		last = rz

		s.times(mp, p)
		curvature := p.Dot(mp)
		for lane := range rz {
			if rz[lane] != 0 && !(curvature[lane] > 0) {
				return x, cholesky.ErrPivot
			}
		}
		a := quotient(rz, curvature)
		x.Update(ones, a, p)
		r.Update(ones, negated(a), mp)
		if s.onStep != nil {
			s.onStep()
		}
	}
	return x, errSlow
}

// jacobi returns the preconditioner C = diag(d).
func jacobi(d []float64) func(y, x csr.Block) {
	inverses := make([]float64, len(d))
	for i, v := range d {
		inverses[i] = 1 / v
	}
	return func(y, x csr.Block) {
		copy(y, x)
		y.ScaleRows(inverses)
	}
}
