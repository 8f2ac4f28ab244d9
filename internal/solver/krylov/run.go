package krylov

// Golub and Kahan's (1965) bidiagonalisation, in the inner product of P (Arioli,
// 2013), is the Lanczos process on K. From β₀u₀ = Π·y and s₋₁ = 0, step k makes
//
//	αₖsₖ = Xᵀuₖ − βₖsₖ₋₁,   vₖ = P⁻sₖ,   βₖ₊₁uₖ₊₁ = Π(X·vₖ − αₖuₖ),
//
// where α and β are such that sₖᵀvₖ = uₖᵀuₖ = 1. In rounded arithmetic the vectors
// lose their orthogonality. That delays the sums, but does not change their limit,
// so nothing is orthogonalised again.

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A run is that process for each vector of a block.
type run struct {
	form *standardForm

	// beta has one entry more than alpha, which has one for each step. They only
	// grow, so a copy of these slices stays true.
	alpha, beta []csr.Lanes

	// The last vectors, not yet divided by their α or β. For ridge, v is s.
	u, s, v, scratch csr.Block
}

// newRun starts from a block, which it keeps and overwrites.
func newRun(form *standardForm, start csr.Block) *run {
	r := &run{form: form, u: start, s: make(csr.Block, form.x.cols)}
	r.v = r.s
	if form.g != nil {
		r.v = make(csr.Block, form.x.cols)
		r.scratch = make(csr.Block, form.x.cols)
	}
	form.project(r.u)
	form.project(r.u) // what rounding left of a large free part
	r.beta = []csr.Lanes{roots(r.u.Dot(r.u))}
	return r
}

func (r *run) steps() int { return len(r.alpha) }

// step takes one step.
func (r *run) step() error {
	f := r.form
	beta := r.beta[r.steps()]
	var lastAlpha csr.Lanes
	if r.steps() > 0 {
		lastAlpha = r.alpha[r.steps()-1]
	}

	f.x.transpose.Multiply(r.s, negated(quotient(beta, lastAlpha)), quotient(ones, beta), r.u)
	for _, j := range f.unpenalized { // there it is 0 but for rounding
		r.s[j] = zeros
	}
	if f.g != nil {
		f.invert(r.v, r.s, r.scratch)
	}
	alpha := roots(r.s.Dot(r.v))

	f.x.plain.Multiply(r.u, negated(quotient(alpha, beta)), quotient(ones, alpha), r.v)
	f.project(r.u)
	beta = roots(r.u.Dot(r.u))
	if !finite.All(alpha[:]) || !finite.All(beta[:]) {
		return errNotFinite
	}
	r.alpha = append(r.alpha, alpha)
	r.beta = append(r.beta, beta)
	return nil
}

// lastDirection returns one lane's v of the last step, times its α.
func (r *run) lastDirection(lane int) []float64 { return r.v.Lane(lane) }

// roots returns the square roots, and 0 for what rounding has made negative.
func roots(squares csr.Lanes) csr.Lanes {
	for lane, square := range squares {
		squares[lane] = math.Sqrt(max(square, 0))
	}
	return squares
}

// upTo returns the coefficients of the first steps.
func (r *run) upTo(steps int) bidiagonal {
	return bidiagonal{alpha: r.alpha[:steps], beta: r.beta[:steps+1]}
}
