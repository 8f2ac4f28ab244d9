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
// A rule is a spectrum, as in package solver, with shares b = λ/(s² + λ). Its nodes
// would cost the square of the steps, but the sums need only the moments mⱼ = Σ bʲc².
// Those are the series of the same fraction at λ(1 + ε), divided by 1 + ε:
//
//	Σ bc²/(1 + εb) = m₁ − m₂ε + m₃ε² − m₄ε³ + …
//
// Since b′ = b − b² in log λ, mⱼ′ = j·(mⱼ − mⱼ₊₁). The objective is m₁, and RSS is m₂.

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

// moments holds m₁ to m₄ for a start of unit length.
type moments struct{ m1, m2, m3, m4 float64 }

// objective returns m₁ and its two derivatives in log λ.
func (m moments) objective() [3]float64 {
	return [3]float64{m.m1, m.m1 - m.m2, m.m1 - 3*m.m2 + 2*m.m3}
}

// rss returns m₂ and its two derivatives in log λ.
func (m moments) rss() [3]float64 {
	return [3]float64{m.m2, 2 * (m.m2 - m.m3), 2 * (2*m.m2 - 5*m.m3 + 3*m.m4)}
}

type series = powerseries.Series[powerseries.Four]

// moments evaluates the fraction for h = g/(1 + ε), in which a step is
//
//	hₖ = 1 / (1 + ε + (αₖ²/λ) / (1 + (βₖ₊₁²/λ)·hₖ₊₁)).
//
// It takes the lanes together, since each alone would wait for its divisions.
func (d bidiagonal) moments(lambda float64, r rule) [csr.Width]moments {
	one := series{C0: 1}
	shift := series{C0: 1, C1: 1}
	var h [csr.Width]series
	for lane := range h {
		h[lane] = series{}.Plus(float64(r), shift.Inverse())
	}
	inverse := 1 / lambda
	for k := len(d.alpha) - 1; k >= 0; k-- {
		alpha, beta := &d.alpha[k], &d.beta[k+1]
		for lane := range h {
			h[lane] = one.Plus(beta[lane]*beta[lane]*inverse, h[lane]).Inverse()
		}
		for lane := range h {
			h[lane] = shift.Plus(alpha[lane]*alpha[lane]*inverse, h[lane]).Inverse()
		}
	}
	var m [csr.Width]moments
	for lane, s := range h {
		m[lane] = moments{m1: s.C0, m2: -s.C1, m3: s.C2, m4: -s.C3}
	}
	return m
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

// top returns a bound on the rules' largest node, which soon is about ‖K‖.
func (d bidiagonal) top() float64 {
	var largest float64
	for k, alpha := range d.alpha {
		for lane := range alpha {
			largest = max(largest, alpha[lane], d.beta[k+1][lane])
		}
	}
	return 4 * largest * largest
}
