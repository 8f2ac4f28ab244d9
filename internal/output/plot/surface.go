package plot

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
)

// refinedMesh is the side of the mesh for a problem that is small, but has moved to
// a costly solver.
const refinedMesh = 15

// surface returns the panels for two λ: contours of the score over the whole
// search and near the answer, and of edf.
func (s *survey) surface() ([]panel, error) {
	points := s.detail()
	near, err := s.mesh(s.near(0).spaced(points.closeMesh), s.near(1).spaced(points.closeMesh))
	if err != nil {
		return nil, err
	}
	// The corners may need a more accurate solver, which then serves every later point.
	if _, err := s.mesh(s.whole(0).spaced(2), s.whole(1).spaced(2)); err != nil {
		return nil, err
	}
	if !s.isCheap() {
		points.wholeMesh = min(points.wholeMesh, refinedMesh)
	}
	whole, err := s.mesh(s.whole(0).spaced(points.wholeMesh), s.whole(1).spaced(points.wholeMesh))
	if err != nil {
		return nil, err
	}

	view := func(title string, rangeOf func(k int) interval, lines contours, withSearch bool) panel {
		p := panel{title: title, x: s.lambdaAxis(0, rangeOf(0)), y: s.lambdaAxis(1, rangeOf(1))}
		p.layers = slices.Concat([]layer{lines}, s.ends(0, p.vertical), s.ends(1, p.horizontal))
		if withSearch {
			p.layers = append(p.layers, s.search(onPlane, 1)...)
		}
		p.layers = append(p.layers, s.answer(onPlane))
		return p
	}
	return []panel{
		view("How much higher the score is", s.whole, s.scoreContours(whole), true),
		view("Close-up", s.near, s.scoreContours(near), true),
		view("Effective degrees of freedom (edf)", s.whole, s.edfContours(whole), false),
	}, nil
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
	c := contours{
		xs:      m.xs,
		ys:      m.ys,
		heights: measured(m.points, height),
		marks:   []xy{onPlane(s.chosen())},
	}
	for _, iterate := range s.History {
		c.marks = append(c.marks, onPlane(iterate.Point))
	}
	return c
}

// scoreContours draws the excess at round levels that fall geometrically, so
// that a shallow basin shows beside a steep wall. It interpolates the excess's
// square root, which near a minimum is linear.
func (s *survey) scoreContours(m mesh) contours {
	const levelsAbove, levelsBelow = 6, 3
	c := s.contours(m, func(p gcv.Point) float64 { return signedRoot(s.excess(p)) })
	lo, hi := extent(measured(m.points, s.excess))
	c.levels = s.fallingLevels("+", hi, levelsAbove)
	if s.Status != gcv.Converged { // under a true minimum there is only rounding
		c.levels = append(c.levels, s.fallingLevels("−", lo, levelsBelow)...)
	}
	return c
}

// fallingLevels returns at most count levels between an excess and 0, each
// about a quarter of the one before.
func (s *survey) fallingLevels(sign string, excess float64, count int) []level {
	var levels []level
	size := roundUp(math.Abs(excess) / 4)
	for len(levels) < count && size > s.resolution() {
		levels = append(levels, level{
			height: signedRoot(math.Copysign(size, excess)),
			label:  sign + number(size, 1) + s.excessUnit(),
		})
		size = roundUp(size / 4)
	}
	return levels
}

func signedRoot(v float64) float64 { return math.Copysign(math.Sqrt(math.Abs(v)), v) }

func (s *survey) edfContours(m mesh) contours {
	c := s.contours(m, edf)
	lo, hi := extent(c.heights)
	clearance := (hi - lo) / 50 // edf levels off at both ends, where a line would trace its rounding
	values, digits := linearAxis("", lo, hi).evenValues()
	for _, v := range values {
		if lo+clearance < v && v < hi-clearance {
			c.levels = append(c.levels, level{height: v, label: number(v, digits)})
		}
	}
	return c
}
