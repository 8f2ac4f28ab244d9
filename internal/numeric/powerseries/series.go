// Package powerseries is arithmetic on power series in s that are cut off after a
// few terms. An algorithm that runs on them in place of numbers yields its
// result's derivatives in s, exact to rounding (Griewank and Walther, 2008).
package powerseries

// Length says how many terms are computed. It is a type, so that the compiler
// makes code for each length and leaves out the terms past it.
type Length interface{ One | Two | Four }

// The lengths.
type (
	One  [1]struct{}
	Two  [2]struct{}
	Four [4]struct{}
)

// A Series is C0 + C1·s + C2·s² + C3·s³, cut to its length.
type Series[N Length] struct{ C0, C1, C2, C3 float64 }

// Plus returns a + factor·b.
func (a Series[N]) Plus(factor float64, b Series[N]) Series[N] {
	return Series[N]{a.C0 + factor*b.C0, a.C1 + factor*b.C1, a.C2 + factor*b.C2, a.C3 + factor*b.C3}
}

// Times returns a·b.
func (a Series[N]) Times(b Series[N]) Series[N] {
	if len(*new(N)) <= 2 {
		return Series[N]{C0: a.C0 * b.C0, C1: a.C0*b.C1 + a.C1*b.C0}
	}
	return Series[N]{
		a.C0 * b.C0,
		a.C0*b.C1 + a.C1*b.C0,
		a.C0*b.C2 + a.C1*b.C1 + a.C2*b.C0,
		a.C0*b.C3 + a.C1*b.C2 + a.C2*b.C1 + a.C3*b.C0,
	}
}

// Inverse returns 1/a.
func (a Series[N]) Inverse() Series[N] {
	r := 1 / a.C0
	x1, x2, x3 := a.C1*r, a.C2*r, a.C3*r
	return Series[N]{r, -x1 * r, (x1*x1 - x2) * r, (2*x1*x2 - x1*x1*x1 - x3) * r}
}

// WithConstant returns a with c in place of its constant term.
func (a Series[N]) WithConstant(c float64) Series[N] {
	a.C0 = c
	return a
}

// Derivative returns da/ds, which has one term fewer.
func (a Series[N]) Derivative() Series[N] {
	return Series[N]{C0: a.C1, C1: 2 * a.C2, C2: 3 * a.C3}
}
