package givens

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// kernels are the inner loops for one kind of processor. The arrays are indexed by
// the number of terms. Each works on at least the given number of lanes.
type kernels struct {
	zero             func(dst []Lanes)
	scale, addScaled func(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)

	rotate [5]func(a, pivot, e []Lanes, lanes int)
	count  [5]func(t *Tally, leftover []Lanes, lanes int)
}

var plain = kernels{
	zero:      func(dst []Lanes) { clear(dst) },
	scale:     scaleGo,
	addScaled: addScaledGo,
	rotate: [5]func(a, pivot, e []Lanes, lanes int){
		1: rotate1Go,
		2: rotate2Go,
		4: rotate4Go,
	},
	count: [5]func(t *Tally, leftover []Lanes, lanes int){
		2: count2Go,
		4: count4Go,
	},
}

// available lists the kernels that this processor can run, the fastest first.
var available = append(vectorKernels(), plain)

var fastest = available[0]

func scaleGo(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int) {
	for i := range dst {
		to, from := &dst[i], &src[i]
		for l, f := range factor[:lanes] {
			to[l] = c * f * from[l]
		}
	}
}

func addScaledGo(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int) {
	for i := range dst {
		to, from := &dst[i], &src[i]
		for l, f := range factor[:lanes] {
			to[l] += c * f * from[l]
		}
	}
}

// The rotations are that of the package's comment. Those of one and two terms, which
// run most, are written out term by term, so that their numbers stay in registers.
//
// Plain division would lose the later terms of cos and sin wherever the variances'
// own nearly cancel. So the constant terms are taken out first. With
// g = cos₀·a·d − sin₀·v and t = (a − a₀)·a·d,
//
//	(sin − sin₀)·S = g − sin₀·t,   (cos − cos₀)·S = −a₀·g − cos₀·t.
//
// The one cancellation is in g, which both share. So cos + a·sin stays 1, and the
// rounding is no worse than one of v.

func rotate1Go(coefficient, pivot, e []Lanes, lanes int) {
	last := len(e) - 1
	a := coefficient[0] // a copy, since it may be a part of e
	d, v := &pivot[last], &e[last]
	var cos, sin Lanes
	for l := range a[:lanes] {
		spread := a[l] * d[l]
		sum := v[l] + a[l]*spread
		inverse := 1 / sum
		cos[l] = v[l] * inverse
		sin[l] = spread * inverse
		v[l] = sum
		d[l] *= cos[l]
	}
	for j := range last {
		p, x := &pivot[j], &e[j]
		for l := range a[:lanes] {
			p0, x0 := p[l], x[l]
			x[l] = x0 - a[l]*p0
			p[l] = cos[l]*p0 + sin[l]*x0
		}
	}
}

func rotate2Go(coefficient, pivot, e []Lanes, lanes int) {
	last := len(e) - 2
	a := [2]Lanes(coefficient)
	d, v := (*[2]Lanes)(pivot[last:]), (*[2]Lanes)(e[last:])
	var cos, sin [2]Lanes
	for l := range a[0][:lanes] {
		a0, a1 := a[0][l], a[1][l]
		d0, d1 := d[0][l], d[1][l]
		v0, v1 := v[0][l], v[1][l]
		spread0, spread1 := a0*d0, a0*d1+a1*d0
		t1 := a1 * spread0
		sum0 := v0 + a0*spread0
		inverse := 1 / sum0
		cos0, sin0 := v0*inverse, spread0*inverse
		g1 := cos0*spread1 - sin0*v1
		cos1, sin1 := -(a0*g1+cos0*t1)*inverse, (g1-sin0*t1)*inverse
		v[0][l], v[1][l] = sum0, v1+t1+a0*spread1
		d[0][l], d[1][l] = cos0*d0, cos0*d1+cos1*d0
		cos[0][l], cos[1][l] = cos0, cos1
		sin[0][l], sin[1][l] = sin0, sin1
	}
	for j := 0; j < last; j += 2 {
		p, x := (*[2]Lanes)(pivot[j:]), (*[2]Lanes)(e[j:])
		for l := range a[0][:lanes] {
			p0, p1 := p[0][l], p[1][l]
			x0, x1 := x[0][l], x[1][l]
			x[0][l] = x0 - a[0][l]*p0
			x[1][l] = x1 - a[0][l]*p1 - a[1][l]*p0
			p[0][l] = cos[0][l]*p0 + sin[0][l]*x0
			p[1][l] = cos[0][l]*p1 + cos[1][l]*p0 + sin[0][l]*x1 + sin[1][l]*x0
		}
	}
}

// four is a power series of four terms in every lane.
type four [4]Lanes

func (f *four) at(lane int) powerseries.Series {
	return powerseries.Series{C0: f[0][lane], C1: f[1][lane], C2: f[2][lane], C3: f[3][lane]}
}

func (f *four) set(lane int, s powerseries.Series) {
	f[0][lane] = s.C0
	f[1][lane] = s.C1
	f[2][lane] = s.C2
	f[3][lane] = s.C3
}

// Series returns the one in a lane. The terms that the batch lacks are 0.
func (b Batch) Series(terms []Lanes, lane int) powerseries.Series {
	switch b.Terms {
	case 1:
		return powerseries.Series{C0: terms[0][lane]}
	case 2:
		return powerseries.Series{C0: terms[0][lane], C1: terms[1][lane]}
	}
	return (*four)(terms).at(lane)
}

func rotate4Go(coefficient, pivot, e []Lanes, lanes int) {
	last := len(e) - 4
	as := four(coefficient)
	ds, vs := (*four)(pivot[last:]), (*four)(e[last:])
	var coss, sins four
	for l := range as[0][:lanes] {
		a, d, v := as.at(l), ds.at(l), vs.at(l)
		spread := a.Times(d)
		t := a.WithConstant(0).Times(spread)
		sum := v.Plus(1, t).Plus(a.C0, spread)
		inverse := sum.Inverse()
		cos0, sin0 := v.C0*inverse.C0, spread.C0*inverse.C0
		g := spread.Scaled(cos0).Plus(-sin0, v).WithConstant(0)
		cos := g.Scaled(-a.C0).Plus(-cos0, t).Times(inverse).WithConstant(cos0)
		sins.set(l, g.Plus(-sin0, t).Times(inverse).WithConstant(sin0))
		coss.set(l, cos)
		vs.set(l, sum)
		ds.set(l, d.Times(cos))
	}
	for j := 0; j < last; j += 4 {
		ps, xs := (*four)(pivot[j:]), (*four)(e[j:])
		for l := range as[0][:lanes] {
			p, x := ps.at(l), xs.at(l)
			xs.set(l, x.Plus(-1, as.at(l).Times(p)))
			ps.set(l, coss.at(l).Times(p).Plus(1, sins.at(l).Times(x)))
		}
	}
}

// The counts take the right-hand side v of an equation, and its variance S.

func count2Go(t *Tally, leftover []Lanes, lanes int) {
	v, variance := (*[2]Lanes)(leftover), (*[2]Lanes)(leftover[2:])
	for l := range t.mantissa[:lanes] {
		inverse := 1 / variance[0][l]
		slope := variance[1][l] * inverse
		quotient := v[0][l] * inverse
		t.squares[0][l] += quotient * v[0][l]
		t.squares[1][l] += quotient * (2*v[1][l] - slope*v[0][l])
		t.logSlope[0][l] += slope
		t.multiply(l, variance[0][l])
	}
}

func count4Go(t *Tally, leftover []Lanes, lanes int) {
	squares := (*four)(&t.squares)
	for l := range t.mantissa[:lanes] {
		v, variance := (*four)(leftover).at(l), (*four)(leftover[4:]).at(l)
		inverse := variance.Inverse()
		squares.set(l, squares.at(l).Plus(1, v.Times(v.Times(inverse))))
		slope := variance.Derivative().Times(inverse)
		t.logSlope[0][l] += slope.C0
		t.logSlope[1][l] += slope.C1
		t.logSlope[2][l] += slope.C2
		t.multiply(l, variance.C0)
	}
}

// The fields of a float64.
const (
	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentBias = 1023
)

// multiply takes a factor into one lane's product.
func (t *Tally) multiply(lane int, factor float64) {
	bits := math.Float64bits(t.mantissa[lane] * factor)
	t.exponent[lane] += int64(bits>>fractionBits) - exponentBias
	t.mantissa[lane] = math.Float64frombits(bits&fractionMask | exponentBias<<fractionBits)
}
