package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Knots is a Series with its tied points merged, in order of x.
type Knots struct {
	order   int
	x       []float64 // with a mean gap of 1; nil if evenly spaced
	y, w    []float64 // weighted means, and sums of weights
	within  float64   // the RSS that ties leave whatever the fit
	n, used int       // points, and knots, of positive weight
	of      []int     // each point's knot; nil if that is its own number
}

func (s Points) check() error {
	if s.X != nil && len(s.X) != len(s.Y) || s.Weights != nil && len(s.Weights) != len(s.Y) {
		return fmt.Errorf("the series has %d values of y, but %d of x and %d weights", len(s.Y), len(s.X), len(s.Weights))
	}
	var largest float64
	for i, y := range s.Y {
		if s.X != nil && !(math.Abs(s.X[i]) <= finite.Largest) {
			return fmt.Errorf("x has %g in row %d, counted from 0; %s", s.X[i], i, finite.Rule)
		}
		if math.IsNaN(y) {
			y = 0
		}
		if err := solver.CheckRow(i, solver.WeightAt(s.Weights, i), nil, y); err != nil {
			return err
		}
		largest = max(largest, math.Abs(y))
	}
	if largest > 0 && largest < finite.Smallest {
		return solver.Underflow(0, 0)
	}
	return nil
}

func (s Points) knots(order int) *Knots {
	k := &Knots{order: order, y: make([]float64, 0, len(s.Y)), w: make([]float64, 0, len(s.Y))}
	var sorted []int
	if s.X != nil {
		sorted, k.of = solver.Sequence(0, len(s.X)), make([]int, len(s.X))
		slices.SortFunc(sorted, func(i, j int) int { return cmp.Or(cmp.Compare(s.X[i], s.X[j]), i-j) })
	}
	for place := range s.Y {
		i := place
		if sorted != nil {
			i = sorted[place]
		}
		if sorted == nil || place == 0 || s.X[i] != s.X[sorted[place-1]] {
			if k.y, k.w = append(k.y, 0), append(k.w, 0); sorted != nil {
				k.x = append(k.x, s.X[i])
			}
		}
		last := len(k.y) - 1
		if sorted != nil {
			k.of[i] = last
		}
		if w := solver.WeightAt(s.Weights, i); w > 0 && !math.IsNaN(s.Y[i]) {
			if k.n++; k.w[last] == 0 {
				k.used++
			}
			d, share := s.Y[i]-k.y[last], w/(k.w[last]+w)
			k.within, k.y[last], k.w[last] = k.within+k.w[last]*share*d*d, k.y[last]+share*d, k.w[last]+w
		}
	}
	if len(k.x) > 1 {
		first, gap := k.x[0], (k.x[len(k.x)-1]-k.x[0])/float64(len(k.x)-1)
		rounding, even := 4*finite.Epsilon*max(-first, k.x[len(k.x)-1])/gap, true
		for i, x := range k.x {
			k.x[i] = (x - first) / gap
			even = even && math.Abs(k.x[i]-float64(i)) <= min(rounding, 1e-3)
		}
		if even {
			k.x = nil
		}
	}
	return k
}

// mirrored returns the knots with x reversed in sign.
func (k *Knots) mirrored() *Knots {
	m := *k
	m.x, m.y, m.w = slices.Clone(k.x), slices.Clone(k.y), slices.Clone(k.w)
	kernel.Scale(m.x, -1)
	slices.Reverse(m.x)
	slices.Reverse(m.y)
	slices.Reverse(m.w)
	return &m
}

// Points is a series as the caller gave it.
type Points struct {
	X, Y, Weights []float64
	Order         int
}

// NewKnots checks the points and merges those that are tied.
func NewKnots(s Points, memory solver.MemoryLimit) (*Knots, error) {
	order := s.Order
	if err := cmp.Or(s.check(), memory.Afford("the series", 8*float64(len(s.Y))*float64(order+8))); err != nil {
		return nil, err
	}
	k := s.knots(order)
	if k.used < order || k.n <= order || len(k.y) <= order {
		return nil, fmt.Errorf("too few rows: differences of order %d need at least %d distinct points with a value, and there are %d", order, order+1, k.used)
	}
	return k, nil
}

// Len returns the number of knots.
func (k *Knots) Len() int { return len(k.y) }

// OfPoints returns each point's knot.
func (k *Knots) OfPoints() []int {
	if k.of == nil {
		return solver.Sequence(0, len(k.y))
	}
	return k.of
}

// Differences returns the operator that is penalised.
func (k *Knots) Differences() *csr.Matrix { return solver.Differences(k.x, len(k.y), k.order) }
