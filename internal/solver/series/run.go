package series

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// moments are the filter's sums: log det, Σb, Σb², Σb³, and Σbc², Σb²c², Σb³c², Σb⁴c².
type moments struct{ traces, squares [4]float64 }

func (m *moments) add(other moments) {
	for k := range m.traces {
		m.traces[k] += other.traces[k]
		m.squares[k] += other.squares[k]
	}
}

// tally adds so many innovations of variance s to the first moments.
func tally[N powerseries.Length](m *moments, s powerseries.Series[N], count float64, likelihood bool) {
	r := 1 / s.C0
	x1, x2, x3 := s.C1*r, s.C2*r, s.C3*r
	m.traces[1] += count * x1
	m.traces[2] += count * (x1*x1 - 2*x2)
	m.traces[3] += count * (x1*x1*x1 + 3*(x3-x1*x2))
	if likelihood {
		m.traces[0] += count * math.Log(s.C0)
	}
}

// blockLength is how many knots are summed apart, and tested together for a steady state.
const blockLength = 256

// runFilter filters the whole series. If trail is not nil, it records for each
// knot the equation of its move's noise, and last the final mean.
func runFilter[N powerseries.Length](ctx context.Context, b *banded, lambda float64, trail []float64) (moments, error) {
	order := b.order
	unit := min(lambda, 1) // variances are in this unit, so that none is large
	f := newFilter[N](order)
	b.steps(f.h, 0)
	blocks := make([]moments, (len(b.y)+blockLength-1)/blockLength)
	steady := false
	for lo := 0; lo < len(b.y); lo += blockLength {
		if err := ctx.Err(); err != nil {
			return moments{}, err
		}
		hi := min(lo+blockLength, len(b.y))
		m := &blocks[lo/blockLength]
		maySettle := order <= maxSteadyOrder && trail == nil && b.isRegular(lo, hi)
		steady = steady && maySettle
		var s, squares powerseries.Series[N]
		var before []powerseries.Series[N]
		if steady {
			s, squares = f.coast(b.y[lo:hi], unit/b.w[lo])
			tally(m, s, float64(hi-lo), b.likelihood)
		} else if maySettle {
			before = f.uncertainty()
		}
		for i := lo; i < hi && !steady; i++ {
			if b.w[i] > 0 {
				s, square := f.observe(b.y[i], unit/b.w[i])
				squares = squares.Plus(1, square)
				tally(m, s, 1, b.likelihood)
			}
			if b.x != nil {
				b.steps(f.h, i)
			}
			f.advance(unit / lambda)
			for k := 0; k <= order && trail != nil; k++ {
				trail[i*(order+1)+k] = f.extra[k].C0
			}
		}
		steady = steady || maySettle && slices.EqualFunc(before, f.uncertainty(), powerseries.Series[N].Near)
		m.squares = [4]float64{unit * squares.C0, -unit * squares.C1, unit * squares.C2, -unit * squares.C3}
	}
	if trail != nil {
		for k, mean := range f.mean() {
			trail[len(b.y)*(order+1)+k] = mean.C0
		}
	}
	total := sumInPairs(blocks)
	total.traces[0] -= float64(b.used-order) * math.Log(unit)
	return total, nil
}

// sumInPairs adds neighbours, then neighbouring pairs, and so on, so that rounding grows slowly.
func sumInPairs(blocks []moments) moments {
	for width := 1; width < len(blocks); width *= 2 {
		for i := 0; i+width < len(blocks); i += 2 * width {
			blocks[i].add(blocks[i+width])
		}
	}
	return blocks[0]
}

// smooth runs back along a trail, undoing each move (Rauch, Tung and Striebel, 1965).
func (k *Knots) smooth(trail []float64) []float64 {
	g := make([]float64, len(k.y))
	h := make([]float64, k.order)
	state := trail[len(k.y)*(k.order+1):]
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
