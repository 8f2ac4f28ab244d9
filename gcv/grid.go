package gcv

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/linsys"
)

// An end says why a walk stopped.
type end int

const (
	reached  end = iota // the floor or the ceiling
	cut                 // the arithmetic gave out
	excluded            // nothing further on can be the lowest, or is worth an iteration's steps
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

func (g *grid) first() node { return g.nodes[0] }
func (g *grid) last() node  { return g.nodes[len(g.nodes)-1] }

// central returns the node nearest to the line's origin.
func (g *grid) central() node {
	return slices.MinFunc(g.nodes, func(a, b node) int {
		return cmp.Compare(math.Abs(a.offset), math.Abs(b.offset))
	})
}

// The grid's spacing in log λ. Each singular value shapes the score over a width
// of about 4, so no valley is much narrower than 1.
const (
	cheapStride   = 0.5
	severalStride = 1                // cheap, but with many lines to walk
	sharpStride   = 1                // costly, but with narrow valleys
	costlyStride  = 1.25 * math.Ln10 // halved later, where that could matter
)

func (s *search) stride() float64 {
	switch {
	case !s.info.Cheap && s.settings.criterion().sharp:
		return sharpStride
	case !s.info.Cheap:
		return costlyStride
	case s.penalties() > 1:
		return severalStride
	}
	return cheapStride
}

// diagonal is the line on which all λ move together, through the point where
// data and penalties are of a size.
func (s *search) diagonal() line {
	var l line
	for k, r := range s.info.Ranges {
		l.origin = append(l.origin, s.clamp(k, math.Log(r.Center)))
		l.moving = append(l.moving, k)
	}
	return l
}

// node evaluates the criterion at an offset along l.
func (s *search) node(l line, offset float64) (node, error) {
	t := slices.Clone(l.origin)
	for _, k := range l.moving {
		t[k] = s.clamp(k, t[k]+offset)
		if offset <= s.bottom(k)-l.origin[k] { // exactly, whatever the sum's rounding
			t[k] = s.bottom(k)
		}
	}
	at, err := s.at(t, 0)
	return node{sample: at, offset: offset}, err
}

// coverage says how much of a line a walk must cover.
type coverage int

const (
	wholeLine     coverage = iota
	whereItCanWin          // a costly solver leaves out an end that cannot hold the lowest score
)

// A leg is the part of a walk that goes one way.
type leg struct {
	up       bool
	coverage coverage

	// The offsets at which the fit stops changing, and at which the line ends.
	// Between them nothing is of interest.
	settled, limit float64
}

// legs returns the two ways from l's origin.
func (s *search) legs(l line, c coverage) (up, down leg) {
	up = leg{up: true, coverage: c}
	down = leg{coverage: c}
	for _, k := range l.moving {
		up.limit = max(up.limit, s.top(k)-l.origin[k])
		down.limit = min(down.limit, s.bottom(k)-l.origin[k])
		down.settled = min(down.settled, max(s.bottom(k), math.Log(s.info.Ranges[k].Low))-l.origin[k])
	}
	up.settled = up.limit
	return up, down
}

// next returns the offset a stride on from the given one. A step that would end
// within a quarter of a stride of a stopping point goes to that point.
func (l leg) next(offset, stride float64) float64 {
	switch {
	case l.up && offset+1.25*stride < l.settled:
		return offset + stride
	case !l.up && offset-1.25*stride > l.settled:
		return offset - stride
	case !l.up && offset > l.settled && l.settled > l.limit+stride/4:
		return l.settled
	}
	return l.limit
}

// walk lays a grid along l, outward from its origin.
func (s *search) walk(l line, c coverage) (g *grid, err error) {
	up, down := s.legs(l, c)
	g = &grid{line: l, nodes: make([]node, 0, s.likelyNodes(up, down))}
	if err := s.begin(g, up); err != nil {
		return nil, err
	}
	g.high, err = s.extend(g, up)
	if err != nil {
		return nil, err
	}
	if g.high != excluded && !s.atCeiling(g.last().sample) {
		g.trim()
	}

	slices.Reverse(g.nodes)
	g.low, err = s.extend(g, down)
	if err != nil {
		return nil, err
	}
	slices.Reverse(g.nodes)
	return g, s.fill(g)
}

// likelyNodes estimates the length of a walk. Nodes are large, and regrowing their
// list would be much of a small problem's time.
func (s *search) likelyNodes(up, down leg) int {
	const (
		further = 4 // for the ends, and the probes beside them
		most    = 200
	)
	steps := (up.settled - down.settled) / s.stride()
	if steps < most {
		return int(steps) + further
	}
	return most
}

// begin gives g its first node: the origin, or else the first point above it at
// which the arithmetic holds.
func (s *search) begin(g *grid, up leg) error {
	for offset := 0.0; ; offset = up.next(offset, s.stride()) {
		first, err := s.node(g.line, offset)
		if err == nil {
			g.nodes = append(g.nodes, first)
			return nil
		}
		if !errors.Is(err, linsys.ErrPrecision) || offset == up.limit {
			return err
		}
	}
}

// atCeiling reports whether nothing is left of the penalised part of the fit.
func (s *search) atCeiling(at sample) bool {
	return at.EDF-float64(s.info.Free) < solver.CeilingEDF
}

// On a plateau, where a step changes edf by less than plateauEDF, a costly solver
// doubles its steps, up to longestStep strides.
const (
	plateauEDF  = 0.05
	longestStep = 4
)

// extend appends nodes to g as far as the leg goes, and says why it stopped.
func (s *search) extend(g *grid, l leg) (end, error) {
	step := s.stride()
	for {
		why, stop := s.stops(g, l)
		if stop {
			return why, nil
		}
		if !s.info.Cheap && g.endsOnPlateau() {
			step = min(2*step, longestStep*s.stride())
		} else {
			step = s.stride()
		}
		offset := l.next(g.last().offset, step)
		next, err := s.node(g.line, offset)
		if errors.Is(err, linsys.ErrPrecision) {
			return cut, s.approach(g, offset)
		}
		if err != nil {
			return cut, err
		}
		g.nodes = append(g.nodes, next)
	}
}

func (g *grid) endsOnPlateau() bool {
	count := len(g.nodes)
	return count > 1 && math.Abs(g.nodes[count-1].EDF-g.nodes[count-2].EDF) < plateauEDF
}

// stops reports whether a leg ends at g's last node, and why.
func (s *search) stops(g *grid, l leg) (why end, stop bool) {
	last := g.last()
	beyond := stretch{to: &last.sample}
	if l.up {
		beyond = stretch{from: &last.sample}
	}
	switch {
	case last.offset == l.limit:
		return reached, true
	case l.up && s.atCeiling(last.sample):
		return reached, true
	case !l.up && last.infinite(): // and so at every lower λ
		return reached, true
	case !l.up && last.sums.DearerBelow && g.hasLeftItsLowest(l.coverage):
		return excluded, true
	case l.coverage == whereItCanWin && !s.info.Cheap:
		return excluded, s.rulesOut(beyond, g.lowest().sample)
	}
	return reached, false
}

// hasLeftItsLowest reports whether a walk downward may stop, where an iteration makes
// each step dearer than all before. No bound can rule out what lies under it, so it
// goes on until the score has been rising for some way.
func (g *grid) hasLeftItsLowest(c coverage) bool {
	const (
		pastMinimum = 0.99 // in log λ: two cheap strides
		forPicture  = 2.49 // a curve shows the rise too
		pastCentre  = 4.99 // where nothing has yet been found to fit, which may be only in small singular values
	)
	if len(g.nodes) < 2 {
		return false
	}
	last, lowest := g.last(), g.lowest()
	rising := last.above(g.nodes[len(g.nodes)-2].sample)
	margin := pastMinimum
	if c == wholeLine {
		margin = forPicture
	}
	if !g.first().above(lowest.sample) { // the walk is still in reverse, so that is the top
		return rising && last.offset <= -pastCentre
	}
	return rising && lowest.offset-last.offset >= margin
}

// An interval of over longInterval strides is longer than any regular step.
const longInterval = 1.3

// approach extends g by bisection towards an offset at which the arithmetic failed.
func (s *search) approach(g *grid, failed float64) error {
	for math.Abs(failed-g.last().offset) > longInterval*s.stride() {
		middle, err := s.node(g.line, (failed+g.last().offset)/2)
		switch {
		case err == nil:
			g.nodes = append(g.nodes, middle)
		case errors.Is(err, linsys.ErrPrecision):
			failed = middle.offset
		default:
			return err
		}
	}
	return nil
}

// trim drops the nodes past the ceiling, where edf has stopped falling.
func (g *grid) trim() {
	for len(g.nodes) > 1 {
		top := g.last().sums.RDF
		below := g.nodes[len(g.nodes)-2].sums.RDF
		rounding := 2 * (top.Noise + below.Noise) // as for the score, in sample.above
		noticeable := solver.CeilingEDF/2*min(1, top.Value()) + rounding
		if top.Change-below.Change >= noticeable {
			return
		}
		g.nodes = g.nodes[:len(g.nodes)-1]
		g.high = reached
	}
}

// fill halves each interval that has turned out to matter, until none is left.
func (s *search) fill(g *grid) error {
	for i := 1; i < len(g.nodes); i++ {
		if !s.skipsTooMuch(g, i) && !s.mayHideLower(g, i) {
			continue
		}
		middle, err := s.node(g.line, (g.nodes[i-1].offset+g.nodes[i].offset)/2)
		if errors.Is(err, linsys.ErrPrecision) {
			continue
		}
		if err != nil {
			return err
		}
		g.nodes = slices.Insert(g.nodes, i, middle)
		i = max(0, i-2) // the new node may have made a dip of the one before
	}
	return nil
}

// skipsTooMuch reports whether the interval under node i is long, although it is
// no plateau or lies beside an interior dip.
func (s *search) skipsTooMuch(g *grid, i int) bool {
	a, b := g.nodes[i-1], g.nodes[i]
	if (b.offset-a.offset)/s.stride() <= longInterval {
		return false
	}
	if !a.infinite() && a.EDF-b.EDF > 2*plateauEDF {
		return true
	}
	return slices.ContainsFunc(g.dips(), func(dip int) bool {
		return (dip == i-1 || dip == i) && dip > 0 && dip < len(g.nodes)-1
	})
}

// mayHideLower reports whether the interval under node i is one of a costly solver's
// coarse ones, not yet halved, and could hold a score lower than any seen.
func (s *search) mayHideLower(g *grid, i int) bool {
	const leastChange = 0.02 // in edf; a fit that changes less has no room for a valley
	if s.info.Cheap || s.penalties() > 1 || !s.bounded() {
		return false
	}
	a, b := g.nodes[i-1], g.nodes[i]
	coarse := (b.offset-a.offset)/s.stride() > longInterval/2
	between := stretch{from: &a.sample, to: &b.sample}
	return coarse && a.EDF-b.EDF > leastChange && !s.rulesOut(between, g.lowest().sample)
}
