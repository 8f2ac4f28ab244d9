package krylov

// For a run that starts from y, the objective yᵀ(I − H)y is β₀²·g₀, where
//
//	gₖ = (λ + βₖ₊₁²·gₖ₊₁) / (λ + βₖ₊₁²·gₖ₊₁ + αₖ²)
//
// is Stieltjes' continued fraction. All its terms are positive, so it keeps its
// digits. The g past the last step is not known, but lies from 0 to 1. Putting 0 gives
// Gauss's quadrature rule, a lower bound, and 1 the Gauss–Radau rule, an upper one
// (Golub and Meurant, 2010). The same two bound RSS. The upper rule is the one that
// is used: it is the fit of LSQR, and is exact for the part of y that X cannot reach.
//
// A rule is a spectrum, but its nodes would cost the square of the steps, for each probe.
// The fraction costs the steps. Run on power series in ε at λ(1 + ε), it gives
//
//	g₀ = c₀ + c₁ε + c₂ε² + c₃ε³,
//
// and so, since RSS is the objective less its derivative in log λ,
//
//	            value     ′       ″
//	objective   c₀        c₁      c₁ + 2c₂
//	RSS         c₀ − c₁   −2c₂    −4c₂ − 6c₃.

import (
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// A bidiagonal is the α and β of some steps of a run.
type bidiagonal struct{ alpha, beta []csr.Lanes }

// A rule is the value that stands in for the g past the last step.
type rule float64

const (
	gauss rule = 0
	radau rule = 1
)

type series = powerseries.Series

// A fraction is the value of a rule for a start of unit length.
type fraction struct {
	g series
	r float64 // c₀ − c₁, which would cancel where the fit nearly interpolates
}

// objective returns it with its two derivatives in log λ.
func (f fraction) objective() [3]float64 { return [3]float64{f.g.C0, f.g.C1, f.g.C1 + 2*f.g.C2} }

// rss returns it with its two derivatives in log λ.
func (f fraction) rss() [3]float64 { return [3]float64{f.r, -2 * f.g.C2, -4*f.g.C2 - 6*f.g.C3} }

// fractions evaluates each lane's. With d = λ(1 + ε) + βₖ₊₁²·gₖ₊₁, a step is
//
//	gₖ = 1 − αₖ²/(d + αₖ²),   rₖ = (d² + αₖ²βₖ₊₁²·rₖ₊₁)/(d + αₖ²)².
//
// Only the first term of gₖ would cancel, and it is taken as d/(d + αₖ²). The lanes go
// together, since each alone would wait for its division.
func (d bidiagonal) fractions(lambda float64, r rule) [csr.Width]fraction {
	var all [csr.Width]fraction
	for lane := range all {
		all[lane] = fraction{g: series{C0: float64(r)}, r: float64(r)}
	}
	shift := series{C0: lambda, C1: lambda}
	for k := len(d.alpha) - 1; k >= 0; k-- {
		alpha, beta := &d.alpha[k], &d.beta[k+1]
		for lane := range all {
			f := &all[lane]
			a2 := alpha[lane] * alpha[lane]
			b2 := beta[lane] * beta[lane]
			held := shift.Plus(b2, f.g)
			whole := held
			whole.C0 += a2
			inverse := whole.Inverse()
			f.g = series{}.Plus(-a2, inverse)
			f.g.C0 = held.C0 * inverse.C0
			f.r = f.g.C0*f.g.C0 + (a2*inverse.C0)*(b2*inverse.C0)*f.r
		}
	}
	return all
}

// bracket returns the upper rule's g₀, and how far the lower rule's is under it.
// That gap is carried as a product, so it can be told far below the rounding of g₀.
func (d bidiagonal) bracket(lambda float64) (upper, gap csr.Lanes) {
	var lower csr.Lanes
	upper, gap = ones, ones
	for k := len(d.alpha) - 1; k >= 0; k-- {
		alpha, beta := &d.alpha[k], &d.beta[k+1]
		for lane := range upper {
			a2 := alpha[lane] * alpha[lane]
			b2 := beta[lane] * beta[lane]
			high := lambda + b2*upper[lane]
			low := lambda + b2*lower[lane]
			overHigh := 1 / (high + a2)
			overLow := 1 / (low + a2)
			upper[lane] = high * overHigh
			lower[lane] = low * overLow
			gap[lane] *= (a2 * overLow) * (b2 * overHigh)
		}
	}
	return upper, gap
}

// coordinates returns one lane's fit as a combination of the vₖ. The kth minimises
// (c − αₖx)² + λx² + gₖ₊₁(βₖ₊₁x)², and leaves c = −βₖ₊₁x to the next.
func (d bidiagonal) coordinates(lambda float64, lane int) []float64 {
	x := make([]float64, len(d.alpha)) // at first, for c = 1
	g := float64(radau)
	for k := len(x) - 1; k >= 0; k-- {
		alpha, beta := d.alpha[k][lane], d.beta[k+1][lane]
		held := lambda + beta*beta*g
		x[k] = alpha / (held + alpha*alpha)
		g = held / (held + alpha*alpha)
	}
	c := d.beta[0][lane]
	for k := range x {
		x[k] *= c
		c = -d.beta[k+1][lane] * x[k]
	}
	return x
}

// top returns a bound on one lane's largest node, which soon is about ‖K‖.
func (d bidiagonal) top(lane int) float64 {
	var largest float64
	for k, alpha := range d.alpha {
		largest = max(largest, alpha[lane], d.beta[k+1][lane])
	}
	return 4 * largest * largest
}
