// Package gcv chooses the regularisation parameter λ of a ridge or Tikhonov problem,
//
//	minimise  Σ wᵢ(yᵢ − a − zᵢᵀθ − xᵢᵀβ)² + Σ λₖ·βᵀPₖβ,
//
// by generalized cross-validation: the lowest n·RSS/(n − γ·edf)² from the floor
// to the ceiling. It lays a coarse grid in log λ and runs Newton's method, or
// another of package minimize, from every dip.
//
// [Ridge] is all that plain regression needs. [Fit] takes any data of package
// linsys, and a [Problem] answers several questions from one reduction of it.
// A wrong λ looks like a right one, so read a result's Status and Warnings.
package gcv

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

// Ridge is [Fit] for the regression of y on x. Nil settings are the defaults.
func Ridge(x mat.Matrix, y []float64, s *Settings) (*Result, error) {
	return Fit(context.Background(), linsys.Regression{X: x, Y: y}, s)
}

// Fit is [New] followed by [Problem.Fit].
func Fit(ctx context.Context, data linsys.Data, s *Settings) (*Result, error) {
	p, err := New(ctx, data, s)
	if err != nil {
		return nil, err
	}
	return p.Fit(ctx)
}

// A Problem is data that has been reduced once, with its settings. It may read
// the data again when it needs a more accurate solver. It serves one goroutine at a time.
type Problem struct {
	settings Settings
	system   *linsys.System
	info     linsys.Info

	reduction Cost // what New spent, and in how many seconds
	seconds   float64
}

// New checks the settings and reduces the data. Nil settings are the defaults.
func New(ctx context.Context, data linsys.Data, s *Settings) (*Problem, error) {
	settings, err := s.withDefaults()
	if err != nil {
		return nil, err
	}
	clock := startClock()
	system, err := linsys.New(ctx, data, settings.system())
	if err != nil {
		return nil, err
	}
	info := system.Info()
	return &Problem{settings, system, info, Cost{Factorizations: info.Factorizations}, clock()}, nil
}

// Info describes the problem and its solver, as they now stand.
func (p *Problem) Info() linsys.Info { return p.system.Info() }

// Fit chooses λ, unless the settings give it, and returns the fit there. If the
// search does not converge, it returns the best result so far together with an
// error that wraps [ErrNotConverged].
func (p *Problem) Fit(ctx context.Context) (*Result, error) {
	s := p.newSearch(ctx)
	found, err := s.run()
	if err != nil {
		return nil, err
	}
	return s.result(found)
}

// At returns the score at one λ for each penalty.
func (p *Problem) At(ctx context.Context, lambdas []float64) (Point, error) {
	samples, err := p.newSearch(ctx).given([][]float64{slices.Clone(lambdas)})
	if err != nil {
		return Point{}, err
	}
	return samples[0].Point, nil
}

// Curve returns the score at each λ, for a problem with one penalty. If none is
// given, it takes 100 from the floor to the ceiling, evenly spaced in log λ.
func (p *Problem) Curve(ctx context.Context, lambdas []float64) ([]Point, []Warning, error) {
	if count := len(p.info.Ranges); count > 1 {
		return nil, nil, fmt.Errorf("%w: a curve takes one penalty, not %d", ErrSettings, count)
	}
	s := p.newSearch(ctx)
	if len(lambdas) == 0 {
		if err := s.accurately(func() (doubt bool, err error) {
			lambdas, doubt, err = s.spread(100)
			return doubt, err
		}); err != nil {
			return nil, nil, err
		}
	}
	samples, err := s.given(slices.Collect(slices.Chunk(slices.Clone(lambdas), 1)))
	if err != nil {
		return nil, nil, err
	}
	points, worst := make([]Point, len(samples)), samples[0]
	for i, at := range samples {
		if points[i] = at.Point; at.sums.Error > worst.sums.Error {
			worst = at
		}
	}
	return points, s.dataWarnings(worst), nil
}

// given evaluates the score at λ that the caller chose.
func (s *search) given(lambdas [][]float64) ([]sample, error) {
	samples := make([]sample, len(lambdas))
	return samples, s.accurately(func() (doubt bool, err error) {
		for i, at := range lambdas {
			if samples[i], err = s.evaluate(at, 0); err != nil {
				return false, err
			}
			doubt = doubt || s.rough(samples[i]) || s.info.Solver == linsys.SolverGram && slices.Contains(at, 0)
		}
		return doubt, nil
	})
}

// accurately repeats work on ever more accurate solvers, until it leaves no doubt
// or there is no better one.
func (s *search) accurately(work func() (doubt bool, err error)) error {
	for {
		doubt, err := work()
		if err == nil && !doubt || err != nil && !errors.Is(err, linsys.ErrPrecision) {
			return err
		}
		refined, failure := s.system.Refine(s.ctx)
		if failure != nil {
			return failure
		}
		if !refined {
			return err
		}
		s.info = s.system.Info()
	}
}

// rough reports whether a better solver would be worth its cost here.
func (s *search) rough(at sample) bool {
	return at.sums.Error > 1e-8 || at.sums.Error > 1e-9 && s.info.Solver == linsys.SolverGram
}
