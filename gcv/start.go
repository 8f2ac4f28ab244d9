package gcv

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// startReach is how far in log λ a method may climb above both its start and the
// centre. Where the ceiling is takes a walk to find out, so that waits until the
// method has climbed half as far.
const startReach = 14

// fromStart runs the method from the caller's start, without a grid.
func (s *search) fromStart() (c candidate, err error) {
	centre := s.diagonal().origin
	var p plan
	for k, lambda := range s.settings.Start {
		t := s.clamp(k, math.Log(lambda))
		p.start = append(p.start, t)
		p.lower = append(p.lower, s.bottom(k))
		p.upper = append(p.upper, s.clamp(k, max(t, centre[k])+startReach))
		p.sides = append(p.sides, interior)
	}
	p.curvature = unitCurvature(s.penalties())
	if s.method() != minimize.Newton { // which has a scale of its own
		p.curvature, err = s.roughCurvature(p.start)
		if err != nil {
			return c, err
		}
	}

	c, err = s.descend(p)
	if err != nil {
		return c, err
	}
	if c.infinite() {
		return c, errors.New("the score is infinite at the start, where n − gamma·edf ≤ 0; start from a larger λ")
	}
	if !s.headsForCeiling(c, centre) {
		return c, nil
	}
	further, err := s.onward(c)
	further.history = append(c.history, further.history...)
	return further, err
}

// headsForCeiling reports whether the method gave up high above the centre, and
// not because the caller's settings told it to.
func (s *search) headsForCeiling(c candidate, centre []float64) bool {
	outOfIterations := c.stop == minimize.IterationLimit && s.settings.MaxIter > 0
	if c.status != NotConverged || outOfIterations || s.settings.Classic {
		return false
	}
	for k, t := range c.t {
		if t > centre[k]+startReach/2 {
			return true
		}
	}
	return false
}

// onward takes a search that is heading for the ceiling on by grids, since
// rounding may swamp the slope there.
func (s *search) onward(c candidate) (candidate, error) {
	if s.penalties() > 1 {
		return s.followSeveral(c.sample)
	}
	g, err := s.survey(s.diagonal())
	if err != nil {
		return c, err
	}
	away := func(v valley) float64 { return math.Abs(v.dip.EDF - c.EDF) }
	nearest := slices.MinFunc(g.valleys(), func(a, b valley) int { return cmp.Compare(away(a), away(b)) })
	return s.followValley(nearest)
}

func unitCurvature(count int) []float64 { return slices.Repeat([]float64{1}, count) }

// roughCurvature returns a scale for each λ, from half a unit to either side of
// t: the second difference, or the slope where that is larger.
func (s *search) roughCurvature(t []float64) ([]float64, error) {
	curvature := unitCurvature(len(t))
	if s.settings.Classic {
		return curvature, nil
	}
	for k := range t {
		var f [3]float64
		for i, step := range []float64{-0.5, 0, 0.5} {
			beside := slices.Clone(t)
			beside[k] += step
			at, err := s.at(beside, 0)
			if err != nil && !errors.Is(err, linsys.ErrPrecision) {
				return nil, err
			}
			f[i] = at.f
		}
		scale := max(4*math.Abs(f[0]-2*f[1]+f[2]), math.Abs(f[2]-f[0]))
		if scale > 0 && !math.IsInf(scale, 0) {
			curvature[k] = scale
		}
	}
	return curvature, nil
}
