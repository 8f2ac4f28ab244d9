package series

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A length fixes how many terms of a series are computed.
type length interface {
	[2]struct{} | [4]struct{}
}

// A series is c0 + c1·s + c2·s² + c3·s³, cut to its length.
type series[N length] struct{ c0, c1, c2, c3 float64 }

func (a series[N]) plus(factor float64, b series[N]) series[N] {
	return series[N]{a.c0 + factor*b.c0, a.c1 + factor*b.c1, a.c2 + factor*b.c2, a.c3 + factor*b.c3}
}

func (a series[N]) times(b series[N]) series[N] {
	if n := new(N); len(*n) <= 2 {
		return series[N]{c0: a.c0 * b.c0, c1: a.c0*b.c1 + a.c1*b.c0}
	}
	return series[N]{a.c0 * b.c0, a.c0*b.c1 + a.c1*b.c0, a.c0*b.c2 + a.c1*b.c1 + a.c2*b.c0, a.c0*b.c3 + a.c1*b.c2 + a.c2*b.c1 + a.c3*b.c0}
}

func (a series[N]) inverse() series[N] {
	r := 1 / a.c0
	x1, x2, x3 := a.c1*r, a.c2*r, a.c3*r
	if n := new(N); len(*n) <= 2 {
		return series[N]{c0: r, c1: -x1 * r}
	}
	return series[N]{r, -x1 * r, (x1*x1 - x2) * r, (2*x1*x2 - x1*x1*x1 - x3) * r}
}

// near reports whether a and b differ only in their last bits.
func (a series[N]) near(b series[N]) bool {
	d := a.plus(-1, b)
	return math.Abs(d.c0)+math.Abs(d.c1)+math.Abs(d.c2)+math.Abs(d.c3) <= 8*finite.Epsilon*math.Abs(a.c0)
}
