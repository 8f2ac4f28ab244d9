package linsys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/series"
	"gonum.org/v1/gonum/floats"
)

// Series is a problem for the Whittaker smoother: a coefficient for each
// distinct X, and a penalty on their differences. It has no separate intercept.
// Or it is one for a smoothing spline.
type Series struct {
	// X, in any order and with ties, says where each point lies; nil is 0, 1, 2
	// and so on. The differences are Order! times the divided differences on X
	// rescaled to a mean gap of 1, so X's units do not matter.
	X []float64

	// Y is NaN where it is missing. Such a point keeps its place and is filled in.
	Y []float64

	// Weights are not negative; nil is all ones.
	Weights []float64

	// Order is that of the differences, 2 by default.
	Order int

	// Spline penalises ∫(f⁽ᴼʳᵈᵉʳ⁾)² in their place, with the distinct X of positive
	// weight rescaled to a mean gap of 1. Order 2 gives the cubic smoothing spline.
	Spline bool

	// AR1 is the correlation of the noise at points a mean gap apart, from 0 to
	// under 1. At a distance d it is AR1^d. RSS is then rᵀC⁻¹r, for residuals r and
	// the noise's covariance C. X must have no ties.
	AR1 float64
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
	knots, err := series.NewKnots(series.Points{X: s.X, Y: s.Y, Weights: s.Weights, Order: s.Order, Spline: s.Spline}, p.Memory)
	if err != nil {
		return nil, err
	}
	if !settings.filtersSeries() {
		p, err = s.asRegression(settings, knots)
		if err != nil {
			return nil, err
		}
	}
	p.knots = knots
	return p, p.setAR1(s.AR1)
}

// filtered reports whether p is a series that goes to the filter.
func (p *problem) filtered() bool { return p.knots != nil && p.columnOf == nil }

// needsFilter is the error for a field that the other solvers cannot heed.
func needsFilter(field string) error {
	return fmt.Errorf("%s needs the banded solver, which is the default, and its exact edf. "+
		"Leave out Settings.Solver and Settings.Stochastic", field)
}

// seriesSolution returns the fit of a series, from whichever solver found it.
func (s *System) seriesSolution(ctx context.Context, lambdas []float64, fit solver.Solution) (Solution, error) {
	p := s.problem
	if p.filtered() {
		if !finite.All(fit.Variances) || fit.Pieces != nil && !finite.All(fit.Pieces.Derivatives) {
			return Solution{}, solver.PrecisionError(lambdas)
		}
		return Solution{Fitted: fit.Fitted, Variances: fit.Variances, Leverages: fit.Leverages, Spline: (*Spline)(fit.Pieces)}, nil
	}
	solution := Solution{Fitted: solver.Pick(fit.Coefficients, p.columnOf)}
	if !p.Variances {
		return solution, nil
	}
	covariance, err := s.Covariance(ctx, lambdas)
	if err != nil {
		return Solution{}, err
	}
	diagonal, err := covariance.Diagonal(ctx)
	if err != nil {
		return Solution{}, err
	}
	solution.Variances = solver.Pick(diagonal, p.columnOf)
	solution.Leverages = floats.MulTo(make([]float64, len(p.columnOf)), solution.Variances, p.InMemory.Weights)
	return solution, nil
}

// asRegression poses the series as a regression on one indicator for each knot.
func (s Series) asRegression(settings Settings, knots *series.Knots) (*problem, error) {
	if s.Spline {
		return nil, needsFilter("Series.Spline")
	}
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
