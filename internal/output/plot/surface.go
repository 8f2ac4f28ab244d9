package plot

import (
	"math"

	"github.com/gcvselect/gcvselect/gcv"
)

// surface returns the panels for two λ: contours of the score over the whole
// search and near the answer, and of edf.
func (s *survey) surface() ([]panel, error) {
	wholeCount, closeCount := 33, 21
	if s.costly() {
		wholeCount, closeCount = 7, 5
	}
	whole, err := s.mesh(s.whole(0).spaced(wholeCount), s.whole(1).spaced(wholeCount))
	if err != nil {
		return nil, err
	}
	near, err := s.mesh(s.near(0).spaced(closeCount), s.near(1).spaced(closeCount))
	if err != nil {
		return nil, err
	}
	x, y := s.lambdaAxis(0, s.whole(0)), s.lambdaAxis(1, s.whole(1))
	panels := []panel{
		{"How much higher the score is", x, y, []layer{s.scoreContours(whole)}},
		{"Close-up", s.lambdaAxis(0, s.near(0)), s.lambdaAxis(1, s.near(1)), []layer{s.scoreContours(near)}},
		{"Effective degrees of freedom (edf)", x, y, []layer{s.edfContours(whole)}},
	}
	for i := range panels {
		p := &panels[i]
		p.layers = append(p.layers, s.ends(0, func(lambda float64) []xy { return []xy{{lambda, p.y.lo}, {lambda, p.y.hi}} })...)
		p.layers = append(p.layers, s.ends(1, func(lambda float64) []xy { return []xy{{p.x.lo, lambda}, {p.x.hi, lambda}} })...)
		if i < 2 {
			p.layers = append(p.layers, s.search(onPlane, 1)...)
		}
		p.layers = append(p.layers, s.answer(onPlane))
	}
	return panels, nil
}

func onPlane(p gcv.Point) xy { return xy{p.Lambdas[0], p.Lambdas[1]} }

// A mesh has the point for (xs[i], ys[j]) at i·len(ys) + j.
type mesh struct {
	xs, ys []float64
	points []gcv.Point
}

func (s *survey) mesh(xs, ys []float64) (mesh, error) {
	m := mesh{xs: xs, ys: ys}
	for _, x := range xs {
		for _, y := range ys {
			p, err := s.at([]float64{x, y})
			if err != nil {
				return m, err
			}
			m.points = append(m.points, p)
		}
	}
	return m, nil
}

func (s *survey) contours(m mesh, height func(gcv.Point) float64) contours {
	c := contours{xs: m.xs, ys: m.ys, heights: measured(m.points, height), marks: []xy{onPlane(s.chosen())}}
	for _, iterate := range s.History {
		c.marks = append(c.marks, onPlane(iterate.Point))
	}
	return c
}

// scoreContours draws the excess at round levels that fall geometrically, so
// that a shallow basin shows beside a steep wall. It interpolates the excess's
// square root, which near a minimum is linear.
func (s *survey) scoreContours(m mesh) contours {
	root := func(v float64) float64 { return math.Copysign(math.Sqrt(math.Abs(v)), v) }
	c := s.contours(m, func(p gcv.Point) float64 { return root(s.excess(p)) })
	lo, hi := extent(measured(m.points, s.excess))
	for _, side := range []struct {
		sign   string
		excess float64
		count  int
	}{{"+", hi, 6}, {"−", lo, 3}} {
		size := math.Abs(side.excess)
		for range side.count {
			if size = roundUp(size / 4); !(size > s.resolution()) || side.sign == "−" && s.Status == gcv.Converged {
				break
			}
			c.levels = append(c.levels, level{root(math.Copysign(size, side.excess)), side.sign + number(size, 1) + s.excessUnit()})
		}
	}
	return c
}

func (s *survey) edfContours(m mesh) contours {
	c := s.contours(m, edf)
	lo, hi := extent(c.heights)
	values, digits := linearAxis("", lo, hi).evenValues()
	for _, v := range values {
		if room := (hi - lo) / 50; lo+room < v && v < hi-room { // a level on a plateau would trace its rounding
			c.levels = append(c.levels, level{v, number(v, digits)})
		}
	}
	return c
}
