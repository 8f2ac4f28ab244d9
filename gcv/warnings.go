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
	warn := func(code WarningCode, message string) { list = append(list, Warning{code, message}) }
	for k, side := range best.sides {
		name := "λ"
		if len(best.sides) > 1 {
			name = fmt.Sprint("λ", k+1)
		}
		switch lambda := best.Lambdas[k]; {
		case side != 0 && k < len(best.grids) && s.cutShort(best.grids[k], side):
			warn(map[int]WarningCode{-1: WarnAtFloor, 1: WarnAtCeiling}[side], fmt.Sprintf("%s = %.4g is NOT a minimum: it is where rounding stopped solver %s, "+
				"with the score still falling%s", name, lambda, s.info.Solver, s.remedy()))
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
	if lambda, ok := s.unexplored(best, float64(min(s.info.N, len(r.Coefficients)+len(r.Fitted)))); ok && best.sums.Error <= trusted {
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

// cutShort reports whether the arithmetic gave out at one side of g before the fit had settled.
func (s *search) cutShort(g *grid, side int) bool {
	last := len(g.nodes) - 1
	if side > 0 {
		return g.high == cut && (last == 0 || g.nodes[last-1].EDF-g.nodes[last].EDF > 0.5)
	}
	// Under the svd's reach there is only rounding in the data itself.
	return g.low == cut && (s.settings.Floor > 0 || s.info.Solver != linsys.SolverSVD)
}

// unexplored returns a λ beyond which rounding may have hidden a lower score.
// edf can be no more than most.
func (s *search) unexplored(best candidate, most float64) ([]float64, bool) {
	for _, g := range best.grids {
		bottom, top := g.nodes[0], g.nodes[len(g.nodes)-1]
		above, below := g.nodes[min(1, len(g.nodes)-1)], g.nodes[max(0, len(g.nodes)-2)]
		changing := bottom.EDF-above.EDF > 0.02*(above.offset-bottom.offset)
		switch {
		case s.cutShort(g, -1) && (above.above(bottom.sample) || changing || s.info.Solver != linsys.SolverSVD && len(g.origin) == 1 && bottom.EDF < most-0.5):
			return bottom.Lambdas, true
		case s.cutShort(g, 1) && (below.above(top.sample) || len(g.nodes) == 1),
			// Once edf has nearly settled, the score falls no further than in the last stride.
			g.high == cut && below.above(top.sample) && top.above(best.sample) && top.f-(below.f-top.f) < best.f:
			return top.Lambdas, true
		}
	}
	return nil, false
}

func (s *search) remedy() string {
	switch s.info.Solver {
	case linsys.SolverSVD:
		return ". The data fit almost exactly, or the problem is nearly singular"
	case linsys.SolverBanded:
		return ". The data have almost no noise, or the order is too high for these x"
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
