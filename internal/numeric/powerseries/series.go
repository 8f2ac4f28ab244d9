// Package powerseries is arithmetic on power series in s that are cut off after four
// terms. An algorithm that runs on them in place of numbers yields its result's
// derivatives in s, exact to rounding (Griewank and Walther, 2008). No term depends
// on later ones, so a caller that has fewer may leave the rest 0.
package powerseries

// A Series is C0 + C1·s + C2·s² + C3·s³. With no more than four fields, the
// compiler keeps one in registers.
type Series struct{ C0, C1, C2, C3 float64 }

// Plus returns a + factor·b.
func (a Series) Plus(factor float64, b Series) Series {
	return Series{a.C0 + factor*b.C0, a.C1 + factor*b.C1, a.C2 + factor*b.C2, a.C3 + factor*b.C3}
}

// Scaled returns factor·a.
func (a Series) Scaled(factor float64) Series {
	return Series{factor * a.C0, factor * a.C1, factor * a.C2, factor * a.C3}
}

// Times returns a·b.
func (a Series) Times(b Series) Series {
	return Series{
		a.C0 * b.C0,
		a.C0*b.C1 + a.C1*b.C0,
		a.C0*b.C2 + a.C1*b.C1 + a.C2*b.C0,
		a.C0*b.C3 + a.C1*b.C2 + a.C2*b.C1 + a.C3*b.C0,
	}
}

// Inverse returns 1/a.
func (a Series) Inverse() Series {
	r := 1 / a.C0
	x1, x2, x3 := a.C1*r, a.C2*r, a.C3*r
	return Series{r, -x1 * r, (x1*x1 - x2) * r, (2*x1*x2 - x1*x1*x1 - x3) * r}
}

// WithConstant returns a with c in place of its constant term.
func (a Series) WithConstant(c float64) Series { return Series{c, a.C1, a.C2, a.C3} }

// Derivative returns da/ds, which has one term fewer.
func (a Series) Derivative() Series { return Series{C0: a.C1, C1: 2 * a.C2, C2: 3 * a.C3} }
