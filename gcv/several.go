package gcv

import (
	"slices"

	"github.com/gcvselect/gcvselect/minimize"
)

// followSeveral finds a minimum in several λ from a dip on the diagonal. It lays a
// grid along each λ in turn, holds those that are best at an end, and runs the
// method on the others, until the grids find nothing lower. So the cost of the
// start grows with the number of penalties, not exponentially.
func (s *search) followSeveral(v valley) (candidate, error) {
	const rounds = 25
	c := candidate{sample: v.dip.sample}
	for round := range rounds {
		p, at, err := s.sweep(c.sample)
		if err != nil {
			return c, err
		}
		if settled := slices.Equal(p.sides, c.sides) && !c.above(at); settled && (c.status != NotConverged || c.stop != minimize.Converged && c.stop != minimize.AtBound) {
			return c, nil
		}
		if !slices.Contains(p.sides, 0) {
			c = p.atEnds(at)
			continue
		}
		if c, err = s.descend(p); err != nil || s.settings.Classic || c.stop == minimize.IterationLimit && round > 0 {
			return c, err
		}
	}
	c.status, c.stop = NotConverged, minimize.IterationLimit
	return c, nil
}

// sweep moves each λ in turn to the lowest point of a grid along it.
func (s *search) sweep(at sample) (plan, sample, error) {
	const slack = 4 // the others' moves may shift a valley
	var p plan
	for k := range at.t {
		g, err := s.survey(line{at.t, []int{k}})
		if err != nil {
			return p, at, err
		}
		v := g.valleys()[0]
		side := v.side()
		if g.flat() { // this penalty changes nothing
			v.dip, side = g.nodes[len(g.nodes)-1], 1
		}
		curvature, _ := v.parabola()
		at = v.dip.sample
		p.sides, p.curvature = append(p.sides, side), append(p.curvature, curvature)
		p.lower, p.upper = append(p.lower, s.clamp(k, v.left.t[k]-slack)), append(p.upper, s.clamp(k, v.right.t[k]+slack))
	}
	p.start = at.t
	return p, at, nil
}
