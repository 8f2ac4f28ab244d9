package gcv

import (
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/minimize"
)

// Warning is a reason why an answer may not be the one wanted.
type Warning struct {
	Code    WarningCode
	Message string
}

// WarningCode names a kind of [Warning].
type WarningCode string

// The library's warnings. The command adds others about the table that it read.
const (
	WarnAtFloor           WarningCode = "at-floor"
	WarnAtCeiling         WarningCode = "at-ceiling"
	WarnSeveralMinima     WarningCode = "several-minima"
	WarnUnevenScales      WarningCode = "uneven-scales"      // ridge on columns whose standard deviations differ over 100 times
	WarnNearInterpolation WarningCode = "near-interpolation" // edf over 0.9·n
	WarnIllConditioned    WarningCode = "ill-conditioned"    // under six digits of the score can be trusted
	WarnNotConverged      WarningCode = "not-converged"
	WarnStoppedEarly      WarningCode = "stopped-early"     // the tolerance accepted a λ over 1% from the minimum
	WarnFailed            WarningCode = "failed"            // why one of several responses has no fit
	WarnUnstable          WarningCode = "unstable"          // the coefficients are mostly amplified noise
	WarnCorrelatedNoise   WarningCode = "correlated-noise"  // a series' residuals are correlated, so the fit is too rough
	WarnEstimated         WarningCode = "estimated"         // linsys.SolverAuto took the iterative solver
	WarnLowerUnderFloor   WarningCode = "lower-under-floor" // a fit with under half the GCV score lies there
)

// The thresholds of those warnings.
const (
	unevenScaleRatio   = 100
	interpolatingShare = 0.9
	trustedError       = 1e-6
	earlyDistance      = 0.01
)

// warn returns a list of one warning.
func warn(code WarningCode, message string) []Warning {
	return []Warning{{Code: code, Message: message}}
}

// warnings lists what the caller should know of the best candidate, whose
// coefficients have the given size. A message advises a setting as Settings.Field
// in a sentence of its own, which lets the command put a flag in its place.
func (s *search) warnings(best candidate, r *Result, size float64) ([]Warning, error) {
	ofSearch := s.searchWarnings(best, r)
	ofFit, err := s.fitWarnings(best, size)
	if err != nil {
		return nil, err
	}
	underFloor, err := s.lowerUnderFloor(best) // last, since it may change the solver
	return slices.Concat(ofSearch, ofFit, underFloor), err
}

// searchWarnings lists the doubts about where the search ended.
func (s *search) searchWarnings(best candidate, r *Result) []Warning {
	var list []Warning
	for k := range best.sides {
		list = append(list, s.atAnEnd(best, k)...)
	}
	return slices.Concat(
		list,
		s.unfinished(best),
		severalMinima(best, r.Minima),
		s.hiddenByRounding(best, len(r.Coefficients)+len(r.Fitted)),
	)
}

// fitWarnings lists the doubts about the fit there.
func (s *search) fitWarnings(best candidate, size float64) ([]Warning, error) {
	unstable, err := s.unstable(best, size)
	if err != nil {
		return nil, err
	}
	correlated, err := s.correlatedNoise(best)
	return slices.Concat(unstable, correlated, s.nearInterpolation(best.sample), s.dataWarnings(best.sample, best.lambdaError)), err
}

// dataWarnings lists what holds of a point however it was chosen.
func (s *search) dataWarnings(at sample, lambdaError float64) []Warning {
	return slices.Concat(s.estimated(at, lambdaError), s.unevenScales(), s.fewDigits(at))
}

// atAnEnd warns if penalty k's λ is at an end of its range.
func (s *search) atAnEnd(best candidate, k int) []Warning {
	side := best.sides[k]
	if side == interior {
		return nil
	}
	code := WarnAtFloor
	if side == highEnd {
		code = WarnAtCeiling
	}
	place := fmt.Sprintf("λ = %.4g", best.Lambdas[k])
	if s.penalties() > 1 {
		place = fmt.Sprintf("λ%d = %.4g", k+1, best.Lambdas[k])
	}
	switch {
	case k < len(best.grids) && s.cutShort(best.grids[k], side):
		return warn(code, fmt.Sprintf("%s is NOT a minimum: it is where %s stopped the %s solver, "+
			"with the score still falling. %s", place, s.obstacle(), s.info.Solver, s.info.Remedy))
	case s.settings.criterion().Targeted:
		return warn(code, s.missedTarget(best.sample, side))
	case side == highEnd:
		return warn(code, fmt.Sprintf("the score is lowest at the ceiling, %s, where the penalised part of the fit is gone: "+
			"it does not help to predict the response. Check the response and the columns, or leave that part out", place))
	case best.Lambdas[k] == s.settings.Floor:
		message := place + " is the floor, NOT a minimum: the score is still falling there. Use Settings.NoFloor to search lower"
		if !s.settings.Standardize {
			message += ". If the columns' values are small, Settings.Standardize helps too"
		}
		return warn(code, message)
	}
	return warn(code, fmt.Sprintf("the score is still falling at %s, as low as the arithmetic can follow it: "+
		"the criterion prefers no penalty at all, as it does for data without noise or with correlated noise", place))
}

// missedTarget says that a targeted criterion's equation has no solution in the range.
func (s *search) missedTarget(at sample, end side) string {
	target := fmt.Sprintf("Settings.Sigma = %g", s.settings.Sigma)
	if s.settings.Criterion == TargetEDF {
		target = fmt.Sprintf("Settings.TargetEDF = %g", s.settings.TargetEDF)
	}
	message := fmt.Sprintf("no λ meets the target of %s: the nearest, λ = %.4g, has edf %.4g and RSS/n %.4g",
		target, at.Lambdas[0], at.EDF, at.RSS/float64(s.info.N))
	fitChangesBelow := s.info.Ranges[0].Low < s.settings.Floor
	if end == lowEnd && at.Lambdas[0] == s.settings.Floor && fitChangesBelow {
		message += ". Use Settings.NoFloor to search lower"
	}
	return message
}

// unfinished warns if the method did not reach the minimum.
func (s *search) unfinished(best candidate) []Warning {
	switch {
	case best.status == NotConverged:
		return warn(WarnNotConverged, fmt.Sprintf("λ is only the best point so far: %s %s", s.method(), whyNot(best.stop)))
	case best.distance > earlyDistance:
		return warn(WarnStoppedEarly, fmt.Sprintf("the search stopped with λ about %.2g%% from the minimum: "+
			"Settings.Tol is too large for this curve, or rounding hides its slope", 100*best.distance))
	}
	return nil
}

// whyNot says what a method did in place of converging.
func whyNot(stop minimize.Status) string {
	const tryAnotherStart = ". Try another Settings.Start, or none"
	switch stop {
	case minimize.IterationLimit:
		return "ran out of iterations. Raise Settings.MaxIter"
	case minimize.Flat:
		return "stopped where the score is flat" + tryAnotherStart
	case minimize.Maximum:
		return "stopped at a maximum" + tryAnotherStart
	case minimize.Saddle:
		return "stopped at a saddle" + tryAnotherStart
	case minimize.Diverged:
		return "diverged" + tryAnotherStart
	case minimize.NotFinite:
		return "reached a λ at which the score cannot be computed"
	}
	return "could go no further, short of a minimum"
}

// severalMinima names the lowest minimum besides the answer.
func severalMinima(best candidate, minima []Point) []Warning {
	i := slices.IndexFunc(minima, func(p Point) bool { return !slices.Equal(p.Lambdas, best.Lambdas) })
	onlyWhereBestWasHeading := len(minima) == 1 && best.status == NotConverged
	if i < 0 || onlyWhereBestWasHeading {
		return nil
	}
	other := minima[i]
	return warn(WarnSeveralMinima, fmt.Sprintf("the score has another local minimum, %.6g at λ = %s with edf %.4g, against %.6g here. "+
		"If the two are close, the data do not decide between them; look at the curve",
		other.Score, formatLambdas(other.Lambdas), other.EDF, best.Score))
}

func (s *search) interpolates(at sample) bool { return at.EDF > interpolatingShare*float64(s.info.N) }

func (s *search) nearInterpolation(at sample) []Warning {
	if !s.interpolates(at) {
		return nil
	}
	message := fmt.Sprintf("edf is %.4g of %d rows, so the fit nearly interpolates the data, "+
		"and the criterion is unreliable there. The noise may be correlated, or the rows too few", at.EDF, s.info.N)
	c := s.settings.criterion()
	if c.UsesGamma && !c.Targeted && len(s.settings.Lambdas) == 0 {
		message += ". Settings.Gamma = 1.4 gives a smoother fit"
	}
	return warn(WarnNearInterpolation, message)
}

func (s *search) unevenScales() []Warning {
	if !(s.info.ScaleRatio > unevenScaleRatio) {
		return nil
	}
	return warn(WarnUnevenScales, fmt.Sprintf("the columns' standard deviations differ by a factor of %.3g, "+
		"and ridge shrinks those with small values most. Unless their units are comparable, use Settings.Standardize", s.info.ScaleRatio))
}

func formatLambdas(lambdas []float64) string {
	if len(lambdas) == 1 {
		return fmt.Sprintf("%.4g", lambdas[0])
	}
	return fmt.Sprintf("%.4g", lambdas)
}
