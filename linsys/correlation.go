package linsys

import (
	"context"
	"errors"
	"fmt"

	"github.com/gcvselect/gcvselect/internal/seam"
)

func (s inside) WithAR1(ctx context.Context, phi float64) (*System, error) {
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
		return errors.New(`Settings.Criterion = "loo" cannot go with Series.AR1: ` +
			"with correlated noise, its neighbours give away a point that is left out")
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

func (s inside) Correlation(ctx context.Context, lambda float64) (seam.Correlation, error) {
	if err := s.ready(ctx); err != nil || s.problem.knots == nil {
		return seam.Correlation{}, err
	}
	if err := s.check(ctx, []float64{lambda}); err != nil {
		return seam.Correlation{}, err
	}
	excess, standardError, err := s.problem.knots.ExcessCorrelation(ctx, lambda)
	return seam.Correlation{Excess: excess, SE: standardError, Tied: s.problem.knots.Tied()}, err
}
