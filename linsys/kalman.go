package linsys

import (
	"context"
	"math"
	"slices"
)

// The Whittaker smoother is a state-space model. The state at knot i is
//
//	sᵢ[k] = k!·g[xᵢ … xᵢ₊ₖ],   k < order,   sᵢ₊₁[k] = sᵢ[k] + hₖ·sᵢ[k+1],   hₖ = (xᵢ₊ₖ₊₁ − xᵢ)/(k+1),
//
// where sᵢ[order], the penalised difference, is noise of variance 1/λ, and sᵢ[0]
// is observed with variance 1/wᵢ. The Kalman filter never adds λ·DᵀD to W, so it
// keeps its digits at any λ, where the normal equations lose the data as λ·4^order
// nears 1e16. Its covariance is held as L·D·Lᵀ, and D is never subtracted from,
// so a start of enormous variance stands for knowing nothing.
//
// The filter runs in power series of s, with observation variances (1+s)/wᵢ. For
// the eigenvalues b of I − H, the innovations v and their variances S then give
//
//	Σ log S = const + Σ log(1 + s·b),   Σ v²/S = Σ b·c²/(1 + s·b).

// diffuse is the variance at the start.
const diffuse = 1e100

// moments are the filter's sums: log det, Σb, Σb², Σb³, and Σbc², Σb²c², Σb³c², Σb⁴c².
type moments struct{ freedom, squares [4]float64 }

func (m *moments) add(other moments) {
	for k := range m.freedom {
		m.freedom[k] += other.freedom[k]
		m.squares[k] += other.squares[k]
	}
}

// A filter is the state's mean and covariance before an observation.
type filter[N length] struct {
	mean, d []series[N]
	l       [][]series[N] // by columns; the unit diagonal is stored
	h       []float64
}

// observe takes in y, of the given variance, and returns the innovation's variance and v²/S.
func (f *filter[N]) observe(y, variance float64) (s, square series[N]) {
	r := series[N]{c0: variance, c1: variance}
	s = f.d[0].plus(1, r)
	inverse, v := s.inverse(), series[N]{c0: y}.plus(-1, f.mean[0])
	gain := f.d[0].times(inverse)
	step := gain.times(v)
	f.d[0], f.mean[0] = gain.times(r), f.mean[0].plus(1, step)
	for k := 1; k < len(f.mean); k++ {
		f.mean[k] = f.mean[k].plus(1, f.l[0][k].times(step))
	}
	return s, v.times(v.times(inverse))
}

// advance moves to the next knot, with process noise of variance q. The
// transition puts hₖ above L's diagonal, and a scaled rotation removes each.
func (f *filter[N]) advance(q float64) {
	last := len(f.mean) - 1
	for k := range last {
		f.mean[k] = f.mean[k].plus(f.h[k], f.mean[k+1])
	}
	for j, column := range f.l {
		for k := j; k < last; k++ {
			column[k] = column[k].plus(f.h[k], column[k+1])
		}
	}
	for k := range last {
		u, v, b := f.l[k], f.l[k+1], f.h[k]
		a := u[k]
		da := f.d[k].times(a)
		sum := da.times(a).plus(b*b, f.d[k+1])
		inverse := sum.inverse()
		cos, sin := da.times(inverse), f.d[k+1].times(inverse)
		f.d[k], f.d[k+1], u[k] = sum, f.d[k].times(sin), series[N]{c0: 1}
		for i := k + 1; i <= last; i++ {
			u[i], v[i] = cos.times(u[i]).plus(b, sin.times(v[i])), a.times(v[i]).plus(-b, u[i])
		}
	}
	a := f.l[last][last]
	f.d[last], f.l[last][last] = f.d[last].times(a).times(a), series[N]{c0: 1}
	f.d[last].c0 += q * f.h[last] * f.h[last]
}

// steps sets h for the move from knot i. Past the last knot the gaps are 1.
func (k *knots) steps(h []float64, i int) {
	last := len(k.x) - 1
	for j := range h {
		h[j] = 1
		if to := i + j + 1; k.x != nil {
			h[j] = (k.x[min(to, last)] + float64(max(0, to-last)) - k.x[i]) / float64(j+1)
		}
	}
}

// coast takes in observations of the given variance once the covariance has
// settled, so that only the mean moves. It returns S and Σv²/S.
func (f *filter[N]) coast(ys []float64, variance float64) (s, squares series[N]) {
	s = f.d[0].plus(1, series[N]{c0: variance, c1: variance})
	inverse, mean, h := s.inverse(), f.mean, f.h
	gains := make([]series[N], len(mean))
	for k := range gains {
		gains[k] = f.l[0][k].times(f.d[0].times(inverse))
	}
	for _, y := range ys {
		v := series[N]{c0: y}.plus(-1, mean[0])
		squares = squares.plus(1, v.times(v))
		next := mean[0].plus(1, gains[0].times(v))
		for k := 1; k < len(mean); k++ {
			updated := mean[k].plus(1, gains[k].times(v))
			mean[k-1], next = next.plus(h[k-1], updated), updated
		}
		mean[len(mean)-1] = next
	}
	return s, squares.times(inverse)
}

// covariance returns a copy of D and L.
func (f *filter[N]) covariance() []series[N] { return append(slices.Concat(f.l...), f.d...) }

// tally adds so many innovations of variance s to the first moments.
func tally[N length](m *moments, s series[N], count float64, likelihood bool) {
	r := 1 / s.c0
	x1, x2, x3 := s.c1*r, s.c2*r, s.c3*r
	m.freedom[1] += count * x1
	m.freedom[2] += count * (x1*x1 - 2*x2)
	m.freedom[3] += count * (x1*x1*x1 + 3*(x3-x1*x2))
	if likelihood {
		m.freedom[0] += count * math.Log(s.c0)
	}
}

// runFilter filters the whole series. If trail is not nil, it records for each
// knot what smoothing needs, and last the final mean.
func runFilter[N length](ctx context.Context, b *banded, lambda float64, trail []float64) (moments, error) {
	const block = 256
	order, unit := b.order, min(lambda, 1) // variances are in this unit, so that none is large
	f := filter[N]{mean: make([]series[N], order), d: make([]series[N], order), h: make([]float64, order)}
	for k := range order {
		f.l, f.d[k].c0 = append(f.l, make([]series[N], order)), diffuse
		f.l[k][k].c0 = 1
	}
	b.steps(f.h, 0)
	blocks, settled := make([]moments, (len(b.y)+block-1)/block), false
	for lo := 0; lo < len(b.y) && ctx.Err() == nil; lo += block {
		hi, m := min(lo+block, len(b.y)), &blocks[lo/block]
		regular := b.x == nil && trail == nil && lo > 0 && b.w[lo] > 0 && !slices.ContainsFunc(b.w[lo-1:hi], func(w float64) bool { return w != b.w[lo] })
		var s, squares series[N]
		var before []series[N]
		if settled = settled && regular; settled {
			s, squares = f.coast(b.y[lo:hi], unit/b.w[lo])
			tally(m, s, float64(hi-lo), b.likelihood)
		} else if regular {
			before = f.covariance()
		}
		for i := lo; i < hi && !settled; i++ {
			if b.w[i] > 0 {
				s, square := f.observe(b.y[i], unit/b.w[i])
				squares = squares.plus(1, square)
				tally(m, s, 1, b.likelihood)
			}
			if b.x != nil {
				b.steps(f.h, i)
			}
			if f.advance(unit / lambda); trail != nil {
				f.record(trail[i*(order+1):], unit/lambda)
			}
		}
		settled = settled || regular && slices.EqualFunc(before, f.covariance(), series[N].near)
		m.squares = [4]float64{unit * squares.c0, -unit * squares.c1, unit * squares.c2, -unit * squares.c3}
	}
	for k := 0; k < order && trail != nil; k++ {
		trail[len(b.y)*(order+1)+k] = f.mean[k].c0
	}
	for width := 1; width < len(blocks); width *= 2 { // in pairs, so that rounding grows slowly
		for i := 0; i+width < len(blocks); i += 2 * width {
			blocks[i].add(blocks[i+width])
		}
	}
	if ctx.Err() != nil {
		return moments{}, ctx.Err()
	}
	blocks[0].freedom[0] -= float64(b.used-order) * math.Log(unit)
	return blocks[0], nil
}

// record stores the gain and offset that estimate the last move's noise from the
// state after it: its variance times the last row of the inverse covariance.
func (f *filter[N]) record(to []float64, q float64) {
	last := len(f.mean) - 1
	to[last] = q * f.h[last] * f.h[last] / f.d[last].c0
	to[last+1] = to[last] * f.mean[last].c0
	for j := last - 1; j >= 0; j-- {
		to[j] = 0
		for i := j + 1; i <= last; i++ {
			to[j] -= to[i] * f.l[j][i].c0
		}
		to[last+1] += to[j] * f.mean[j].c0
	}
}

// smooth runs back along a trail, undoing each move (Rauch, Tung and Striebel, 1965).
func (k *knots) smooth(trail []float64) []float64 {
	g, h, state := make([]float64, len(k.y)), make([]float64, k.order), trail[len(k.y)*(k.order+1):]
	for i := len(g) - 1; i >= 0; i-- {
		gain := trail[i*(k.order+1):]
		noise := -gain[k.order]
		for j, s := range state {
			noise += gain[j] * s
		}
		k.steps(h, i)
		state[k.order-1] -= noise
		for j := k.order - 2; j >= 0; j-- {
			state[j] -= h[j] * state[j+1]
		}
		g[i] = state[0]
	}
	return g
}
