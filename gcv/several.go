package gcv

// With several penalties a full grid would cost exponentially much. So the search
// takes its starts from a few lines, and from each start alternates between a grid
// along each λ in turn and the local method on all of them.

import (
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// extraStarts is how many of the outlying lines' lowest points are followed,
// though they are higher than a minimum that is already known.
const extraStarts = 6

// several follows each dip on the diagonal. Where points are cheap, or minima are
// apt to lie far apart, it follows the lowest points of some other lines too.
func (s *search) several(diagonal *grid) (found []candidate, err error) {
	best := diagonal.lowest().sample
	follow := func(from sample) error {
		c, err := s.followSeveral(from)
		found = append(found, c)
		if c.f < best.f {
			best = c.sample
		}
		return err
	}
	for _, v := range diagonal.valleys() {
		if err := follow(v.dip.sample); err != nil {
			return nil, err
		}
	}
	if !s.info.Cheap && !s.crowded(best.EDF) {
		return found, nil
	}

	starts, err := s.outlyingStarts(diagonal)
	if err != nil {
		return nil, err
	}
	worthExtraStarts := s.info.Cheap && s.crowded(diagonal.first().EDF+1)
	for i, start := range starts {
		extra := worthExtraStarts && i < extraStarts && !start.infinite()
		if !extra && !best.above(start) {
			continue
		}
		if err := follow(start); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// crowded reports whether a fit of this edf takes up over half of the rows. The
// score is then apt to have minima far apart.
func (s *search) crowded(edf float64) bool {
	return 2*s.settings.Gamma*edf > float64(s.info.N)
}

// outlyingStarts returns the lowest point of each outlying line, lowest first.
func (s *search) outlyingStarts(diagonal *grid) ([]sample, error) {
	var starts []sample
	for _, l := range s.outlyingLines(diagonal) {
		g, err := s.survey(l)
		if errors.Is(err, linsys.ErrPrecision) {
			continue
		}
		if err != nil {
			return nil, err
		}
		starts = append(starts, g.lowest().sample)
	}
	slices.SortStableFunc(starts, byHeight)
	return starts, nil
}

// outlyingLines returns, for each penalty, the lines along its λ with all the
// others at either end and, where points are cheap, the diagonal with that λ raised or lowered.
func (s *search) outlyingLines(diagonal *grid) []line {
	var lines []line
	for k, centre := range diagonal.origin {
		for _, end := range []node{diagonal.first(), diagonal.last()} {
			edge := line{origin: slices.Clone(end.t), moving: []int{k}}
			edge.origin[k] = centre
			lines = append(lines, edge)
		}
		// Of two λ, to shift the second gives the same lines as to shift the first.
		repeats := s.penalties() == 2 && k == 1
		if !s.info.Cheap || repeats {
			continue
		}
		for _, shift := range []float64{-7, -2.5, 2.5, 7} {
			parallel := line{origin: slices.Clone(diagonal.origin), moving: diagonal.moving}
			parallel.origin[k] = s.clamp(k, centre+shift)
			lines = append(lines, parallel)
		}
	}
	return lines
}

// maxRounds limits the alternation. Two or three rounds are usual.
const maxRounds = 25

// followSeveral finds a minimum in several λ from a point. It lays a grid along
// each λ in turn, holds those that are best at an end, and runs the method on the
// others, until the grids find nothing lower.
func (s *search) followSeveral(from sample) (candidate, error) {
	c := candidate{sample: from, status: NotConverged}
	for round := range maxRounds {
		p, lowest, err := s.sweep(c.sample)
		if err != nil {
			return c, err
		}
		gridsAgree := slices.Equal(p.sides, c.sides) && !c.above(lowest)
		if gridsAgree && !c.stranded() {
			c.grids = s.grids[len(s.grids)-s.penalties():]
			return c, nil
		}
		if !p.moves() {
			c = p.atEnds(lowest)
			continue
		}
		c, err = s.descend(p)
		gaveUp := c.stop == minimize.IterationLimit && round > 0
		if err != nil || gaveUp || s.settings.Classic {
			return c, err
		}
	}
	c.status = NotConverged
	c.stop = minimize.IterationLimit
	return c, nil
}

// stranded reports whether the method did its work, but was held back by its plan's bounds.
func (c candidate) stranded() bool {
	methodSucceeded := c.stop == minimize.Converged || c.stop == minimize.AtBound
	return c.status == NotConverged && methodSucceeded
}

// sweep moves each λ in turn to the lowest point of a grid along it. It returns
// the point that it ends at, and a plan that starts there.
func (s *search) sweep(at sample) (plan, sample, error) {
	const slack = 4 // around a valley, which the others' moves may shift
	var p plan
	for k := range s.penalties() {
		g, err := s.survey(line{origin: at.t, moving: []int{k}})
		if err != nil {
			return p, at, err
		}
		v := g.valleys()[0]
		side := v.side()
		if g.flat() { // this penalty changes nothing
			v.dip = g.last()
			side = highEnd
		}
		curvature, _ := v.parabola()
		at = v.dip.sample
		p.sides = append(p.sides, side)
		p.curvature = append(p.curvature, curvature)
		p.lower = append(p.lower, s.clamp(k, v.left.t[k]-slack))
		p.upper = append(p.upper, s.clamp(k, v.right.t[k]+slack))
	}
	p.start = at.t
	return s.holdAtInterpolation(p, at)
}
