package linsys

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// knots is a Series with its tied points merged, in order of x.
type knots struct {
	order   int
	x       []float64 // with a mean gap of 1; nil if evenly spaced
	y, w    []float64 // weighted means, and sums of weights
	within  float64   // the RSS that ties leave whatever the fit
	n, used int       // points, and knots, of positive weight
	of      []int     // each point's knot; nil if that is its own number
}

// denseKnots is the longest series that the dense solvers are given.
const denseKnots = 3000

func (s Series) problem(settings Settings) (*problem, error) {
	if len(settings.Penalties) > 0 || len(settings.Unpenalized) > 0 || settings.Standardize {
		return nil, errors.New("a series has its own penalty, and takes no other, no unpenalized columns and no standardizing")
	}
	order := cmp.Or(s.Order, 2)
	if err := cmp.Or(Diff(order).validate(), s.check(), settings.afford("the series", 8*float64(len(s.Y))*float64(order+8))); err != nil {
		return nil, err
	}
	k := s.knots(order)
	if k.used < order || k.n <= order || len(k.y) <= order {
		return nil, fmt.Errorf("too few rows: differences of order %d need at least %d distinct points with a value, and there are %d", order, order+1, k.used)
	}
	if (settings.auto() || settings.Solver == SolverBanded) && !settings.LeaveOneOut && !settings.Stochastic {
		return &problem{Settings: settings, series: k}, nil
	}

	// The other solvers take it as a regression on one indicator for each knot.
	if settings.LeaveOneOut && len(k.y) > denseKnots {
		return nil, fmt.Errorf("criterion loo needs solver svd, which takes a series of at most %d distinct points; use gcv or reml", denseKnots)
	}
	pointOf, y, w := k.of, slices.Clone(s.Y), make([]float64, len(s.Y))
	if pointOf == nil {
		pointOf = sequence(0, len(y))
	}
	for i, v := range y {
		if w[i] = weightAt(s.Weights, i); math.IsNaN(v) {
			y[i], w[i] = 0, 0
		}
	}
	x := csr.Matrix{Rows: len(y), Cols: len(k.y), Start: sequence(0, len(y)+1), Index: pointOf, Value: slices.Repeat([]float64{1}, len(y))}
	settings.NoIntercept = true
	p, err := Regression{X: &Sparse{x}, Y: y, Weights: w}.problem(settings)
	if err == nil {
		p.pointOf, p.forms[0].kind, p.forms[0].entries = pointOf, diffKind, differences(k.x, len(k.y), order)
	}
	return p, err
}

func (s Series) check() error {
	if s.X != nil && len(s.X) != len(s.Y) || s.Weights != nil && len(s.Weights) != len(s.Y) {
		return fmt.Errorf("the series has %d values of y, but %d of x and %d weights", len(s.Y), len(s.X), len(s.Weights))
	}
	var largest float64
	for i, y := range s.Y {
		if s.X != nil && !(math.Abs(s.X[i]) <= largestValue) {
			return fmt.Errorf("x has %g in row %d, counted from 0; %s", s.X[i], i, finiteRule)
		}
		if math.IsNaN(y) {
			y = 0
		}
		if err := checkRow(i, nil, y, weightAt(s.Weights, i)); err != nil {
			return err
		}
		largest = max(largest, math.Abs(y))
	}
	if largest > 0 && largest < smallestValue {
		return underflow(0, 0)
	}
	return nil
}

func (s Series) knots(order int) *knots {
	k := &knots{order: order, y: make([]float64, 0, len(s.Y)), w: make([]float64, 0, len(s.Y))}
	var sorted []int
	if s.X != nil {
		sorted, k.of = sequence(0, len(s.X)), make([]int, len(s.X))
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
		if w := weightAt(s.Weights, i); w > 0 && !math.IsNaN(s.Y[i]) {
			if k.n++; k.w[last] == 0 {
				k.used++
			}
			d, share := s.Y[i]-k.y[last], w/(k.w[last]+w)
			k.within, k.y[last], k.w[last] = k.within+k.w[last]*share*d*d, k.y[last]+share*d, k.w[last]+w
		}
	}
	if len(k.x) > 1 {
		first, gap := k.x[0], (k.x[len(k.x)-1]-k.x[0])/float64(len(k.x)-1)
		rounding, even := 4*epsilon*max(-first, k.x[len(k.x)-1])/gap, true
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
func (k *knots) mirrored() *knots {
	m := *k
	m.x, m.y, m.w = slices.Clone(k.x), slices.Clone(k.y), slices.Clone(k.w)
	kernel.Scale(m.x, -1)
	slices.Reverse(m.x)
	slices.Reverse(m.y)
	slices.Reverse(m.w)
	return &m
}
