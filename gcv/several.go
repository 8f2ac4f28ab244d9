package gcv

import (
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// several follows each dip on the diagonal. Where points are cheap, or the fit
// takes up half of the rows so that minima are apt to lie far apart, it follows
// the lowest points of some other lines too.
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
	crowded := func(edf float64) bool { return 2*s.settings.Gamma*edf > float64(s.info.N) }
	if !s.info.Cheap && !crowded(best.EDF) {
		return found, nil
	}
	var lows []sample
	for _, l := range s.outskirts(diagonal) {
		if g, err := s.survey(l); err == nil {
			lows = append(lows, g.lowest().sample)
		} else if !errors.Is(err, linsys.ErrPrecision) {
			return nil, err
		}
	}
	slices.SortStableFunc(lows, byHeight)
	for i, low := range lows {
		hopeful := s.info.Cheap && i < 6 && crowded(diagonal.nodes[0].EDF+1) && !math.IsInf(low.f, 1)
		if best.above(low) || hopeful {
			if err := follow(low); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// outskirts returns, for each penalty, the lines along its λ with all the others
// at either end, and the diagonal with that λ raised or lowered.
func (s *search) outskirts(diagonal *grid) []line {
	var lines []line
	for k, centre := range diagonal.origin {
		for _, end := range []node{diagonal.nodes[0], diagonal.nodes[len(diagonal.nodes)-1]} {
			lines = append(lines, line{slices.Clone(end.t), []int{k}})
			lines[len(lines)-1].origin[k] = centre
		}
		for _, shift := range []float64{-7, -2.5, 2.5, 7} {
			if s.info.Cheap && (k == 0 || len(diagonal.origin) > 2) {
				lines = append(lines, line{slices.Clone(diagonal.origin), diagonal.moving})
				lines[len(lines)-1].origin[k] = s.clamp(k, centre+shift)
			}
		}
	}
	return lines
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
