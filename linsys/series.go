package linsys

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/series"
)

// Series is a problem for the Whittaker smoother: a coefficient for each
// distinct X, and a penalty on their differences. It has no separate intercept.
type Series struct {
	// X, in any order and with ties, says where each point lies; nil is evenly
	// spaced. The differences are Order! times the divided differences on X
	// rescaled to a mean gap of 1, so X's units do not matter.
	X []float64

	// Y is NaN where it is missing. Such a point keeps its place and is filled in.
	Y []float64

	// Weights are not negative; nil is all ones.
	Weights []float64

	// Order is that of the differences, 2 by default.
	Order int
}

func (s Series) problem(settings Settings) (*problem, error) {
	if len(settings.Penalties) > 0 || len(settings.Unpenalized) > 0 || settings.Standardize {
		return nil, errors.New("a series has its own penalty, and takes no other, no unpenalized columns and no standardizing")
	}
	s.Order = cmp.Or(s.Order, 2)
	if err := Diff(s.Order).validate(); err != nil {
		return nil, err
	}
	p := newProblem(settings)
	knots, err := series.NewKnots(series.Points{X: s.X, Y: s.Y, Weights: s.Weights, Order: s.Order}, p.Memory)
	if err != nil {
		return nil, err
	}
	if !settings.filtersSeries() {
		return s.asRegression(settings, knots)
	}
	p.knots = knots
	return p, nil
}

// asRegression poses the series as a regression on one indicator for each knot.
func (s Series) asRegression(settings Settings, knots *series.Knots) (*problem, error) {
	points := len(s.Y)
	y := make([]float64, points)
	weights := make([]float64, points)
	for i, v := range s.Y {
		if !math.IsNaN(v) {
			y[i] = v
			weights[i] = solver.WeightAt(s.Weights, i)
		}
	}
	indicators := csr.Matrix{
		Rows:  points,
		Cols:  knots.Len(),
		Start: solver.Sequence(0, points+1),
		Index: knots.OfPoints(),
		Value: slices.Repeat([]float64{1}, points),
	}
	settings.NoIntercept = true
	p, err := Regression{X: &Sparse{indicators}, Y: y, Weights: weights}.problem(settings)
	if err != nil {
		return nil, err
	}
	p.columnOf = indicators.Index
	p.Penalties[0].Kind = solver.Diff
	p.Penalties[0].Entries = knots.Differences()
	return p, nil
}
