package gcv

// The warning ill-conditioned has two causes: rounding has spoilt the score at
// the answer, or it has kept the search from a place where the score may be lower.

import (
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/seam"
)

// settledEDF is a change in edf too small to make another fit.
const settledEDF = 0.5

func (s *search) fewDigits(at sample) []Warning {
	if !(at.sums.Error > trustedError) {
		return nil
	}
	digits := int(max(0, -math.Log10(at.sums.Error)))
	return warn(WarnIllConditioned, fmt.Sprintf("rounding may have left only %d correct digits of the score at λ = %s. %s",
		digits, formatLambdas(at.Lambdas), s.info.Remedy))
}

// hiddenByRounding warns if a grid through the answer was cut short where that may
// matter. The fit has so many unknowns.
func (s *search) hiddenByRounding(best candidate, unknowns int) []Warning {
	if best.sums.Error > trustedError { // fewDigits has said so
		return nil
	}
	hiddenBeyond := func(n node) []Warning {
		return warn(WarnIllConditioned, fmt.Sprintf("%s hides the score beyond λ = %s, and it may be lower there. %s",
			s.obstacle(), formatLambdas(n.Lambdas), s.info.Remedy))
	}
	for _, g := range best.grids {
		if s.mayBeLowerBelow(g, float64(min(s.info.N, unknowns))) {
			return hiddenBeyond(g.first())
		}
		if s.mayBeLowerAbove(g, best.sample) {
			return hiddenBeyond(g.last())
		}
	}
	return nil
}

// obstacle names what keeps the solver from a λ that it refuses.
func (s *search) obstacle() string {
	if seam.Open(s.system).Notes().OutOfSteps {
		return "slow convergence"
	}
	return "rounding"
}

// cutShort reports whether the arithmetic gave out at one end of g before the fit had settled.
func (s *search) cutShort(g *grid, at side) bool {
	if at == lowEnd {
		// Under an orthogonal solver's reach there is only the rounding of the data itself.
		return g.low == cut && (s.settings.Floor > 0 || !s.info.Orthogonal)
	}
	count := len(g.nodes)
	stillChanging := count == 1 || g.nodes[count-2].EDF-g.last().EDF > settledEDF
	return g.high == cut && stillChanging
}

// mayBeLowerBelow judges the part under g's low end. edf can be no more than mostEDF.
func (s *search) mayBeLowerBelow(g *grid, mostEDF float64) bool {
	const noticeableSlope = 0.02 // of edf in log λ
	if !s.cutShort(g, lowEnd) {
		return false
	}
	end := g.first()
	next := g.nodes[min(1, len(g.nodes)-1)]
	stillFalling := next.above(end.sample)
	stillChanging := end.EDF-next.EDF > noticeableSlope*(next.offset-end.offset)
	// Past a plateau there may be directions that this solver has not reached.
	directionsLeft := !s.info.Orthogonal && s.penalties() == 1 && end.EDF < mostEDF-settledEDF
	return stillFalling || stillChanging || directionsLeft
}

// mayBeLowerAbove judges the part over g's high end.
func (s *search) mayBeLowerAbove(g *grid, best sample) bool {
	end := g.last()
	next := g.nodes[max(0, len(g.nodes)-2)]
	stillFalling := next.above(end.sample)
	if s.cutShort(g, highEnd) {
		return stillFalling || len(g.nodes) == 1
	}
	// Once edf has nearly settled, the score falls no further than in the last stride.
	lowestToCome := end.f - (next.f - end.f)
	return g.high == cut && stillFalling && end.above(best) && lowestToCome < best.f
}
