package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
)

// profile returns the panels for λ number k, the others held at the answer: the
// score over the whole search, the score near the answer, and edf.
func (s *survey) profile(k int) ([]panel, error) {
	points := s.detail()
	whole := s.whole(k)
	near := s.near(k)
	values := whole.spaced(points.wholeCurve)
	if s.placeable() {
		values = append(values, near.spaced(points.closeCurve)...)
	}
	curve, err := s.along(k, values)
	if err != nil {
		return nil, err
	}

	view := func(title string, r interval, y axis, height func(gcv.Point) float64, withSearch bool) panel {
		place := func(p gcv.Point) xy { return xy{p.Lambdas[k], height(p)} }
		p := panel{title: title, x: s.lambdaAxis(k, r), y: y}
		p.layers = s.ends(k, p.vertical)
		p.layers = append(p.layers, trace{"", pen{color: blue, width: 1.6}, placed(curve, place)})
		if withSearch && len(s.Lambdas) == 1 {
			p.layers = append(p.layers, s.search(place, 0)...)
		}
		p.layers = append(p.layers, s.answer(place))
		return p
	}
	panels := []panel{view("The whole range", whole, s.scoreAxis(curve), score, true)}
	if s.placeable() {
		panels = append(panels, view("Close-up", near, s.closeAxis(k, near, curve), s.excess, true))
	}
	return append(panels, view("How flexible the fit is", whole, edfAxis(curve), edf, false)), nil
}

func score(p gcv.Point) float64 { return p.Score }
func edf(p gcv.Point) float64   { return p.EDF }

// along returns the points at the given values of λ number k, with those of the
// search that lie on the same line, in rising order.
func (s *survey) along(k int, values []float64) ([]gcv.Point, error) {
	curve := []gcv.Point{s.chosen()}
	if len(s.Lambdas) == 1 {
		curve = slices.Concat(curve, s.Grid, s.Minima)
	}
	for _, v := range values {
		lambdas := slices.Clone(s.Lambdas)
		lambdas[k] = v
		p, err := s.at(lambdas)
		if err != nil {
			return nil, err
		}
		curve = append(curve, p)
	}
	slices.SortStableFunc(curve, func(a, b gcv.Point) int {
		return cmp.Compare(a.Lambdas[k], b.Lambdas[k])
	})
	return curve, nil
}

// scoreAxis holds all the scores, on a log scale if the high ones would flatten the low.
func (s *survey) scoreAxis(curve []gcv.Point) axis {
	lo, hi := extent(measured(curve, score))
	info := s.Criterion.Info()
	label := scoreName(s.Criterion)
	if !info.Targeted {
		label += " (lower is better)"
	}
	switch {
	case (info.Relative || info.Targeted) && lo > 0 && hi > 10*lo:
		return logAxis(label, lo, hi)
	case s.Status == gcv.Flat:
		return linearAxis(label, lo-flatShare*math.Abs(lo), hi+flatShare*math.Abs(hi))
	}
	return linearAxis(label, lo, hi)
}

// closeAxis holds the excess over the range near. Where the score rises on both
// sides it is cut to suit the gentler one, so that the dip shows.
func (s *survey) closeAxis(k int, near interval, curve []gcv.Point) axis {
	var left, right []float64
	for _, p := range curve {
		lambda := p.Lambdas[k]
		switch {
		case near.lo <= lambda && lambda < s.Lambdas[k]:
			left = append(left, s.excess(p))
		case s.Lambdas[k] < lambda && lambda <= near.hi:
			right = append(right, s.excess(p))
		}
	}
	leftLo, leftHi := extent(left)
	rightLo, rightHi := extent(right)
	lo, hi := min(0, leftLo, rightLo), max(0, leftHi, rightHi)
	gentler := min(leftHi, rightHi)
	if gentler > s.resolution() {
		hi = min(hi, 3*gentler)
	}
	a := linearAxis("score, above that at the chosen λ", lo, max(hi, lo+s.resolution()))
	a.unit = s.excessUnit()
	return a
}

// edfAxis starts from 0, unless edf spans so many decades that its low end would vanish.
func edfAxis(curve []gcv.Point) axis {
	const label = "effective degrees of freedom (edf)"
	lo, hi := extent(measured(curve, edf))
	if lo > 0.5 && hi > 200*lo {
		return logAxis(label, lo, hi)
	}
	return linearAxis(label, 0, hi)
}
