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
	WarnStoppedEarly      WarningCode = "stopped-early" // the tolerance accepted a λ over 1% from the minimum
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

// warnings lists what the caller should know of the best candidate.
func (s *search) warnings(best candidate, r *Result) []Warning {
	return slices.Concat(
		s.searchWarnings(best, r.Minima),
		s.nearInterpolation(best.sample),
		s.dataWarnings(best.sample),
		s.hiddenByRounding(best, len(r.Coefficients)+len(r.Fitted)),
	)
}

// searchWarnings lists the doubts about where the search ended.
func (s *search) searchWarnings(best candidate, minima []Point) []Warning {
	var list []Warning
	for k := range best.sides {
		list = append(list, s.atAnEnd(best, k)...)
	}
	return slices.Concat(list, s.unfinished(best), severalMinima(best, minima))
}

// dataWarnings lists what holds of a point however it was chosen.
func (s *search) dataWarnings(at sample) []Warning {
	return slices.Concat(s.unevenScales(), s.fewDigits(at))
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
		return warn(code, fmt.Sprintf("%s is NOT a minimum: it is where rounding stopped solver %s, "+
			"with the score still falling. %s", place, s.info.Solver, s.info.Remedy))
	case side == highEnd:
		return warn(code, fmt.Sprintf("the score is lowest at the ceiling, %s, where the penalised part of the fit is gone: "+
			"it does not help to predict the response. Check the response and the columns, or leave that part out", place))
	case best.Lambdas[k] == s.settings.Floor:
		return warn(code, fmt.Sprintf("%s is the floor, NOT a minimum: the score is still falling there. "+
			"Use --floor 0 to search lower, or --standardize if the columns' values are small", place))
	}
	return warn(code, fmt.Sprintf("the score is still falling at %s, as low as the arithmetic can follow it: "+
		"the criterion prefers no penalty at all, as it does for data without noise or with correlated noise", place))
}

// unfinished warns if the method did not reach the minimum.
func (s *search) unfinished(best candidate) []Warning {
	switch {
	case best.status == NotConverged:
		return warn(WarnNotConverged, fmt.Sprintf("λ is only the best point so far: %s %s", s.settings.Method, whyNot(best.stop)))
	case best.distance > earlyDistance:
		return warn(WarnStoppedEarly, fmt.Sprintf("the search stopped with λ about %.2g%% from the minimum: "+
			"tol is too large for this curve, or rounding hides its slope", 100*best.distance))
	}
	return nil
}

// whyNot says what a method did in place of converging.
func whyNot(stop minimize.Status) string {
	const tryAnotherStart = "; try another --start, or none"
	switch stop {
	case minimize.IterationLimit:
		return "ran out of iterations; raise --max-iter"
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
	return warn(WarnNearInterpolation, fmt.Sprintf("edf is %.4g of %d rows, so the fit nearly interpolates the data, "+
		"and the criterion is unreliable there. The noise may be correlated, or the rows too few; --gamma 1.4 gives a smoother fit",
		at.EDF, s.info.N))
}

func (s *search) unevenScales() []Warning {
	if !(s.info.ScaleRatio > unevenScaleRatio) {
		return nil
	}
	return warn(WarnUnevenScales, fmt.Sprintf("the columns' standard deviations differ by a factor of %.3g, "+
		"and ridge shrinks those with small values most. Unless their units are comparable, use --standardize", s.info.ScaleRatio))
}

func formatLambdas(lambdas []float64) string {
	if len(lambdas) == 1 {
		return fmt.Sprintf("%.4g", lambdas[0])
	}
	return fmt.Sprintf("%.4g", lambdas)
}
