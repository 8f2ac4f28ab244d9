package gcv

import (
	"math"
	"slices"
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

// flat reports whether rounding could explain all the differences between the
// nodes. That counts only where it is slight, and on a grid that was cut short,
// only if the fit changed meanwhile.
func (g *grid) flat() bool {
	most, least := math.Inf(-1), math.Inf(1)
	var edfs []float64
	for _, n := range g.nodes {
		if most, least = max(most, n.f-n.doubt-2*n.noise), min(least, n.f+n.doubt+2*n.noise); n.sums.Error < 1e-9 {
			edfs = append(edfs, n.EDF)
		}
	}
	return len(edfs) > 2 && most <= least && (g.low != cut && g.high != cut || edfs[0]-edfs[len(edfs)-1] > 0.5)
}

// dips returns the lowest node of each valley that is deeper than rounding. A
// valley that is open at an end gives that end.
func (g *grid) dips() []int {
	var dips []int
	falling, mark := true, 0 // mark is the lowest node of this fall, or the highest of this rise
	for i, n := range g.nodes {
		switch extreme := g.nodes[mark]; {
		case falling && n.f < extreme.f, !falling && n.f > extreme.f:
			mark = i
		case falling && n.above(extreme.sample):
			if len(dips) == 0 && !g.nodes[0].above(extreme.sample) {
				mark = 0
			}
			dips, falling, mark = append(dips, mark), false, i
		case !falling && extreme.above(n.sample):
			falling, mark = true, i
		}
	}
	if falling {
		dips = append(dips, len(g.nodes)-1)
	}
	return dips
}

// A valley is a dip with the nearest nodes on either side that are clearly higher.
type valley struct{ left, dip, right node }

// valleys returns the dips, lowest first. At an end, that side is the dip itself.
func (g *grid) valleys() []valley {
	var valleys []valley
	for _, i := range g.dips() {
		left, right, last := i, i, len(g.nodes)-1
		for left > 0 && !g.nodes[left].above(g.nodes[i].sample) {
			left--
		}
		for right < last && !g.nodes[right].above(g.nodes[i].sample) {
			right++
		}
		if open := i == 0 && g.low == excluded || i == last && g.high == excluded; !open {
			valleys = append(valleys, valley{g.nodes[left], g.nodes[i], g.nodes[right]})
		}
	}
	if len(valleys) == 0 { // the score falls by less than its rounding towards an excluded end
		valleys = append(valleys, valley{g.nodes[0], g.lowest(), g.nodes[len(g.nodes)-1]})
	}
	slices.SortStableFunc(valleys, func(a, b valley) int { return byHeight(a.dip.sample, b.dip.sample) })
	return valleys
}

// side is −1 at the low end of the grid, 1 at the high end, and else 0.
func (v valley) side() int {
	switch v.dip.offset {
	case v.left.offset:
		return -1
	case v.right.offset:
		return 1
	}
	return 0
}

// parabola returns the curvature of the parabola through the three nodes, and how
// far its vertex is from the dip.
func (v valley) parabola() (curvature, vertex float64) {
	a, b := v.dip.offset-v.left.offset, v.right.offset-v.dip.offset
	before, after := (v.dip.f-v.left.f)/a, (v.right.f-v.dip.f)/b
	if math.IsInf(before, 0) {
		before = -after
	}
	curvature = 2 * (after - before) / (a + b)
	if !(curvature > 0) || math.IsInf(curvature, 0) {
		return 1, 0
	}
	return curvature, -a/2 - before/curvature
}
