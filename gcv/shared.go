package gcv

// Settings.SharedLambda minimises the sum of the responses' scores. The search is
// the usual one, on a problem whose sample at each λ is pooled from theirs.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// fitShared finds the one λ, and fits each response there.
func fitShared(ctx context.Context, settings Settings, count int, open opener) []outcome {
	outcomes := make([]outcome, count)
	problems := make([]*Problem, count)
	parallel.For(count, parallel.Workers(), func(_, k int) {
		p, err := open(k, settings)
		if err == nil {
			err = p.checkRows()
		}
		if err != nil {
			outcomes[k].err = err
			return
		}
		problems[k] = p
	})
	pool := newPool(problems)
	if pool == nil {
		return outcomes
	}

	s := pool.newSearch(ctx)
	found, err := s.run()
	cost := s.spent() // before the members go their own ways
	parallel.For(count, parallel.Workers(), func(_, k int) {
		switch {
		case problems[k] == nil:
		case err != nil:
			outcomes[k].err = err
		default:
			outcomes[k].result, outcomes[k].err = problems[k].fitWith(s, found, cost)
		}
	})
	return outcomes
}

// newPool returns the problem whose score is the sum of those that are not nil,
// or nil if there are none. One whose score does not depend on λ has no say.
func newPool(problems []*Problem) *Problem {
	opened := slices.DeleteFunc(slices.Clone(problems), func(p *Problem) bool { return p == nil })
	if len(opened) == 0 {
		return nil
	}
	members := slices.DeleteFunc(slices.Clone(opened), func(p *Problem) bool { return p.info.Flat })
	if len(members) == 0 {
		members = opened[:1]
	}
	pool := *members[0]
	pool.members = members
	pool.info = pool.currentInfo()
	return &pool
}

// pooledInfo describes the first member, over a range of λ that covers them all.
func (p *Problem) pooledInfo() systemInfo {
	info := describeSystem(p.members[0].system)
	for _, member := range p.members[1:] {
		own := describeSystem(member.system)
		info.Cheap = info.Cheap && own.Cheap
		info.BarePRESS = info.BarePRESS || own.BarePRESS
		for k, r := range own.Ranges {
			info.Ranges[k].Low = min(info.Ranges[k].Low, r.Low)
			info.Ranges[k].High = max(info.Ranges[k].High, r.High)
		}
	}
	return info
}

// refineMembers moves every member that can to a more accurate solver.
func (p *Problem) refineMembers(ctx context.Context) (anyRefined bool, err error) {
	for _, member := range p.members {
		refined, err := member.refine(ctx)
		if err != nil {
			return false, err
		}
		anyRefined = anyRefined || refined
	}
	return anyRefined, nil
}

// pooledSample evaluates every member, and adds their scores.
func (p *Problem) pooledSample(ctx context.Context, lambdas []float64, order int) (sample, error) {
	samples := make([]sample, len(p.members))
	failures := make([]error, len(p.members))
	parallel.For(len(p.members), parallel.Workers(), func(_, k int) {
		samples[k], failures[k] = p.members[k].sample(ctx, lambdas, order)
	})
	if err := cmp.Or(failures...); err != nil {
		return sample{}, err
	}
	return sumOfSamples(lambdas, samples), nil
}

// sumOfSamples returns the sample whose score is the sum of the given ones'.
func sumOfSamples(lambdas []float64, samples []sample) sample {
	// edf, by which the grid is laid, is the first member's.
	sum := sample{Point: Point{Lambdas: lambdas, EDF: samples[0].EDF}, sums: samples[0].sums, members: samples}
	for _, at := range samples {
		sum.Score += at.Score
		sum.RSS += at.RSS
		sum.scale += at.scale
		sum.sums.Error = max(sum.sums.Error, at.sums.Error)
		sum.sums.DearerBelow = sum.sums.DearerBelow || at.sums.DearerBelow
	}
	switch {
	case slices.ContainsFunc(samples, sample.infinite):
		sum.f = math.Inf(1)
	case sum.scale == 0:
		sum.addPlain(samples)
	default:
		sum.addLogarithmic(samples)
	}
	return sum
}

// addPlain makes f the sum of the samples', each of which is its score less a constant.
func (s *sample) addPlain(samples []sample) {
	s.grad = make([]float64, len(samples[0].grad))
	s.hess = make([]float64, len(samples[0].hess))
	for _, at := range samples {
		s.f += at.f
		s.accumulate(1, at)
	}
}

// addLogarithmic makes f the log of the sum of the samples' scales, less a
// constant. Sample k's scale is cₖ·exp fₖ for a constant cₖ. With uₖ its share of the sum,
//
//	f = log(Σ cₖ·exp fₖ / Σ cₖ),   ∇f = Σ uₖ∇fₖ,   ∇²f = Σ uₖ(∇²fₖ + (∇fₖ − ∇f)(∇fₖ − ∇f)ᵀ).
func (s *sample) addLogarithmic(samples []sample) {
	s.grad = make([]float64, len(samples[0].grad))
	s.hess = make([]float64, len(samples[0].hess))
	var constants, excess, largest float64
	for _, at := range samples {
		constant := math.Exp(math.Log(at.scale) - at.f)
		constants += constant
		excess += constant * math.Expm1(at.f)
		largest = max(largest, math.Abs(at.f))
		s.accumulate(at.scale/s.scale, at)
	}
	if largest < 1 { // which keeps the digits of a very flat curve
		s.f = math.Log1p(excess / constants)
	} else {
		s.f = math.Log(s.scale / constants)
	}
	s.rounding += 2 * finite.Epsilon * largest * (2 + math.Abs(math.Log(s.scale)))

	count := len(s.grad)
	for _, at := range samples {
		for ij := range s.hess {
			i, j := ij/count, ij%count
			s.hess[ij] += at.scale / s.scale * (at.grad[i] - s.grad[i]) * (at.grad[j] - s.grad[j])
		}
	}
}

// accumulate adds a share of another sample's derivatives and errors.
func (s *sample) accumulate(share float64, at sample) {
	floats.AddScaled(s.grad, share, at.grad)
	floats.AddScaled(s.hess, share, at.hess)
	s.rounding += share * at.rounding
	s.errorBound += share * at.errorBound
}

// fitWith fits p at the λ that a pooled search has found. The fit and the doubts
// about it are p's own; the way there, and the doubts about that, are the pool's.
func (p *Problem) fitWith(pooled *search, found []candidate, cost Cost) (*Result, error) {
	best := pooled.winner(found)
	s := p.newSearch(pooled.ctx)
	samples, err := s.given([][]float64{best.Lambdas})
	if err != nil {
		return nil, err
	}
	own := candidate{sample: samples[0], status: Fixed}
	own.t = best.t
	r, size, err := s.fitAt(own.sample)
	if err != nil {
		return nil, err
	}
	pooled.describeSearch(r, best, found, cost)
	if p.info.Flat {
		r.Status = Flat
		return r, nil
	}

	own.status = best.status
	own.lambdaError = best.lambdaError
	fitWarnings, err := s.fitWarnings(own, size)
	if err != nil {
		return nil, err
	}
	r.Warnings = slices.Concat(pooled.searchWarnings(best, r), fitWarnings)
	return r, best.failure()
}
