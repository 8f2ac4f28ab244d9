package gcv

// The floor is absolute, so a problem in small units can have its best fit under
// it, and a poor local minimum above it that looks like any other answer.

import (
	"fmt"
	"math"
	"slices"
)

// A fit under the floor is clearly better if it has at most betterShare of the
// answer's GCV score, and chance cannot explain that. On d residual degrees of
// freedom, the log of the score has a standard deviation of about √(2/d).
const (
	betterShare      = 0.5
	chanceDeviations = 5
)

func (s *search) clearlyBetter(at, best sample) bool {
	share := s.gcvOf(at) * (1 + 3*at.sums.Error) / s.gcvOf(best)
	byChance := math.Exp(-chanceDeviations * math.Sqrt(2/at.sums.RDF.Value()))
	return best.above(at) && share < min(betterShare, byChance)
}

// lowerUnderFloor warns if the answer is an interior minimum, but a clearly better fit lies under the floor.
func (s *search) lowerUnderFloor(best candidate) ([]Warning, error) {
	if best.status != Converged || s.settings.Floor == 0 || s.settings.criterion().Targeted {
		return nil, nil
	}
	goal := betterShare * s.gcvOf(best.sample)
	for k, g := range best.grids {
		if best.sides[k] != interior || !s.mayImproveBelow(g, goal) {
			continue
		}
		below, err := s.underFloor(g)
		if err != nil {
			return nil, err
		}
		below = slices.DeleteFunc(below, func(n node) bool { return !s.clearlyBetter(n.sample, best.sample) })
		if len(below) > 0 {
			better := slices.MinFunc(below, func(a, b node) int { return byHeight(a.sample, b.sample) })
			return warn(WarnLowerUnderFloor, fmt.Sprintf("this minimum scores %.4g, but under the floor the score falls to %.4g "+
				"near λ = %s, with edf %.4g. Use Settings.NoFloor to search there",
				best.Score, better.Score, formatLambdas(better.Lambdas), better.EDF)), nil
		}
	}
	return nil, nil
}

// mayImproveBelow reports whether GCV could fall to goal under the floor that g ends at.
func (s *search) mayImproveBelow(g *grid, goal float64) bool {
	floor := g.first().sample
	if g.low != reached || floor.infinite() || s.interpolates(floor) || s.info.Estimated {
		return false
	}
	return boundGCV(s.Problem, s.region(stretch{to: &floor})) < goal
}

// underFloor continues g down from the floor, as far as the best solver can.
func (s *search) underFloor(g *grid) (nodes []node, err error) {
	unfloored := *s.Problem
	unfloored.settings.Floor = 0
	below := unfloored.newSearch(s.ctx)

	floor := g.first().sample
	rest := line{origin: floor.t, moving: g.moving}
	err = below.accurately(func() (inDoubt bool, err error) {
		walked := &grid{line: rest, nodes: []node{{sample: floor}}}
		_, down := below.legs(rest, wholeLine)
		why, err := below.extend(walked, down)
		nodes = walked.nodes[1:]
		return why == cut && below.info.Squared, err
	})
	s.info = below.info
	return nodes, err
}
