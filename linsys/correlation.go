package linsys

import (
	"context"
	"errors"
	"fmt"
)

// WithAR1 returns the system of the same [Series] with another value of AR1. That
// costs less than [New], and leaves s as it is.
func (s *System) WithAR1(ctx context.Context, phi float64) (*System, error) {
	if err := s.ready(ctx); err != nil {
		return nil, err
	}
	if s.problem.knots == nil {
		return nil, errors.New("correlated noise is for a series only, not for a regression")
	}
	other := *s.problem
	if err := other.setAR1(phi); err != nil {
		return nil, err
	}
	reduction, err := other.reduce(ctx)
	if err != nil {
		return nil, err
	}
	return reduction.System(ctx, 0)
}

// setAR1 gives a series correlated noise, if it can have that.
func (p *problem) setAR1(phi float64) error {
	if err := checkAR1(phi); err != nil {
		return err
	}
	switch {
	case phi == 0:
	case !p.filtered():
		return needsFilter("Series.AR1")
	case p.LeaveOneOut:
		return errors.New("criterion loo cannot go with Series.AR1: with correlated noise, its neighbours give away a point that is left out")
	case p.knots.Tied():
		return errors.New("x has tied values, which Series.AR1 cannot take: two readings at one x would have the same noise. " +
			"Average each set of them first")
	}
	p.ar1 = phi
	return nil
}

func checkAR1(phi float64) error {
	if !(phi >= 0 && phi < 1) {
		return fmt.Errorf("the correlation is %g, but Series.AR1 must be at least 0 and under 1", phi)
	}
	return nil
}

// Correlation is evidence on whether the noise of a [Series] is white.
type Correlation struct {
	// Excess is the correlation of neighbouring residuals, less what white noise
	// would leave. SE is its standard error. Both are 0 if nothing can be told.
	Excess, SE float64

	// Tied says that x has ties, so that Series.AR1 cannot be used as it stands.
	Tied bool
}

// Correlation tests the residuals of a [Series] at λ, with its noise taken as white.
// The test is sharpest at REML's λ. For other data it tells nothing.
func (s *System) Correlation(ctx context.Context, lambda float64) (Correlation, error) {
	if err := s.ready(ctx); err != nil || s.problem.knots == nil {
		return Correlation{}, err
	}
	if err := s.check(ctx, []float64{lambda}); err != nil {
		return Correlation{}, err
	}
	excess, standardError, err := s.problem.knots.ExcessCorrelation(ctx, lambda)
	return Correlation{Excess: excess, SE: standardError, Tied: s.problem.knots.Tied()}, err
}
