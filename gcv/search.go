package gcv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// A search is one call's work on a problem. All its cost is counted here.
type search struct {
	*Problem
	ctx    context.Context
	cost   Cost
	before int // the system's factorisations when the search began
	grids  []*grid

	// The share of the cost that went to local methods.
	local        Cost
	localSeconds float64
}

func (p *Problem) newSearch(ctx context.Context) *search {
	return &search{Problem: p, ctx: ctx, before: p.system.Info().Factorizations}
}

// spent returns the search's own cost.
func (s *search) spent() Cost {
	cost := s.cost
	cost.Factorizations = s.system.Info().Factorizations - s.before
	return cost
}

func (s *search) evaluate(lambdas []float64, order int) (sample, error) {
	sums, err := s.system.Evaluate(s.ctx, lambdas, order)
	if s.cost.Evaluations++; order > 0 {
		s.cost.Derivatives++
	}
	if s.settings.Progress != nil {
		s.settings.Progress(s.cost.Evaluations)
	}
	if err != nil {
		return sample{}, err
	}
	return s.score(lambdas, sums), nil
}

// at evaluates at t = log λ. Rounding never takes λ from the floor to under it.
func (s *search) at(t []float64, order int) (sample, error) {
	lambdas := make([]float64, len(t))
	for k := range t {
		lambdas[k] = math.Exp(t[k])
		if floor := s.settings.Floor; floor > 0 && (t[k] == s.bottom(k) || t[k] > s.bottom(k) && lambdas[k] < floor) {
			lambdas[k] = floor
		}
	}
	at, err := s.evaluate(lambdas, order)
	at.t = slices.Clone(t)
	return at, err
}

// floor is the least λ that penalty k may take.
func (s *search) floor(k int) float64 { return cmp.Or(s.settings.Floor, s.info.Ranges[k].Low) }

// bottom and top are the ends of penalty k's search in log λ.
func (s *search) bottom(k int) float64 { return math.Log(s.floor(k)) }
func (s *search) top(k int) float64 {
	return max(s.bottom(k), math.Log(min(s.info.Ranges[k].High, 1e305)))
}
func (s *search) clamp(k int, t float64) float64 { return min(max(t, s.bottom(k)), s.top(k)) }

// A candidate is where one start has led.
type candidate struct {
	sample
	status   Status
	sides    []int // for each λ: −1 at its floor, 1 at its ceiling, else 0
	plan     plan
	grids    []*grid // those that pass through it
	history  []Iterate
	distance float64         // to the true minimum, in log λ
	stop     minimize.Status // why the method stopped
}

func byHeight(a, b sample) int { return cmp.Compare(a.f, b.f) }

// run returns the candidates, lowest first.
func (s *search) run() (found []candidate, err error) {
	if len(s.settings.Lambdas) > 0 {
		samples, err := s.given([][]float64{slices.Clone(s.settings.Lambdas)})
		return []candidate{{sample: samples[0], status: Fixed}}, err
	}
	err = s.accurately(func() (bool, error) {
		if found, err = s.candidates(); err != nil {
			return false, err
		}
		slices.SortStableFunc(found, func(a, b candidate) int { return byHeight(a.sample, b.sample) })
		return s.inDoubt(found[0]), nil
	})
	return found, err
}

// inDoubt reports whether rounding may have spoilt the best candidate or hidden a better.
func (s *search) inDoubt(best candidate) bool {
	for _, g := range s.grids {
		rival := func(n node) bool { return s.rough(n.sample) && n.f-n.doubt < best.f }
		if slices.ContainsFunc(g.nodes, rival) || g.low == cut && (s.info.Solver == linsys.SolverGram || s.settings.Floor > 0) {
			return true
		}
	}
	return s.rough(best.sample)
}

var errAlwaysInfinite = errors.New("too few rows for this gamma: n − gamma·edf is never positive, so the score is infinite at every λ")

func (s *search) candidates() ([]candidate, error) {
	n, free := s.info.N, s.info.Free
	if s.grids = nil; n < free+2 {
		return nil, fmt.Errorf("too few rows: choosing λ needs %d with positive weight, and there are %d", free+2, n)
	}
	if float64(n) <= s.settings.Gamma*float64(free) {
		return nil, errAlwaysInfinite
	}
	diagonal := s.diagonal()
	if s.info.Flat {
		at, err := s.at(diagonal.origin, 0)
		return []candidate{{sample: at, status: Flat}}, err
	}
	if len(s.settings.Start) > 0 {
		c, err := s.fromStart()
		return []candidate{c}, err
	}
	g, err := s.survey(diagonal)
	switch {
	case err != nil:
		return nil, err
	case math.IsInf(g.lowest().f, 1):
		return nil, errAlwaysInfinite
	case len(diagonal.moving) == 1 && g.low == reached && g.high == reached && g.nodes[0].EDF-g.nodes[len(g.nodes)-1].EDF < ceilingFreedom/2:
		// The ceiling is under the floor.
		return []candidate{plan{sides: []int{-1}}.atEnds(g.nodes[0].sample)}, nil
	case g.flat() && len(diagonal.moving) == 1:
		centre := slices.MinFunc(g.nodes, func(a, b node) int { return cmp.Compare(math.Abs(a.offset), math.Abs(b.offset)) })
		return []candidate{{sample: centre.sample, status: Flat}}, nil
	}
	if len(diagonal.moving) > 1 {
		return s.several(g)
	}
	var found []candidate
	for _, v := range g.valleys() {
		c, err := s.followValley(v)
		if c.grids = s.grids; err != nil {
			return nil, err
		}
		found = append(found, c)
	}
	return found, nil
}

// survey lays a grid along l and tests its ends.
func (s *search) survey(l line) (*grid, error) {
	g, err := s.walk(l, false)
	if err != nil {
		return nil, err
	}
	s.grids = append(s.grids, g)
	return g, s.probeEnds(g)
}

// followValley finds the lowest point of a valley in one λ.
func (s *search) followValley(v valley) (candidate, error) {
	curvature, vertex := v.parabola()
	p := plan{start: v.dip.t, lower: v.left.t, upper: v.right.t, curvature: []float64{curvature}, sides: []int{v.side()}}
	if v.side() != 0 {
		return p.atEnds(v.dip.sample), nil
	}
	if !s.info.Cheap { // a costly iteration saved, unless the parabola misleads
		ahead := p
		ahead.start = []float64{v.dip.t[0] + vertex}
		if c, err := s.descend(ahead); err != nil || !c.above(v.dip.sample) || s.settings.Classic {
			return c, err
		}
	}
	return s.descend(p)
}
