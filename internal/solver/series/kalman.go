package series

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
// nears 1e16. What it knows of the state is held as equations U·s = θ with
// independent errors, and changed by scaled Givens rotations alone (Gentleman, 1973).
// So it never forms an estimate from too few points, and a start of enormous
// variance stands for knowing nothing.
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

// A filter is what is known of the state before an observation.
type filter[N length] struct {
	rows      [][]series[N] // [U θ], with U unit upper triangular
	variances []series[N]   // of the rows' errors
	extra     []series[N]   // the row that is being rotated against them
	h         []float64
}

// observe takes in y, of the given variance, and returns the innovation's variance S and v²/S.
func (f *filter[N]) observe(y, variance float64) (s, square series[N]) {
	x, order := f.extra, len(f.rows)
	clear(x)
	x[0].c0, x[order].c0, s = 1, y, series[N]{c0: variance, c1: variance}
	var inverse series[N]
	for k, row := range f.rows {
		a, before := x[k], s
		spread := a.times(f.variances[k])
		s = s.plus(1, a.times(spread))
		inverse = s.inverse()
		cos, sin := before.times(inverse), spread.times(inverse)
		f.variances[k] = f.variances[k].times(cos)
		for j := k + 1; j <= order; j++ {
			x[j], row[j] = x[j].plus(-1, a.times(row[j])), cos.times(row[j]).plus(1, sin.times(x[j]))
		}
	}
	return s, x[order].times(x[order].times(inverse))
}

// advance restates the rows for the next knot's state, and eliminates from them
// the move's noise, of variance q. That leaves in extra the equation
// noise + extraᵀ·state = extra[order].
func (f *filter[N]) advance(q float64) {
	noise, last := f.extra, len(f.rows)-1
	clear(noise)
	variance := series[N]{c0: q * f.h[last] * f.h[last]}
	for k := last; k >= 0; k-- {
		row := f.rows[k]
		for j := k + 1; j <= last; j++ {
			row[j] = row[j].plus(-f.h[j-1], row[j-1])
		}
		a := row[last]
		spread := a.times(variance)
		sum := f.variances[k].plus(1, a.times(spread))
		inverse := sum.inverse()
		cos, sin := f.variances[k].times(inverse), spread.times(inverse)
		f.variances[k], variance, noise[k] = sum, variance.times(cos), noise[k].plus(-1, sin)
		for j := k + 1; j < len(row); j++ {
			row[j], noise[j] = row[j].plus(1, a.times(noise[j])), cos.times(noise[j]).plus(-1, sin.times(row[j]))
		}
	}
}

// backSolve returns U⁻¹b, where b(k) is element k.
func (f *filter[N]) backSolve(b func(k int) series[N]) []series[N] {
	x := make([]series[N], len(f.rows))
	for k := len(x) - 1; k >= 0; k-- {
		x[k] = b(k)
		for j := k + 1; j < len(x); j++ {
			x[k] = x[k].plus(-1, f.rows[k][j].times(x[j]))
		}
	}
	return x
}

func (f *filter[N]) mean() []series[N] {
	return f.backSolve(func(k int) series[N] { return f.rows[k][len(f.rows)] })
}

// steps sets h for the move from knot i. Past the last knot the gaps are 1.
func (k *Knots) steps(h []float64, i int) {
	last := len(k.x) - 1
	for j := range h {
		h[j] = 1
		if to := i + j + 1; k.x != nil {
			h[j] = (k.x[min(to, last)] + float64(max(0, to-last)) - k.x[i]) / float64(j+1)
		}
	}
}

// coast takes in observations of the given variance once U and the variances have
// settled, so that only the mean moves. It returns S and Σv²/S.
func (f *filter[N]) coast(ys []float64, variance float64) (s, squares series[N]) {
	order, mean, h := len(f.rows), f.mean(), f.h
	a := make([]series[N], order) // U⁻ᵀe₀
	a[0].c0 = 1
	for k, row := range f.rows {
		for j := k + 1; j < order; j++ {
			a[j] = a[j].plus(-1, a[k].times(row[j]))
		}
	}
	gains := f.backSolve(func(k int) series[N] { return a[k].times(f.variances[k]) })
	s = gains[0].plus(1, series[N]{c0: variance, c1: variance})
	for k := range gains {
		gains[k] = gains[k].times(s.inverse())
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
	for k, row := range f.rows {
		row[order] = mean[k]
		for j := k + 1; j < order; j++ {
			row[order] = row[order].plus(1, row[j].times(mean[j]))
		}
	}
	return s, squares.times(s.inverse())
}

// uncertainty returns a copy of the variances and U.
func (f *filter[N]) uncertainty() []series[N] {
	all := slices.Clone(f.variances)
	for k, row := range f.rows {
		all = append(all, row[k+1:len(f.rows)]...)
	}
	return all
}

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
// knot the equation of its move's noise, and last the final mean.
func runFilter[N length](ctx context.Context, b *banded, lambda float64, trail []float64) (moments, error) {
	const block = 256
	order, unit := b.order, min(lambda, 1) // variances are in this unit, so that none is large
	f := filter[N]{variances: make([]series[N], order), extra: make([]series[N], order+1), h: make([]float64, order)}
	for k := range order {
		f.rows, f.variances[k].c0 = append(f.rows, make([]series[N], order+1)), diffuse
		f.rows[k][k].c0 = 1
	}
	b.steps(f.h, 0)
	blocks, settled := make([]moments, (len(b.y)+block-1)/block), false
	for lo := 0; lo < len(b.y) && ctx.Err() == nil; lo += block {
		hi, m := min(lo+block, len(b.y)), &blocks[lo/block]
		regular := order <= 4 && b.x == nil && trail == nil && lo > 0 && b.w[lo] > 0 && !slices.ContainsFunc(b.w[lo-1:hi], func(w float64) bool { return w != b.w[lo] })
		var s, squares series[N]
		var before []series[N]
		if settled = settled && regular; settled {
			s, squares = f.coast(b.y[lo:hi], unit/b.w[lo])
			tally(m, s, float64(hi-lo), b.likelihood)
		} else if regular {
			before = f.uncertainty()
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
			f.advance(unit / lambda)
			for k := 0; k <= order && trail != nil; k++ {
				trail[i*(order+1)+k] = f.extra[k].c0
			}
		}
		settled = settled || regular && slices.EqualFunc(before, f.uncertainty(), series[N].near)
		m.squares = [4]float64{unit * squares.c0, -unit * squares.c1, unit * squares.c2, -unit * squares.c3}
	}
	for k, mean := range f.mean() {
		if trail != nil {
			trail[len(b.y)*(order+1)+k] = mean.c0
		}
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

// smooth runs back along a trail, undoing each move (Rauch, Tung and Striebel, 1965).
func (k *Knots) smooth(trail []float64) []float64 {
	g, h, state := make([]float64, len(k.y)), make([]float64, k.order), trail[len(k.y)*(k.order+1):]
	for i := len(g) - 1; i >= 0; i-- {
		equation := trail[i*(k.order+1):]
		noise := equation[k.order]
		for j, s := range state {
			noise -= equation[j] * s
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
