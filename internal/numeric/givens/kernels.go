package givens

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// kernels are the inner loops for one kind of processor. The arrays are indexed by
// the number of terms. Each works on at least the given number of lanes.
type kernels struct {
	scale, addScaled func(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)

	rotate [5]func(a, pivot, e []Lanes, lanes int)
	count  [5]func(t *Tally, leftover []Lanes, lanes int)
}

var plain = kernels{
	scale:     scaleGo,
	addScaled: addScaledGo,
	rotate: [5]func(a, pivot, e []Lanes, lanes int){
		1: rotateGo[powerseries.One],
		2: rotateGo[powerseries.Two],
		4: rotateGo[powerseries.Four],
	},
	count: [5]func(t *Tally, leftover []Lanes, lanes int){
		2: countGo[powerseries.Two],
		4: countGo[powerseries.Four],
	},
}

// available lists the kernels that this processor can run, the fastest first.
var available = append(vectorKernels(), plain)

var fastest = available[0]

// Load returns the power series in one lane.
func Load[N powerseries.Length](terms []Lanes, lane int) powerseries.Series[N] {
	switch len(*new(N)) {
	case 1:
		return powerseries.Series[N]{C0: terms[0][lane]}
	case 2:
		return powerseries.Series[N]{C0: terms[0][lane], C1: terms[1][lane]}
	}
	return powerseries.Series[N]{C0: terms[0][lane], C1: terms[1][lane], C2: terms[2][lane], C3: terms[3][lane]}
}

func store[N powerseries.Length](terms []Lanes, lane int, s powerseries.Series[N]) {
	terms[0][lane] = s.C0
	if len(*new(N)) > 1 {
		terms[1][lane] = s.C1
	}
	if len(*new(N)) > 2 {
		terms[2][lane] = s.C2
		terms[3][lane] = s.C3
	}
}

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

// rotateGo is the rotation of the package's comment.
func rotateGo[N powerseries.Length](coefficient, pivot, e []Lanes, lanes int) {
	terms := len(*new(N))
	last := len(e) - terms
	pivotVariance, variance := pivot[last:][:terms], e[last:][:terms]
	var as, coss, sins [Width]powerseries.Series[N]
	for l := range as[:lanes] {
		a := Load[N](coefficient, l)
		d := Load[N](pivotVariance, l)
		sum, cos, sin := rotation(a, d, Load[N](variance, l))
		store(variance, l, sum)
		store(pivotVariance, l, d.Times(cos))
		as[l] = a
		coss[l] = cos
		sins[l] = sin
	}
	for j := 0; j < last; j += terms {
		pivotTerms, eTerms := pivot[j:][:terms], e[j:][:terms]
		for l := range as[:lanes] {
			p, x := Load[N](pivotTerms, l), Load[N](eTerms, l)
			store(eTerms, l, x.Plus(-1, as[l].Times(p)))
			store(pivotTerms, l, coss[l].Times(p).Plus(1, sins[l].Times(x)))
		}
	}
}

// rotation returns S, cos and sin.
//
// Plain division would lose the later terms of cos and sin wherever the variances'
// own nearly cancel. So the constant terms are taken out first. With
// g = cos₀·a·d − sin₀·v and t = (a − a₀)·a·d,
//
//	(sin − sin₀)·S = g − sin₀·t,   (cos − cos₀)·S = −a₀·g − cos₀·t.
//
// The one cancellation is in g, which both share. So cos + a·sin stays 1, and the
// rounding is no worse than one of v.
func rotation[N powerseries.Length](a, d, v powerseries.Series[N]) (sum, cos, sin powerseries.Series[N]) {
	var zero powerseries.Series[N]
	spread := a.Times(d)
	t := a.WithConstant(0).Times(spread)
	sum = v.Plus(1, t).Plus(a.C0, spread)
	inverse := sum.Inverse()
	cos0 := v.C0 * inverse.C0
	sin0 := spread.C0 * inverse.C0
	g := zero.Plus(cos0, spread).Plus(-sin0, v).WithConstant(0)
	sin = g.Plus(-sin0, t).Times(inverse)
	cos = zero.Plus(-a.C0, g).Plus(-cos0, t).Times(inverse)
	return sum, cos.WithConstant(cos0), sin.WithConstant(sin0)
}

// The fields of a float64.
const (
	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentBias = 1023
)

// countGo takes the right-hand side and the variance of an equation.
func countGo[N powerseries.Length](t *Tally, leftover []Lanes, lanes int) {
	terms := len(*new(N))
	for l := range t.mantissa[:lanes] {
		v := Load[N](leftover, l)
		variance := Load[N](leftover[terms:], l)
		inverse := variance.Inverse()
		store(t.squares[:], l, Load[N](t.squares[:], l).Plus(1, v.Times(v.Times(inverse))))

		slope := variance.Derivative().Times(inverse)
		t.logSlope[0][l] += slope.C0
		if terms > 2 {
			t.logSlope[1][l] += slope.C1
			t.logSlope[2][l] += slope.C2
		}

		bits := math.Float64bits(t.mantissa[l] * variance.C0)
		t.exponent[l] += int64(bits>>fractionBits) - exponentBias
		t.mantissa[l] = math.Float64frombits(bits&fractionMask | exponentBias<<fractionBits)
	}
}
