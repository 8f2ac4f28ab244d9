package gcv

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// DefaultFDStep is the difference step h, and so the floor, unless they are set.
const DefaultFDStep = 4e-6

// The default tolerances: on a step in log λ, and for Settings.Classic on the slope.
const (
	defaultTol        = 1e-7
	defaultClassicTol = 5e-2
)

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

	// Shape, of two or three sizes, says that the penalised coefficients are a grid,
	// stored row by row. [linsys.Diff] then takes differences along each axis.
	Shape []int

	// Criterion is by default GCV.
	Criterion Criterion

	// Gamma, 1 by default, is what GCV, Robust and UBRE charge for a degree of
	// freedom. More gives smoother fits.
	Gamma float64

	// Sigma is the noise's standard deviation at weight 1. UBRE and Discrepancy need it.
	Sigma float64

	// Robustness is the ρ of Robust, above 0 and at most 1, and 0.1 by default.
	// Less gives smoother fits, and 1 gives GCV.
	Robustness float64

	// TargetEDF, in place of a Criterion, asks for the λ at which edf is this.
	TargetEDF float64

	// SharedLambda gives all the responses of [FitResponses] or [FitSeries] the
	// one λ that minimises the sum of their scores.
	SharedLambda bool

	// SE asks for standard errors.
	SE bool

	// AutoAR1 estimates the AR1 of a linsys.Series: it takes the one, up to 0.99, at
	// which REML is lowest over that and λ. The criterion then chooses λ.
	AutoAR1 bool

	// Lambdas, with a value for each penalty, is used as it is, without a search.
	Lambdas []float64

	// Method is by default minimize.Newton. Where the criterion lacks an exact
	// derivative that it needs, another runs, which Result.Method names.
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

	// Progress, if not nil, is called after each evaluation with their number so far.
	Progress func(evaluations int)

	// ProgressSteps, if not nil, is called after each step of the iterative solver with
	// their number so far. The calls may come from any goroutine, but one at a time.
	ProgressSteps func(steps int)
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
	var filled Settings
	if s != nil {
		filled = *s
	}
	filled.Lambdas = slices.Clone(filled.Lambdas)
	filled.Start = slices.Clone(filled.Start)
	if filled.TargetEDF != 0 {
		filled.Criterion = cmp.Or(filled.Criterion, TargetEDF)
	}
	filled.Criterion = cmp.Or(filled.Criterion, GCV)
	filled.Robustness = cmp.Or(filled.Robustness, defaultRobustness)
	filled.Method = cmp.Or(filled.Method, minimize.Newton)
	filled.Gamma = cmp.Or(filled.Gamma, 1)
	filled.FDStep = cmp.Or(filled.FDStep, DefaultFDStep)
	if !filled.NoFloor {
		filled.Floor = cmp.Or(filled.Floor, filled.FDStep)
	}
	if filled.Classic {
		filled.Tol = cmp.Or(filled.Tol, defaultClassicTol)
	}
	filled.Tol = cmp.Or(filled.Tol, defaultTol)
	if err := filled.check(); err != nil {
		return filled, fmt.Errorf("%w: %w", ErrSettings, err)
	}
	return filled, nil
}

// check reports the first fault of settings whose defaults are filled in.
func (s *Settings) check() error {
	if err := cmp.Or(s.checkNumbers(), s.checkCriterion(), s.checkSearch()); err != nil {
		return err
	}
	return s.system().Validate()
}

func (s *Settings) checkNumbers() error {
	return cmp.Or(
		notNegative("Settings.Gamma", s.Gamma),
		notNegative("Settings.Sigma", s.Sigma),
		notNegative("Settings.TargetEDF", s.TargetEDF),
		notNegative("Settings.Lambdas", s.Lambdas...),
		notNegative("Settings.FDStep", s.FDStep),
		notNegative("Settings.Floor", s.Floor),
		notNegative("Settings.Start", s.Start...),
		notNegative("Settings.Tol", s.Tol),
		notNegative("Settings.MaxIter", float64(s.MaxIter)),
	)
}

func notNegative(name string, values ...float64) error {
	for _, v := range values {
		if v < 0 || !finite.Is(v) {
			return fmt.Errorf("%s is %g, but must be finite and not negative", name, v)
		}
	}
	return nil
}

func (s *Settings) checkCriterion() error {
	c := s.criterion()
	switch {
	case c == nil:
		return fmt.Errorf("criterion %q is not among those of gcv.Criteria", s.Criterion)
	case s.Gamma != 1 && !c.UsesGamma:
		return fmt.Errorf("Settings.Gamma has no meaning for %s", s.criterionSetting())
	case !(s.Robustness > 0 && s.Robustness <= 1):
		return fmt.Errorf("Settings.Robustness is %g, but must be above 0 and at most 1", s.Robustness)
	case c.UsesSigma && s.Sigma == 0:
		return fmt.Errorf("%s needs Settings.Sigma, the noise's standard deviation", s.criterionSetting())
	case c.UsesSigma && (s.Sigma < finite.Smallest || s.Sigma > finite.Largest):
		return fmt.Errorf("Settings.Sigma is %g, but is squared and so must be from 1e-140 to 1e140", s.Sigma)
	case s.Criterion == TargetEDF && s.TargetEDF == 0:
		return errors.New(`Settings.Criterion = "edf" needs Settings.TargetEDF`)
	case s.Criterion != TargetEDF && s.TargetEDF != 0:
		return errors.New("Settings.TargetEDF takes the place of Settings.Criterion, so give only one of them")
	case c.onePenalty && len(s.Penalties) > 1:
		return fmt.Errorf("%s takes one penalty, but Settings.Penalties gives %d", s.criterionSetting(), len(s.Penalties))
	case c.Targeted && s.SharedLambda:
		return fmt.Errorf("Settings.SharedLambda minimises the sum of the scores, and %s minimises none", s.criterionSetting())
	case s.SharedLambda && s.Classic:
		return errors.New("Settings.Classic is for one response at a time, so it cannot go with Settings.SharedLambda")
	case c.Targeted && s.Classic:
		return fmt.Errorf("Settings.Classic minimises the score, which %s does not", s.criterionSetting())
	}
	return nil
}

// criterionSetting names the setting that chose the criterion, for a message.
func (s *Settings) criterionSetting() string {
	if s.TargetEDF != 0 {
		return "Settings.TargetEDF"
	}
	return fmt.Sprintf("Settings.Criterion = %q", s.Criterion)
}

func (s *Settings) checkSearch() error {
	count := max(1, len(s.Penalties))
	switch {
	case slices.Contains(s.Start, 0):
		return errors.New("Settings.Start must be positive")
	case s.FDStep > 1 && !s.Classic:
		return fmt.Errorf("Settings.FDStep is %g, but it is a step in log λ and must be at most 1", s.FDStep)
	case !slices.Contains(minimize.Methods(1), s.Method):
		return fmt.Errorf("method %q is not among %v", s.Method, minimize.Methods(1))
	case !slices.Contains(minimize.Methods(count), s.Method):
		return fmt.Errorf("Settings.Method = %q takes one penalty, but Settings.Penalties gives %d; use one of %v",
			s.Method, count, minimize.Methods(count))
	case s.Classic && s.Method != minimize.Newton && s.Method != minimize.FDNewton:
		return fmt.Errorf("Settings.Classic is for newton and fd-newton, not Settings.Method = %q", s.Method)
	case s.NoFloor && s.Floor != 0:
		return errors.New("Settings.Floor is given together with Settings.NoFloor")
	case len(s.Lambdas) > 0 && len(s.Start) > 0:
		return errors.New("Settings.Lambdas leaves nothing to search for, so it cannot go with Settings.Start")
	case len(s.Lambdas) > 0 && len(s.Lambdas) != count:
		return fmt.Errorf("Settings.Lambdas has %d values, but needs one for each penalty, which is %d", len(s.Lambdas), count)
	case len(s.Start) > 0 && len(s.Start) != count:
		return fmt.Errorf("Settings.Start has %d values, but needs one for each penalty, which is %d", len(s.Start), count)
	}
	return nil
}

// system returns the settings that belong to linsys.
func (s *Settings) system() *linsys.Settings {
	return &linsys.Settings{
		NoIntercept:   s.NoIntercept,
		Standardize:   s.Standardize,
		Unpenalized:   s.Unpenalized,
		Penalties:     s.Penalties,
		Shape:         s.Shape,
		Solver:        s.Solver,
		Stochastic:    s.Stochastic,
		Probes:        s.Probes,
		Seed:          s.Seed,
		Exact:         s.Exact,
		ProgressSteps: s.ProgressSteps,
		MaxMemory:     s.MaxMemory,
		SE:            s.SE,
		LeaveOneOut:   s.criterion().leaveOneOut,
		Likelihood:    s.criterion().likelihood,
	}
}
