package gcv

import (
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
)

// ceilingFreedom is the edf that the penalised part has left at the ceiling.
const ceilingFreedom = 1e-4

// An end says why a walk stopped.
type end int

const (
	reached  end = iota // the floor or the ceiling
	cut                 // the arithmetic gave out
	excluded            // nothing further on can be the lowest
)

// A line is a set of points in log λ: those of origin with the moving entries
// raised alike, each kept within its floor and ceiling.
type line struct {
	origin []float64
	moving []int
}

// A node is a sample at some offset along a line.
type node struct {
	sample
	offset float64
}

// A grid is a walk along a line, by rising λ.
type grid struct {
	line
	nodes     []node
	low, high end
}

// stride is the grid's spacing in log λ. A score's features are over 1 wide.
func (s *search) stride() float64 {
	switch {
	case !s.info.Cheap:
		return 1.25 * math.Ln10
	case len(s.info.Ranges) > 1:
		return 1
	}
	return 0.5
}

// diagonal is the line on which all λ move together, through the point where
// data and penalties are of a size.
func (s *search) diagonal() line {
	var l line
	for k, r := range s.info.Ranges {
		l.origin, l.moving = append(l.origin, s.clamp(k, math.Log(r.Center))), append(l.moving, k)
	}
	return l
}

func (s *search) node(l line, offset float64) (node, error) {
	t := slices.Clone(l.origin)
	for _, k := range l.moving {
		t[k] = s.clamp(k, t[k]+offset)
		if offset <= s.bottom(k)-l.origin[k] { // exactly, whatever the sum's rounding
			t[k] = s.bottom(k)
		}
	}
	at, err := s.at(t, 0)
	return node{at, offset}, err
}

// walk lays a grid along l, outward from its origin. Unless whole is set, a
// costly solver leaves out an end that cannot hold the lowest score.
func (s *search) walk(l line, whole bool) (*grid, error) {
	var bottom, low, top float64 // offsets; under low, only the floor itself is of interest
	for _, k := range l.moving {
		bottom, top = min(bottom, s.bottom(k)-l.origin[k]), max(top, s.top(k)-l.origin[k])
		low = min(low, max(s.bottom(k), math.Log(s.info.Ranges[k].Low))-l.origin[k])
	}
	g, skip := &grid{line: l}, !whole && !s.info.Cheap
	var err error
	if g.high, err = s.extend(g, top, top, skip); err != nil {
		return nil, err
	}
	if g.high != excluded && g.nodes[len(g.nodes)-1].EDF-float64(s.info.Free) >= ceilingFreedom {
		g.trim()
	}
	slices.Reverse(g.nodes)
	if g.low, err = s.extend(g, low, bottom, skip); err != nil {
		return nil, err
	}
	slices.Reverse(g.nodes)
	return g, s.fill(g)
}

// extend appends nodes as far as near, and then the one at far. It goes up if the
// grid is empty, and else down.
func (s *search) extend(g *grid, near, far float64, skip bool) (end, error) {
	up, offset, stride := len(g.nodes) == 0, 0.0, s.stride()
	for first := up; ; first = false {
		if count := len(g.nodes); count > 0 {
			last := g.nodes[count-1]
			switch {
			case last.offset == far, up && last.EDF-float64(s.info.Free) < ceilingFreedom, !up && math.IsInf(last.f, 1):
				return reached, nil
			case skip && up && s.bound(last.RSS, float64(s.info.Free), last.doubt) > g.lowest().Score,
				skip && !up && s.bound(last.sums.RSS.Base, last.EDF, last.doubt) > g.lowest().Score:
				return excluded, nil
			case !s.info.Cheap && count > 1 && math.Abs(last.EDF-g.nodes[count-2].EDF) < 0.05:
				stride = min(2*stride, 4*s.stride()) // over a plateau
			default:
				stride = s.stride()
			}
			offset = last.offset
		}
		switch {
		case first:
		case up && offset+1.25*stride < near:
			offset += stride
		case !up && offset-1.25*stride > near:
			offset -= stride
		case !up && offset > near && near > far+stride/4:
			offset = near
		default:
			offset = far
		}
		next, err := s.node(g.line, offset)
		switch {
		case err == nil:
			g.nodes = append(g.nodes, next)
		case !errors.Is(err, linsys.ErrPrecision), len(g.nodes) == 0 && offset == far:
			return cut, err
		case len(g.nodes) > 0:
			return cut, s.approach(g, offset)
		}
	}
}

// approach extends g by bisection towards an offset at which the arithmetic failed.
func (s *search) approach(g *grid, failed float64) error {
	for math.Abs(failed-g.nodes[len(g.nodes)-1].offset) > 1.3*s.stride() {
		next, err := s.node(g.line, (failed+g.nodes[len(g.nodes)-1].offset)/2)
		switch {
		case err == nil:
			g.nodes = append(g.nodes, next)
		case errors.Is(err, linsys.ErrPrecision):
			failed = next.offset
		default:
			return err
		}
	}
	return nil
}

// trim drops the nodes past the ceiling, where edf has stopped falling.
func (g *grid) trim() {
	for last := len(g.nodes) - 1; last > 0; last-- {
		below, top := g.nodes[last-1].sums.RDF, g.nodes[last].sums.RDF
		if top.Change-below.Change >= ceilingFreedom/2*min(1, top.Value())+top.Noise {
			return
		}
		g.nodes, g.high = g.nodes[:last], reached
	}
}

// fill splits each long interval that has turned out to matter: edf changes
// over it, or it lies beside an interior dip. A costly solver's coarse intervals
// are halved too where they could hide a score lower than any seen.
func (s *search) fill(g *grid) error {
	for i := 1; i < len(g.nodes); i++ {
		a, b := g.nodes[i-1], g.nodes[i]
		inner := func(dip int) bool { return (dip == i-1 || dip == i) && dip > 0 && dip < len(g.nodes)-1 }
		strides, change := (b.offset-a.offset)/s.stride(), a.EDF-b.EDF
		long := strides > 1.3 && (!math.IsInf(a.f, 1) && change > 0.1 || slices.ContainsFunc(g.dips(), inner))
		suspect := strides > 0.65 && !s.info.Cheap && len(a.t) == 1 && change > 0.02 && s.settings.Criterion == GCV &&
			s.bound(a.RSS, b.EDF, a.doubt) < g.lowest().Score
		if !long && !suspect {
			continue
		}
		middle, err := s.node(g.line, (a.offset+b.offset)/2)
		if errors.Is(err, linsys.ErrPrecision) {
			continue
		} else if err != nil {
			return err
		}
		g.nodes, i = slices.Insert(g.nodes, i, middle), max(0, i-2)
	}
	return nil
}

// probeEnds looks just inside each end that is a dip. If the score falls there,
// the new node is the dip instead.
func (s *search) probeEnds(g *grid) error {
	for _, inward := range []int{1, -1} {
		i, kind := 0, g.low
		if inward < 0 {
			i, kind = len(g.nodes)-1, g.high
		}
		if len(g.nodes) < 2 || kind == excluded || !slices.Contains(g.dips(), i) {
			continue
		}
		at, gap := g.nodes[i], math.Abs(g.nodes[i+inward].offset-g.nodes[i].offset)
		if !g.nodes[i+inward].above(at.sample) {
			continue
		}
		for _, distance := range []float64{1e-5, 1e-3, 1e-1} {
			next, err := s.node(g.line, at.offset+float64(inward)*min(distance, gap/2))
			if err != nil && !errors.Is(err, linsys.ErrPrecision) {
				return err
			}
			if err == nil && at.above(next.sample) {
				g.nodes = slices.Insert(g.nodes, max(i, i+inward), next)
			}
			if err != nil || at.above(next.sample) || next.above(at.sample) {
				break
			}
		}
	}
	return nil
}

// spread returns about count λ from the floor to the ceiling.
func (s *search) spread(count int) (lambdas []float64, doubt bool, err error) {
	g, err := s.walk(s.diagonal(), true)
	if err != nil {
		return nil, false, err
	}
	first, last := g.nodes[0], g.nodes[len(g.nodes)-1]
	if i := slices.IndexFunc(g.nodes, func(n node) bool { return !math.IsInf(n.f, 1) }); i > 0 {
		first = g.nodes[i]
	}
	lambdas = slices.Clone(first.Lambdas)
	for i := 1; i < count && len(g.nodes) > 1; i++ {
		lambdas = append(lambdas, math.Exp(first.t[0]+(last.t[0]-first.t[0])*float64(i)/float64(count-1)))
	}
	return lambdas, g.low == cut, nil
}
