package gcv

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// fromStart runs the method from the caller's start, without a grid. Where the
// ceiling is takes a walk to find out, so that waits until the method heads there.
func (s *search) fromStart() (c candidate, err error) {
	const reach = 14 // in log λ, above both the start and the centre
	p, centre := plan{sides: make([]int, len(s.settings.Start))}, s.diagonal().origin
	for k, lambda := range s.settings.Start {
		t := s.clamp(k, math.Log(lambda))
		p.start, p.lower, p.upper = append(p.start, t), append(p.lower, s.bottom(k)), append(p.upper, s.clamp(k, max(t, centre[k])+reach))
	}
	if p.curvature, err = s.scaleAt(p.start, s.settings.Method != minimize.Newton); err != nil {
		return c, err
	}
	c, err = s.descend(p)
	if err == nil && math.IsInf(c.f, 1) {
		return c, errors.New("the score is infinite at the start, where n − gamma·edf ≤ 0; start from a larger λ")
	}
	high := false
	for k, t := range c.t {
		high = high || t > centre[k]+reach/2
	}
	if err != nil || !high || c.status != NotConverged || c.stop == minimize.IterationLimit && s.settings.MaxIter > 0 || s.settings.Classic {
		return c, err
	}
	further, err := s.onward(c)
	further.history = append(c.history, further.history...)
	return further, err
}

// onward takes a search that is heading for the ceiling on by grids, since
// rounding may swamp the slope there.
func (s *search) onward(c candidate) (candidate, error) {
	if len(c.t) > 1 {
		return s.followSeveral(c.sample)
	}
	g, err := s.survey(s.diagonal())
	if err != nil {
		return c, err
	}
	return s.followValley(slices.MinFunc(g.valleys(), func(a, b valley) int {
		away := func(v valley) float64 { return math.Abs(v.dip.EDF - c.EDF) }
		return cmp.Compare(away(a), away(b))
	}))
}

// scaleAt returns a rough curvature for each λ: if measured, from a step to
// either side of t, for the methods that have no scale of their own.
func (s *search) scaleAt(t []float64, measured bool) ([]float64, error) {
	curvature := slices.Repeat([]float64{1}, len(t))
	for k := 0; k < len(t) && measured && !s.settings.Classic; k++ {
		var f [3]float64
		for i := range f {
			beside := slices.Clone(t)
			beside[k] += float64(i-1) / 2
			at, err := s.at(beside, 0)
			if f[i] = at.f; err != nil && !errors.Is(err, linsys.ErrPrecision) {
				return nil, err
			}
		}
		if scale := max(4*math.Abs(f[0]-2*f[1]+f[2]), math.Abs(f[2]-f[0])); scale > 0 && !math.IsInf(scale, 0) {
			curvature[k] = scale
		}
	}
	return curvature, nil
}
