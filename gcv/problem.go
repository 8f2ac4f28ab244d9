package gcv

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/internal/solver"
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
	info     systemInfo // the system's, since it last changed solver

	// members, unless it is nil, are the problems whose scores this one sums.
	members []*Problem

	// known, unless it is nil, keeps the sums for other searches of the same system.
	known map[string]solver.Sums

	// scratch is where a criterion scores a sample, which saves allocating each.
	scratch sample

	// What New spent.
	reduction Cost
	seconds   float64
}

// New checks the settings and reduces the data. Nil settings are the defaults.
func New(ctx context.Context, data linsys.Data, s *Settings) (*Problem, error) {
	settings, err := s.withDefaults()
	if err != nil {
		return nil, err
	}
	clock := startClock()
	system, err := settings.openSystem(ctx, data, settings.system())
	if err != nil {
		return nil, err
	}
	return newProblem(settings, system, clock()), nil
}

// systemInfo is all that a system says of itself.
type systemInfo struct {
	linsys.Info
	seam.Notes
}

func describeSystem(system *linsys.System) systemInfo {
	return systemInfo{system.Info(), seam.Open(system).Notes()}
}

// newProblem takes a system whose reduction took so many seconds.
func newProblem(settings Settings, system *linsys.System, seconds float64) *Problem {
	info := describeSystem(system)
	return &Problem{
		settings:  settings,
		system:    system,
		info:      info,
		reduction: Cost{Factorizations: info.Factorizations},
		seconds:   seconds,
	}
}

// Info describes the problem and its solver, as they now stand.
func (p *Problem) Info() linsys.Info {
	if p.check() != nil {
		return linsys.Info{}
	}
	return p.system.Info()
}

// check refuses a problem that did not come from New.
func (p *Problem) check() error {
	if p == nil || p.system == nil {
		return errors.New("the problem is nil or empty; gcv.New makes one")
	}
	return nil
}

// Fit chooses λ, unless the settings give it, and returns the fit there. If the
// search does not converge, it returns the best result so far together with an
// error that wraps [ErrNotConverged].
func (p *Problem) Fit(ctx context.Context) (*Result, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	s := p.newSearch(ctx)
	found, err := s.run()
	if err != nil {
		return nil, err
	}
	return s.result(found)
}

// penalties returns the number of λ.
func (p *Problem) penalties() int { return len(p.info.Ranges) }

// sums is seam.Inside.Sums, but for what is already known.
func (p *Problem) sums(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	if p.known == nil {
		return seam.Open(p.system).Sums(ctx, lambdas, order)
	}
	key := fmt.Sprint(lambdas, order)
	if sums, ok := p.known[key]; ok {
		return sums, nil
	}
	sums, err := seam.Open(p.system).Sums(ctx, lambdas, order)
	if err == nil {
		p.known[key] = sums
	}
	return sums, err
}

// sample returns the criterion at λ, from sums with derivatives up to order.
func (p *Problem) sample(ctx context.Context, lambdas []float64, order int) (sample, error) {
	if p.members != nil {
		return p.pooledSample(ctx, lambdas, order)
	}
	sums, err := p.sums(ctx, lambdas, order)
	if err != nil {
		return sample{}, err
	}
	return p.score(lambdas, sums), nil
}

// refine moves to a more accurate solver, and reports whether there is one.
func (p *Problem) refine(ctx context.Context) (refined bool, err error) {
	if p.members != nil {
		refined, err = p.refineMembers(ctx)
	} else {
		refined, err = p.system.Refine(ctx)
	}
	if refined {
		p.info = p.currentInfo()
		clear(p.known)
	}
	return refined, err
}

// currentInfo returns what the field info should be.
func (p *Problem) currentInfo() systemInfo {
	if p.members != nil {
		return p.pooledInfo()
	}
	return describeSystem(p.system)
}
