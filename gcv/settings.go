package gcv

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// Criterion is the score that λ minimises.
type Criterion string

// The criteria.
const (
	// GCV is n·RSS/(n − γ·edf)².
	GCV Criterion = "gcv"
	// LOO is the mean squared leave-one-out error, weighted like RSS.
	LOO Criterion = "loo"
	// REML is −2 times the restricted log-likelihood, up to a constant.
	REML Criterion = "reml"
)

// DefaultFDStep is the difference step h, and so the floor, unless they are set.
const DefaultFDStep = 4e-6

// Settings are named like the flags of the command. The zero value, or nil, is
// ridge regression with an intercept, by Newton's method on GCV.
type Settings struct {
	NoIntercept bool

	// Standardize divides each penalised column by its weighted standard
	// deviation. Coefficients are still given in the data's units.
	Standardize bool

	// Unpenalized lists columns of X, from 0, that no penalty touches.
	Unpenalized []int

	// Penalties has one entry for each λ. By default it is [linsys.Ridge].
	Penalties []linsys.Penalty

	// Criterion is by default GCV.
	Criterion Criterion

	// Gamma, 1 by default, is what GCV charges for a degree of freedom. More gives smoother fits.
	Gamma float64

	// Lambdas, with a value for each penalty, is used as it is, without a search.
	Lambdas []float64

	// Method is by default minimize.Newton.
	Method minimize.Method

	// FDStep is the step h of the difference formulas, in log λ.
	FDStep float64

	// Floor is the least λ that the search tries, by default FDStep. NoFloor lets
	// it go as low as the arithmetic allows.
	Floor   float64
	NoFloor bool

	// Start, with a value for each penalty, replaces the grid.
	Start []float64

	// Tol ends the search when log λ would move no further, 1e-7 by default.
	// MaxIter limits the iterations from each start; the default suits the method.
	Tol     float64
	MaxIter int

	// Classic runs Newton or FDNewton as the textbook states it: in λ itself, on
	// the score itself, with FDStep fixed and no safeguard but the floor, until
	// the slope is at most Tol, which is then 5e-2 by default.
	Classic bool

	// Solver is by default linsys.SolverAuto.
	Solver linsys.Solver

	// Stochastic estimates edf from random ±1 vectors, the same at every λ.
	// Probes is their number, 100 by default, and Seed chooses them.
	Stochastic bool
	Probes     int
	Seed       uint64

	// MaxMemory is the most bytes that the problem may be estimated to need, by
	// default three quarters of the machine's memory.
	MaxMemory int64

	// Progress, if not nil, is called after each evaluation with their number so far.
	Progress func(evaluations int)
}

// ErrSettings is wrapped by the error for settings that are wrong whatever the data.
var ErrSettings = errors.New("invalid settings")

// Validate reports settings that are wrong whatever the data. [New] calls it too.
func (s *Settings) Validate() error {
	_, err := s.withDefaults()
	return err
}

// withDefaults returns a checked copy, with its own Lambdas and Start.
func (s *Settings) withDefaults() (Settings, error) {
	var f Settings
	if s != nil {
		f = *s
	}
	f.Lambdas, f.Start = slices.Clone(f.Lambdas), slices.Clone(f.Start)
	if err := cmp.Or(f.checkNumbers(), f.checkChoices(), f.system().Validate()); err != nil {
		return f, fmt.Errorf("%w: %w", ErrSettings, err)
	}
	f.Criterion, f.Method = cmp.Or(f.Criterion, GCV), cmp.Or(f.Method, minimize.Newton)
	f.Gamma, f.FDStep = cmp.Or(f.Gamma, 1), cmp.Or(f.FDStep, DefaultFDStep)
	if !f.NoFloor {
		f.Floor = cmp.Or(f.Floor, f.FDStep)
	}
	if f.Classic {
		f.Tol = cmp.Or(f.Tol, 5e-2)
	}
	f.Tol = cmp.Or(f.Tol, 1e-7)
	return f, nil
}

func (s *Settings) checkNumbers() error {
	for _, n := range []struct {
		name   string
		values []float64
	}{
		{"gamma", []float64{s.Gamma}}, {"lambda", s.Lambdas}, {"fd-step", []float64{s.FDStep}},
		{"floor", []float64{s.Floor}}, {"start", s.Start}, {"tol", []float64{s.Tol}}, {"max-iter", []float64{float64(s.MaxIter)}},
	} {
		for _, v := range n.values {
			if !(v >= 0) || math.IsInf(v, 1) {
				return fmt.Errorf("%s is %g, but must be finite and not negative", n.name, v)
			}
		}
	}
	switch {
	case slices.Contains(s.Start, 0):
		return errors.New("start must be positive")
	case s.FDStep > 1 && !s.Classic:
		return fmt.Errorf("fd-step is %g, but it is a step in log λ and must be at most 1", s.FDStep)
	}
	return nil
}

func (s *Settings) checkChoices() error {
	count, method := max(1, len(s.Penalties)), cmp.Or(s.Method, minimize.Newton)
	switch {
	case !slices.Contains([]Criterion{"", GCV, LOO, REML}, s.Criterion):
		return fmt.Errorf("criterion %q is none of gcv, loo and reml", s.Criterion)
	case !slices.Contains(minimize.Methods(1), method):
		return fmt.Errorf("method %q is not among %v", method, minimize.Methods(1))
	case !slices.Contains(minimize.Methods(count), method):
		return fmt.Errorf("method %s takes one penalty; for %d use one of %v", method, count, minimize.Methods(count))
	case s.Classic && method != minimize.Newton && method != minimize.FDNewton:
		return fmt.Errorf("classic is for newton and fd-newton, not %s", method)
	case s.Gamma != 0 && s.Gamma != 1 && cmp.Or(s.Criterion, GCV) != GCV:
		return fmt.Errorf("gamma belongs to criterion gcv, not %s", s.Criterion)
	case s.NoFloor && s.Floor != 0:
		return errors.New("a floor is given together with no floor")
	case len(s.Lambdas) > 0 && len(s.Start) > 0:
		return errors.New("lambda leaves nothing to search for, so it cannot go with start")
	case len(s.Lambdas) > 0 && len(s.Lambdas) != count:
		return fmt.Errorf("lambda has %d values, but needs one for each penalty, which is %d", len(s.Lambdas), count)
	case len(s.Start) > 0 && len(s.Start) != count:
		return fmt.Errorf("start has %d values, but needs one for each penalty, which is %d", len(s.Start), count)
	}
	return nil
}

// system returns the settings that belong to linsys.
func (s *Settings) system() *linsys.Settings {
	return &linsys.Settings{
		NoIntercept: s.NoIntercept, Standardize: s.Standardize, Unpenalized: s.Unpenalized, Penalties: s.Penalties,
		Solver: s.Solver, Stochastic: s.Stochastic, Probes: s.Probes, Seed: s.Seed, MaxMemory: s.MaxMemory,
		LeaveOneOut: s.Criterion == LOO, Likelihood: s.Criterion == REML,
	}
}
