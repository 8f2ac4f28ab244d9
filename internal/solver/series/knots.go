package series

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Knots is a series in order of x, with a knot for each distinct x.
type Knots struct {
	order int

	x []float64 // with a mean gap of 1; nil if evenly spaced
	y []float64 // the weighted mean of each knot's points
	w []float64 // the sum of their weights

	within float64 // the RSS that ties leave whatever the fit
	n      int     // points of positive weight
	used   int     // knots of positive weight
	knotOf []int   // for each point; nil if that is its own number
}

// NewKnots checks the points and merges those that are tied.
func NewKnots(s Points, memory solver.MemoryLimit) (*Knots, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	numbersPerPoint := float64(s.Order + 8)
	if err := memory.Afford("the series", 8*float64(len(s.Y))*numbersPerPoint); err != nil {
		return nil, err
	}
	k := merge(s)
	if k.used < k.order || k.n <= k.order || len(k.y) <= k.order {
		return nil, fmt.Errorf("too few rows: differences of order %d need at least %d distinct points with a value, and there are %d",
			k.order, k.order+1, k.used)
	}
	k.rescale()
	return k, nil
}

func merge(s Points) *Knots {
	k := &Knots{order: s.Order, y: make([]float64, len(s.Y)), w: make([]float64, len(s.Y))}
	if s.X == nil {
		for i, y := range s.Y {
			k.addPoint(i, y, s.weight(i))
		}
		return k
	}
	k.x = make([]float64, 0, len(s.X))
	k.knotOf = make([]int, len(s.X))
	for _, i := range s.byX() {
		if len(k.x) == 0 || s.X[i] != k.x[len(k.x)-1] {
			k.x = append(k.x, s.X[i])
		}
		k.knotOf[i] = len(k.x) - 1
		k.addPoint(k.knotOf[i], s.Y[i], s.weight(i))
	}
	k.y = k.y[:len(k.x)]
	k.w = k.w[:len(k.x)]
	return k
}

// addPoint updates a knot's mean, and the sum of squares about it (West, 1979).
func (k *Knots) addPoint(knot int, y, w float64) {
	if w == 0 {
		return
	}
	k.n++
	if k.w[knot] == 0 {
		k.used++
	}
	deviation := y - k.y[knot]
	share := w / (k.w[knot] + w)
	k.within += k.w[knot] * share * deviation * deviation
	k.y[knot] += share * deviation
	k.w[knot] += w
}

// maxJitter is the most, in gaps, that the rounding of x may explain of its unevenness.
const maxJitter = 1e-3

// rescale gives x a mean gap of 1, and drops it if it is even but for its rounding.
func (k *Knots) rescale() {
	if k.x == nil {
		return
	}
	first, last := k.x[0], k.x[len(k.x)-1]
	gap := (last - first) / float64(len(k.x)-1)
	jitter := min(4*finite.Epsilon*max(-first, last)/gap, maxJitter)
	even := true
	for i, x := range k.x {
		k.x[i] = (x - first) / gap
		even = even && math.Abs(k.x[i]-float64(i)) <= jitter
	}
	if even {
		k.x = nil
	}
}

// mirrored returns the knots with x reversed in sign.
func (k *Knots) mirrored() *Knots {
	m := *k
	m.x = reversed(k.x)
	m.y = reversed(k.y)
	m.w = reversed(k.w)
	kernel.Scale(m.x, -1)
	return &m
}

func reversed(values []float64) []float64 {
	values = slices.Clone(values)
	slices.Reverse(values)
	return values
}

// Len returns the number of knots.
func (k *Knots) Len() int { return len(k.y) }

// OfPoints returns each point's knot.
func (k *Knots) OfPoints() []int {
	if k.knotOf == nil {
		return solver.Sequence(0, len(k.y))
	}
	return k.knotOf
}

// Differences returns the operator that is penalised.
func (k *Knots) Differences() *csr.Matrix { return solver.Differences(k.x, len(k.y), k.order) }
