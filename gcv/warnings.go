package gcv

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// warnings lists what the caller should know of the best candidate.
func (s *search) warnings(best candidate, r *Result) []Warning {
	var list []Warning
	warn := func(code Code, message string) { list = append(list, Warning{code, message}) }
	for k, side := range best.sides {
		name := "λ"
		if len(best.sides) > 1 {
			name = fmt.Sprint("λ", k+1)
		}
		switch lambda := best.Lambdas[k]; {
		case side > 0:
			warn(WarnAtCeiling, fmt.Sprintf("the score is lowest at the ceiling, %s = %.4g, where the penalised part of the fit is gone: "+
				"it does not help to predict the response. Check the response and the columns, or leave that part out", name, lambda))
		case side < 0 && lambda == s.settings.Floor:
			warn(WarnAtFloor, fmt.Sprintf("%s = %.4g is the floor, NOT a minimum: the score is still falling there. Use --floor 0 to search lower, "+
				"or --standardize if the columns' values are small", name, lambda))
		case side < 0:
			warn(WarnAtFloor, fmt.Sprintf("the score is still falling at %s = %.4g, as low as the arithmetic can follow it: "+
				"the criterion prefers no penalty at all, as it does for data without noise or with correlated noise", name, lambda))
		}
	}
	if best.status == NotConverged {
		warn(WarnNotConverged, s.whyNot(best.stop))
	} else if best.distance > 0.01 {
		warn(WarnStoppedEarly, fmt.Sprintf("the search stopped with λ about %.2g%% from the minimum: tol is too large for this curve, or rounding hides its slope", 100*best.distance))
	}
	others := slices.DeleteFunc(slices.Clone(r.Minima), func(p Point) bool { return slices.Equal(p.Lambdas, best.Lambdas) })
	if len(r.Minima) > 1 || len(others) > 0 && best.status != NotConverged {
		warn(WarnSeveralMinima, fmt.Sprintf("the score has another local minimum, %.6g at λ = %s with edf %.4g, against %.6g here. "+
			"If the two are close, the data do not decide between them; look at the curve", others[0].Score, formatLambdas(others[0].Lambdas), others[0].EDF, best.Score))
	}
	if n := float64(s.info.N); best.EDF > 0.9*n {
		warn(WarnNearInterpolation, fmt.Sprintf("edf is %.4g of %d rows, so the fit nearly interpolates the data, and the criterion is unreliable there. "+
			"The noise may be correlated, or the rows too few; --gamma 1.4 gives a smoother fit", best.EDF, s.info.N))
	}
	list = append(list, s.dataWarnings(best.sample)...)
	if lambda, ok := s.unexplored(best); ok && best.sums.Error <= trusted {
		warn(WarnIllConditioned, fmt.Sprintf("rounding hides the score beyond λ = %s, and it may be lower there%s", formatLambdas(lambda), s.remedy()))
	}
	return list
}

// trusted is the relative error that leaves six digits.
const trusted = 1e-6

// dataWarnings lists what holds of a point however it was chosen.
func (s *search) dataWarnings(at sample) []Warning {
	var list []Warning
	if s.info.ScaleRatio > 100 {
		list = append(list, Warning{WarnUnevenScales, fmt.Sprintf("the columns' standard deviations differ by a factor of %.3g, and ridge shrinks those with "+
			"small values most. Unless their units are comparable, use --standardize", s.info.ScaleRatio)})
	}
	if at.sums.Error > trusted {
		list = append(list, Warning{WarnIllConditioned, fmt.Sprintf("rounding may have left only %d correct digits of the score at λ = %s%s",
			int(max(0, -math.Log10(at.sums.Error))), formatLambdas(at.Lambdas), s.remedy())})
	}
	return list
}

// unexplored returns a λ at which the arithmetic gave out while the score was
// falling, or the fit still changing.
func (s *search) unexplored(best candidate) ([]float64, bool) {
	for _, g := range best.grids {
		last := len(g.nodes) - 1
		switch {
		case last == 0:
		case g.low == cut && (s.settings.Floor > 0 || s.info.Solver != linsys.SolverSVD) &&
			(g.nodes[1].above(g.nodes[0].sample) || g.nodes[0].EDF-g.nodes[1].EDF > 0.02*(g.nodes[1].offset-g.nodes[0].offset)):
			return g.nodes[0].Lambdas, true
		case g.high == cut && g.nodes[last-1].above(g.nodes[last].sample):
			// Once edf has nearly settled, the score falls no further than in the last stride.
			below, top := g.nodes[last-1], g.nodes[last]
			if below.EDF-top.EDF > 0.5 || top.above(best.sample) && top.f-(below.f-top.f) < best.f {
				return top.Lambdas, true
			}
		}
	}
	return nil, false
}

func (s *search) remedy() string {
	if s.info.Solver == linsys.SolverSVD || s.info.Solver == linsys.SolverBanded {
		return ". The data fit almost exactly, or the problem is nearly singular"
	}
	return ". --solver svd keeps more"
}

func (s *search) whyNot(stop minimize.Status) string {
	reason := map[minimize.Status]string{
		minimize.IterationLimit: "ran out of iterations; raise --max-iter",
		minimize.Flat:           "stopped where the score is flat; try another --start, or none",
		minimize.Maximum:        "stopped at a maximum; try another --start, or none",
		minimize.Saddle:         "stopped at a saddle; try another --start, or none",
		minimize.Diverged:       "diverged; try another --start, or none",
		minimize.NotFinite:      "reached a λ at which the score cannot be computed",
	}[stop]
	if reason == "" {
		reason = "could go no further, short of a minimum"
	}
	return fmt.Sprintf("λ is only the best point so far: %s %s", s.settings.Method, reason)
}

func formatLambdas(lambdas []float64) string {
	if len(lambdas) == 1 {
		return fmt.Sprintf("%.4g", lambdas[0])
	}
	return fmt.Sprintf("%.4g", lambdas)
}
