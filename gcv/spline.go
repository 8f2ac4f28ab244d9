package gcv

// A model of a smoothing spline has one predictor, x, and no coefficients.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
)

// copySpline returns one that shares nothing with s, or nil.
func copySpline(s *linsys.Spline) *linsys.Spline {
	if s == nil {
		return nil
	}
	c := *s
	c.Knots = slices.Clone(s.Knots)
	c.Derivatives = slices.Clone(s.Derivatives)
	c.Weights = slices.Clone(s.Weights)
	return &c
}

func (m *Model) checkSpline() error {
	if err := m.Spline.Validate(); err != nil {
		return err
	}
	switch {
	case len(m.Predictors) != 1 || len(m.Predictors[0].Levels) > 0 || m.Predictors[0].Covariate:
		return errors.New("a spline has one predictor, which holds numbers or dates")
	case len(m.Coefficients) > 0 || m.Covariance != nil || m.Intercept != 0:
		return errors.New("a spline has no intercept, coefficients or covariance beside it")
	case len(m.Lambdas) != 1 || m.Lambdas[0] < 0 || !finite.Is(m.Lambdas[0]):
		return errors.New("a spline has one λ, which is finite and not negative")
	}
	return m.checkErrors()
}

// splineValues returns the spline at each x.
func (m *Model) splineValues(x mat.Matrix) []float64 { return mapped(mat.Col(nil, 0, x), m.Spline.At) }

// splineVariances returns the variance of each of splineValues, for noise of
// variance 1. That does not depend on y, so it is found by smoothing zeros at the
// knots, with a gap at each x.
func (m *Model) splineVariances(ctx context.Context, x mat.Matrix) ([]float64, error) {
	s := m.Spline
	places := mat.Col(nil, 0, x)
	for i, place := range places {
		if math.IsNaN(place) { // the caller discards its variance
			places[i] = s.Knots[0]
		}
	}
	series := linsys.Series{
		X:       slices.Concat(places, s.Knots),
		Y:       make([]float64, len(places)+len(s.Knots)),
		Weights: slices.Concat(make([]float64, len(places)), s.Weights),
		Order:   s.Order,
		Spline:  true,
		AR1:     s.AR1,
	}
	system, err := linsys.New(ctx, series, &linsys.Settings{SE: true})
	if err != nil {
		return nil, err
	}
	solution, err := system.Solve(ctx, m.Lambdas)
	if err != nil {
		return nil, err
	}
	return solution.Variances[:len(places)], nil
}
