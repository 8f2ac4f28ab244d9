package krylov

// The log determinant −Σ log b is 0 at infinite λ, and its slope in t = log λ is
// minus the penalised part's edf. So for a probe of unit length it is
//
//	∫ (1 − g₀) dt   from log λ to ∞.
//
// The integrand has no singularity within π of the real axis, so Gauss–Legendre
// quadrature on cells of a fixed width converges fast.

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// Eight points on a cell of width 2 leave a relative error of about 1e-13.
const (
	cellWidth  = 2
	cellPoints = 8
)

// farAbove, times the largest node, is where 1 − g₀ has become a multiple of 1/λ,
// and so is its own integral.
const farAbove = 1e7

// A logDeterminant integrates for one bidiagonal, and keeps what it has summed.
type logDeterminant struct {
	bidiagonal
	highest int         // the cell whose start is the first that is far above
	above   []csr.Lanes // entry k is the integral from the start of cell highest − k
}

func newLogDeterminant(d bidiagonal) *logDeterminant {
	top := math.SmallestNonzeroFloat64
	for lane := 1; lane < csr.Width; lane++ { // the first may be a response's
		top = max(top, d.top(lane))
	}
	l := &logDeterminant{bidiagonal: d, highest: int(math.Ceil(math.Log(farAbove*top) / cellWidth))}
	l.above = []csr.Lanes{l.fitted(cellWidth * float64(l.highest))}
	return l
}

// at returns the integral from log λ.
func (l *logDeterminant) at(lambda float64) csr.Lanes {
	t := math.Log(lambda)
	next := int(math.Ceil(t / cellWidth))
	if next > l.highest {
		return l.fitted(t)
	}
	for cell := l.highest - len(l.above); cell >= next; cell-- {
		from := cellWidth * float64(cell)
		l.above = append(l.above, l.addIntegral(l.above[len(l.above)-1], from, from+cellWidth))
	}
	return l.addIntegral(l.above[l.highest-next], t, cellWidth*float64(next))
}

func (l *logDeterminant) addIntegral(sum csr.Lanes, from, to float64) csr.Lanes {
	if from >= to {
		return sum
	}
	var points, weights [cellPoints]float64
	quad.Legendre{}.FixedLocations(points[:], weights[:], from, to)
	for k, t := range points {
		for lane, value := range l.fitted(t) {
			sum[lane] += weights[k] * value
		}
	}
	return sum
}

// fitted returns 1 − g₀ at λ = exp t.
func (l *logDeterminant) fitted(t float64) csr.Lanes {
	g, _ := l.bracket(math.Exp(t))
	for lane := range g {
		g[lane] = 1 - g[lane]
	}
	return g
}
