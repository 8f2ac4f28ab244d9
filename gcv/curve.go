package gcv

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// curvePoints is how many λ a curve has unless the caller lists them.
const curvePoints = 100

// At returns the score at one λ for each penalty.
func (p *Problem) At(ctx context.Context, lambdas []float64) (Point, error) {
	if err := p.check(); err != nil {
		return Point{}, err
	}
	samples, err := p.newSearch(ctx).given([][]float64{slices.Clone(lambdas)})
	if err != nil {
		return Point{}, err
	}
	return samples[0].Point, nil
}

// Curve returns the score at each λ, for a problem with one penalty. If none is
// given, it takes 100 from the floor to the ceiling, evenly spaced in log λ.
func (p *Problem) Curve(ctx context.Context, lambdas []float64) ([]Point, []Warning, error) {
	if err := p.check(); err != nil {
		return nil, nil, err
	}
	if p.penalties() > 1 {
		return nil, nil, fmt.Errorf("%w: a curve takes one penalty, not %d", ErrSettings, p.penalties())
	}
	s := p.newSearch(ctx)
	samples, err := s.curve(lambdas)
	if err != nil {
		return nil, nil, err
	}
	points := make([]Point, len(samples))
	leastAccurate := samples[0]
	for i, at := range samples {
		points[i] = at.Point
		if at.sums.Error > leastAccurate.sums.Error {
			leastAccurate = at
		}
	}
	return points, s.dataWarnings(leastAccurate, 0), nil
}

// curve evaluates the score at each λ of one penalty, or over its whole range if none is given.
func (s *search) curve(lambdas []float64) ([]sample, error) {
	if len(lambdas) == 0 {
		err := s.accurately(func() (inDoubt bool, err error) {
			lambdas, inDoubt, err = s.spread(curvePoints)
			return inDoubt, err
		})
		if err != nil {
			return nil, err
		}
	}
	var points [][]float64
	for _, lambda := range lambdas {
		points = append(points, []float64{lambda})
	}
	return s.given(points)
}

// given evaluates the score at points that the caller chose.
func (s *search) given(points [][]float64) ([]sample, error) {
	samples := make([]sample, len(points))
	err := s.accurately(func() (inDoubt bool, err error) {
		for i, lambdas := range points {
			samples[i], err = s.evaluate(lambdas, 0)
			if err != nil {
				return false, err
			}
			// With no penalty, the answer rests on the singular values that squaring loses.
			restsOnLostDigits := s.info.Squared && slices.Contains(lambdas, 0)
			inDoubt = inDoubt || restsOnLostDigits || s.wantsBetterSolver(samples[i])
		}
		return inDoubt, nil
	})
	return samples, err
}

// spread returns count λ from the floor to the ceiling, less any at which the score
// is infinite. cutShort says that the arithmetic gave out above the floor.
func (s *search) spread(count int) (lambdas []float64, cutShort bool, err error) {
	g, err := s.walk(s.diagonal(), wholeLine)
	if err != nil {
		return nil, false, err
	}
	firstFinite := slices.IndexFunc(g.nodes, func(n node) bool { return !n.infinite() })
	first := g.nodes[max(firstFinite, 0)]
	width := g.last().t[0] - first.t[0]
	lambdas = slices.Clone(first.Lambdas)
	for i := 1; i < count && len(g.nodes) > 1; i++ {
		lambdas = append(lambdas, math.Exp(first.t[0]+width*float64(i)/float64(count-1)))
	}
	return lambdas, g.low == cut, nil
}
