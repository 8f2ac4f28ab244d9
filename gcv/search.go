package gcv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/minimize"
)

// A search is one call's work on a problem. It works in t = log λ: a coarse grid
// finds every valley of the score, and a local method finds each one's bottom.
// All its cost is counted here.
type search struct {
	*Problem
	ctx   context.Context
	grids []*grid

	cost                 Cost // but for the factorisations, which the system counts
	factorizationsBefore int

	// The share of the cost that went to local methods.
	localCost    Cost
	localSeconds float64
}

func (p *Problem) newSearch(ctx context.Context) *search {
	return &search{Problem: p, ctx: ctx, factorizationsBefore: p.Info().Factorizations}
}

// spent returns the search's own cost.
func (s *search) spent() Cost {
	cost := s.cost
	cost.Factorizations = s.Info().Factorizations - s.factorizationsBefore
	return cost
}

// evaluate returns the criterion at λ, with its derivatives up to order.
func (s *search) evaluate(lambdas []float64, order int) (sample, error) {
	c := s.settings.criterion()
	if c.order > 0 && slices.Contains(lambdas, 0) {
		return sample{}, fmt.Errorf("%w: %s has no score at λ = 0; give Settings.Lambdas above 0",
			ErrSettings, s.settings.criterionSetting())
	}
	order += c.order
	at, err := s.sample(s.ctx, lambdas, order)
	s.cost.Evaluations++
	if order > 0 {
		s.cost.Derivatives++
	}
	if s.settings.Progress != nil {
		s.settings.Progress(s.cost.Evaluations)
	}
	return at, err
}

// at evaluates at t = log λ.
func (s *search) at(t []float64, order int) (sample, error) {
	lambdas := make([]float64, len(t))
	for k := range t {
		lambdas[k] = s.lambda(k, t[k])
	}
	at, err := s.evaluate(lambdas, order)
	at.t = slices.Clone(t)
	return at, err
}

// lambda returns exp t for penalty k. Rounding never takes it from the floor to
// under it, though a difference formula may reach there.
func (s *search) lambda(k int, t float64) float64 {
	floor := s.settings.Floor
	switch {
	case floor == 0 || t < s.bottom(k):
		return math.Exp(t)
	case t == s.bottom(k):
		return floor
	}
	return max(math.Exp(t), floor)
}

// largestLambda leaves room above it for a difference formula.
const largestLambda = 1e305

// floor is the least λ that penalty k may take.
func (s *search) floor(k int) float64 { return cmp.Or(s.settings.Floor, s.info.Ranges[k].Low) }

// bottom is the low end of penalty k's search in log λ.
func (s *search) bottom(k int) float64 { return math.Log(s.floor(k)) }

// top is the high end.
func (s *search) top(k int) float64 {
	return max(s.bottom(k), math.Log(min(s.info.Ranges[k].High, largestLambda)))
}

func (s *search) clamp(k int, t float64) float64 { return min(max(t, s.bottom(k)), s.top(k)) }

// A candidate is where one start has led.
type candidate struct {
	sample
	status   Status
	sides    []side // of each λ
	plan     plan
	grids    []*grid // those that pass through it, one along each λ
	history  []Iterate
	distance float64         // to the true minimum, in log λ
	stop     minimize.Status // why the method stopped

	lambdaError float64 // Result.LambdaError, once the candidate has won
}

// run returns the candidates, lowest first. It searches again while more probes are called for.
func (s *search) run() (found []candidate, err error) {
	if len(s.settings.Lambdas) > 0 {
		samples, err := s.given([][]float64{slices.Clone(s.settings.Lambdas)})
		return []candidate{{sample: samples[0], status: Fixed}}, err
	}
	for {
		err = s.accurately(func() (inDoubt bool, err error) {
			found, err = s.candidates()
			if err != nil {
				return false, err
			}
			slices.SortStableFunc(found, func(a, b candidate) int { return byHeight(a.sample, b.sample) })
			return s.inDoubt(found[0]), nil
		})
		if err != nil {
			return nil, err
		}
		found[0].lambdaError, err = s.lambdaError(found[0])
		if err != nil || !s.addProbes(found[0]) {
			return found, err
		}
	}
}

var errAlwaysInfinite = errors.New("too few rows for this gamma: n − gamma·edf is never positive, so the score is infinite at every λ")

// checkRows refuses a problem whose rows cannot tell one λ from another.
func (p *Problem) checkRows() error {
	n, free := p.info.N, p.info.Free
	if n < free+2 {
		return fmt.Errorf("too few rows: choosing λ needs %d with positive weight, and there are %d", free+2, n)
	}
	if float64(n) <= p.settings.Gamma*float64(free) && p.settings.criterion().Relative {
		return errAlwaysInfinite
	}
	return nil
}

// candidates is one whole search, on the current solver.
func (s *search) candidates() ([]candidate, error) {
	s.grids = nil
	if err := s.checkRows(); err != nil {
		return nil, err
	}
	if s.info.Flat && !s.settings.criterion().blindToY {
		at, err := s.at(s.diagonal().origin, 0)
		return []candidate{{sample: at, status: Flat}}, err
	}
	if len(s.settings.Start) > 0 {
		c, err := s.fromStart()
		return []candidate{c}, err
	}
	g, err := s.survey(s.diagonal())
	if err != nil {
		return nil, err
	}
	if g.lowest().infinite() {
		return nil, errAlwaysInfinite
	}
	if s.penalties() > 1 {
		return s.several(g)
	}
	return s.single(g)
}

// single follows each valley of the grid of one penalty.
func (s *search) single(g *grid) ([]candidate, error) {
	wholeRange := g.low == reached && g.high == reached
	ceilingUnderFloor := wholeRange && g.first().EDF-g.last().EDF < solver.CeilingEDF/2
	if ceilingUnderFloor {
		return []candidate{plan{sides: []side{lowEnd}}.atEnds(g.first().sample)}, nil
	}
	if g.flat() {
		return []candidate{{sample: g.central().sample, status: Flat}}, nil
	}
	var found []candidate
	for _, v := range g.valleys() {
		c, err := s.followValley(v)
		if err != nil {
			return nil, err
		}
		c.grids = s.grids
		found = append(found, c)
	}
	return found, nil
}

// survey lays a grid along l and tests its ends.
func (s *search) survey(l line) (*grid, error) {
	g, err := s.walk(l, whereItCanWin)
	if err != nil {
		return nil, err
	}
	s.grids = append(s.grids, g)
	return g, s.probeEnds(g)
}

// followValley finds the lowest point of a valley in one λ.
func (s *search) followValley(v valley) (candidate, error) {
	curvature, vertex := v.parabola()
	fromDip := plan{
		start:     v.dip.t,
		lower:     v.left.t,
		upper:     v.right.t,
		curvature: []float64{curvature},
		sides:     []side{v.side()},
	}
	if v.side() != interior {
		return fromDip.atEnds(v.dip.sample), nil
	}
	if s.info.Cheap {
		return s.descend(fromDip)
	}

	// To start from the parabola's vertex saves a costly iteration.
	fromVertex := fromDip
	fromVertex.start = []float64{v.dip.t[0] + vertex}
	c, err := s.descend(fromVertex)
	misled := err == nil && c.above(v.dip.sample)
	if misled && !s.settings.Classic {
		return s.descend(fromDip)
	}
	return c, err
}
