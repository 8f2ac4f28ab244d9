package linsys

import (
	"errors"
	"fmt"
)

// Settings say what to fit and how. The zero value, or nil, is ridge regression
// with an intercept.
type Settings struct {
	NoIntercept bool

	// Standardize divides each penalised column by its weighted standard
	// deviation. Coefficients are still given in the data's units.
	Standardize bool

	// Unpenalized lists columns of X, from 0, that no penalty touches.
	Unpenalized []int

	// Penalties has one entry for each λ. By default it is [Ridge].
	Penalties []Penalty

	// Shape, of two or three sizes, says that the penalised coefficients are a grid,
	// stored row by row. [Diff] then takes differences along each axis.
	Shape []int

	// Solver is by default SolverAuto.
	Solver Solver

	// Stochastic estimates edf from random ±1 vectors, the same at every λ.
	// Probes is their number, and Seed chooses them. By default the sparse solver
	// takes 100, and the iterative one as many as λ needs, up to that.
	Stochastic bool
	Probes     int
	Seed       uint64

	// Exact refuses a problem on which SolverAuto would estimate edf, because an exact
	// one would take over about a minute or too much memory.
	Exact bool

	// MaxMemory is the most bytes that the problem may be estimated to need, by
	// default three quarters of the machine's memory.
	MaxMemory int64

	// ProgressSteps, if not nil, is called after each step of the iterative solver with
	// their number so far. The calls may come from any goroutine, but one at a time.
	ProgressSteps func(steps int)

	// LeaveOneOut asks for [Point.PRESS], and Likelihood for [Point.LogDet].
	LeaveOneOut, Likelihood bool

	// SE asks for standard errors, and so for a solver that gives [System.Covariance].
	SE bool
}

// maxProbes is far more than any estimate needs, and keeps a typo from running for days.
const maxProbes = 100000

// Validate reports settings that are wrong whatever the data. [New] calls it too.
func (s *Settings) Validate() error {
	if s == nil {
		return nil
	}
	for _, p := range s.Penalties {
		if err := p.validate(); err != nil {
			return err
		}
	}
	if err := validateShape(s.Shape); err != nil {
		return err
	}
	if err := s.Solver.validate(); err != nil {
		return err
	}
	switch {
	case s.Probes < 0 || s.Probes == 1 || s.Probes > maxProbes:
		return fmt.Errorf("Settings.Probes is %d, but must be from 2 to %d", s.Probes, maxProbes)
	case s.MaxMemory < 0:
		return errors.New("Settings.MaxMemory must not be negative")
	}
	return s.checkAbilities()
}
