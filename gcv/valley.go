package gcv

import (
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
)

// A side says where a λ lies within its range.
type side int

const (
	lowEnd   side = -1
	interior side = 0
	highEnd  side = 1
)

func (g *grid) lowest() node {
	lowest := g.nodes[0]
	for _, n := range g.nodes {
		if n.f < lowest.f {
			lowest = n
		}
	}
	return lowest
}

// flat reports whether the score is the same all along the grid: rounding could
// explain every difference, and is slight at enough nodes for that to mean something.
func (g *grid) flat() bool {
	const (
		slightError = 1e-9
		leastNodes  = 3
		leastChange = 0.5 // in edf, on a grid that was cut short
	)
	highestLow, lowestHigh := math.Inf(-1), math.Inf(1)
	accurate := make([]float64, 0, len(g.nodes)) // the edf of those nodes
	for _, n := range g.nodes {
		highestLow = max(highestLow, n.f-n.errorBound-2*n.rounding)
		lowestHigh = min(lowestHigh, n.f+n.errorBound+2*n.rounding)
		if n.sums.Error < slightError {
			accurate = append(accurate, n.EDF)
		}
	}
	level := highestLow <= lowestHigh
	if !level || len(accurate) < leastNodes {
		return false
	}
	whole := g.low != cut && g.high != cut
	return whole || accurate[0]-accurate[len(accurate)-1] > leastChange
}

// dips returns the lowest node of each valley that is deeper than rounding. A
// valley that is open at an end gives that end.
func (g *grid) dips() []int {
	var dips []int
	falling := true
	turn := 0 // the lowest node of this fall, or the highest of this rise
	for i, n := range g.nodes {
		extreme := g.nodes[turn]
		switch {
		case falling && n.f < extreme.f, !falling && n.f > extreme.f:
			turn = i
		case falling && n.above(extreme.sample):
			hasFallen := slices.ContainsFunc(g.nodes[:turn], func(earlier node) bool { return earlier.above(extreme.sample) })
			if len(dips) == 0 && !hasFallen {
				turn = 0
			}
			dips = append(dips, turn)
			falling = false
			turn = i
		case !falling && extreme.above(n.sample):
			falling = true
			turn = i
		}
	}
	if falling {
		dips = append(dips, len(g.nodes)-1)
	}
	return dips
}

// probeEnds looks just inside each end that is a dip, since a minimum may lie
// between it and the next node.
func (s *search) probeEnds(g *grid) error {
	if g.low != excluded {
		if err := s.probeEnd(g, 0, +1); err != nil {
			return err
		}
	}
	if g.high != excluded {
		return s.probeEnd(g, len(g.nodes)-1, -1)
	}
	return nil
}

// probeEnd steps inward from node i, ever further, until the score clearly
// changes. If it falls, that point joins the grid and is the dip instead.
func (s *search) probeEnd(g *grid, i, inward int) error {
	if len(g.nodes) < 2 || !slices.Contains(g.dips(), i) {
		return nil
	}
	at, neighbour := g.nodes[i], g.nodes[i+inward]
	if !neighbour.above(at.sample) {
		return nil
	}
	gap := math.Abs(neighbour.offset - at.offset)
	for _, distance := range []float64{1e-5, 1e-3, 1e-1} {
		probe, err := s.node(g.line, at.offset+float64(inward)*min(distance, gap/2))
		switch {
		case errors.Is(err, linsys.ErrPrecision):
			return nil
		case err != nil:
			return err
		case at.above(probe.sample):
			g.nodes = slices.Insert(g.nodes, max(i, i+inward), probe)
			return nil
		case probe.above(at.sample):
			return nil
		}
	}
	return nil
}

// A valley is a dip with the nearest nodes on either side that are clearly higher.
// At an end of the grid, that side is the dip itself.
type valley struct{ left, dip, right node }

// valleys returns those of the grid, lowest first.
func (g *grid) valleys() []valley {
	last := len(g.nodes) - 1
	var valleys []valley
	for _, i := range g.dips() {
		ruledOut := i == 0 && g.low == excluded || i == last && g.high == excluded
		if !ruledOut {
			valleys = append(valleys, g.valleyAround(i))
		}
	}
	if len(valleys) == 0 { // the score falls by less than its rounding towards an excluded end
		valleys = append(valleys, valley{left: g.first(), dip: g.lowest(), right: g.last()})
	}
	slices.SortStableFunc(valleys, func(a, b valley) int { return byHeight(a.dip.sample, b.dip.sample) })
	return valleys
}

func (g *grid) valleyAround(i int) valley {
	dip := g.nodes[i]
	left, right := i, i
	for left > 0 && !g.nodes[left].above(dip.sample) {
		left--
	}
	for right < len(g.nodes)-1 && !g.nodes[right].above(dip.sample) {
		right++
	}
	return valley{left: g.nodes[left], dip: dip, right: g.nodes[right]}
}

func (v valley) side() side {
	switch v.dip.offset {
	case v.left.offset:
		return lowEnd
	case v.right.offset:
		return highEnd
	}
	return interior
}

// parabola returns the curvature of the parabola through the three nodes, and how
// far its vertex is from the dip. Where there is no such parabola they are 1 and 0.
func (v valley) parabola() (curvature, vertex float64) {
	leftWidth := v.dip.offset - v.left.offset
	rightWidth := v.right.offset - v.dip.offset
	leftSlope := (v.dip.f - v.left.f) / leftWidth
	rightSlope := (v.right.f - v.dip.f) / rightWidth
	if math.IsInf(leftSlope, 0) {
		leftSlope = -rightSlope
	}
	curvature = 2 * (rightSlope - leftSlope) / (leftWidth + rightWidth)
	if !(curvature > 0) || math.IsInf(curvature, 0) {
		return 1, 0
	}
	return curvature, -leftWidth/2 - leftSlope/curvature
}
