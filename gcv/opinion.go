package gcv

// A second opinion on λ, from REML, at no cost. REML's score needs a determinant,
// but its slope does not. As all λ rise together in log λ, that is
//
//	(n − free)·penalty/objective − (edf − free),
//
// where the penalty is Σλₖ·βᵀPₖβ and free is edf at infinite λ. Every point of a
// search holds those sums, and the slope's integral over them is the score.

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/linsys"
)

// An opinion is roughly where REML is lowest, and the sums there.
type opinion struct {
	lambdas           []float64
	rss, edf, penalty float64
}

// remlOpinion returns REML's choice on the line through best on which all λ move
// together. If the search has no grid on that line, it looks only upward from best.
func (s *search) remlOpinion(best candidate) (opinion, error) {
	free := float64(s.info.Free)
	if s.penalties() > 1 || len(best.grids) == 0 {
		path, err := s.climbWhileREMLFalls(best.sample, free)
		return s.lowestREML(path, free), err
	}
	g := best.grids[0]
	if g.high != excluded { // Info.Free may be only a lower bound
		free = max(free, math.Floor(g.last().EDF+0.01))
	}
	path := []*sample{&best.sample}
	for i := range g.nodes {
		path = append(path, &g.nodes[i].sample)
	}
	slices.SortFunc(path, func(a, b *sample) int { return slices.Compare(a.t, b.t) })
	return s.lowestREML(path, free), nil
}

func (s *search) remlSlope(at *sample, free float64) float64 {
	return (float64(s.info.N)-free)*at.penalty()/at.sums.Objective.Value() - (at.EDF - free)
}

// climbWhileREMLFalls returns points by rising λ, as far as one at which REML has stopped falling.
func (s *search) climbWhileREMLFalls(from sample, free float64) ([]*sample, error) {
	const (
		step        = 2
		mostSteps   = 12
		gentleSlope = -0.5 // a fall of less is no evidence against the point
	)
	upward := line{origin: from.t, moving: s.diagonal().moving}
	path := []*sample{&from}
	for len(path) <= mostSteps && s.remlSlope(path[len(path)-1], free) < gentleSlope {
		next, err := s.node(upward, step*float64(len(path)))
		if errors.Is(err, linsys.ErrPrecision) {
			break
		}
		if err != nil {
			return path, err
		}
		path = append(path, &next.sample)
	}
	return path, nil
}

// lowestREML integrates the slope along a path by the trapezoidal rule, and
// interpolates to where it crosses zero beside the lowest point.
func (s *search) lowestREML(path []*sample, free float64) opinion {
	slopes := make([]float64, len(path))
	var score, lowestScore float64
	lowest := 0
	for i, at := range path {
		slopes[i] = s.remlSlope(at, free)
		if i == 0 {
			continue
		}
		score += floats.Distance(at.t, path[i-1].t, math.Inf(1)) * (slopes[i-1] + slopes[i]) / 2
		if score < lowestScore {
			lowestScore = score
			lowest = i
		}
	}
	for _, i := range []int{lowest - 1, lowest} {
		if i >= 0 && i+1 < len(path) && slopes[i] < 0 && slopes[i+1] >= 0 {
			return between(path[i], path[i+1], slopes[i]/(slopes[i]-slopes[i+1]))
		}
	}
	return between(path[lowest], path[lowest], 0)
}

// between returns the sums at a share of the way from a to b, in logarithms.
func between(a, b *sample, share float64) opinion {
	blend := func(x, y float64) float64 { return math.Pow(x, 1-share) * math.Pow(y, share) }
	o := opinion{
		rss:     blend(a.RSS, b.RSS),
		edf:     blend(max(a.EDF, 0), max(b.EDF, 0)),
		penalty: blend(a.penalty(), b.penalty()),
	}
	for k := range a.Lambdas {
		o.lambdas = append(o.lambdas, blend(a.Lambdas[k], b.Lambdas[k]))
	}
	return o
}
