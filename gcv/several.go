package gcv

import (
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// several follows each dip on the diagonal. Where the fit can take up half of the
// rows, minima are apt to lie far from it, so each penalty is also tried with all
// the others at their ceilings.
func (s *search) several(diagonal *grid) (found []candidate, err error) {
	best := diagonal.lowest().sample
	follow := func(from sample) error {
		c, err := s.followSeveral(from)
		if found = append(found, c); c.f < best.f {
			best = c.sample
		}
		return err
	}
	for _, v := range diagonal.valleys() {
		if err := follow(v.dip.sample); err != nil {
			return nil, err
		}
	}
	top := diagonal.nodes[len(diagonal.nodes)-1]
	for k := 0; k < len(top.t) && (s.info.Cheap || 2*best.EDF > float64(s.info.N)); k++ {
		l := line{slices.Clone(top.t), []int{k}}
		l.origin[k] = diagonal.origin[k]
		g, err := s.survey(l)
		if err == nil && best.above(g.lowest().sample) {
			err = follow(g.lowest().sample)
		}
		if err != nil && !errors.Is(err, linsys.ErrPrecision) {
			return nil, err
		}
	}
	return found, nil
}

// followSeveral finds a minimum in several λ from a point. It lays a
// grid along each λ in turn, holds those that are best at an end, and runs the
// method on the others, until the grids find nothing lower. So the cost of the
// start grows with the number of penalties, not exponentially.
func (s *search) followSeveral(from sample) (candidate, error) {
	const rounds = 25
	c := candidate{sample: from, status: NotConverged}
	for round := range rounds {
		p, at, err := s.sweep(c.sample)
		if err != nil {
			return c, err
		}
		if settled := slices.Equal(p.sides, c.sides) && !c.above(at); settled && (c.status != NotConverged || c.stop != minimize.Converged && c.stop != minimize.AtBound) {
			c.grids = s.grids[len(s.grids)-len(at.t):]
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
