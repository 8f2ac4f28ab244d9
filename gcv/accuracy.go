package gcv

import (
	"errors"

	"github.com/gcvselect/gcvselect/linsys"
)

// The relative errors in the sums past which a more accurate solver is worth its
// cost. After squaring the limit is lower, since the next solver costs little more.
const (
	acceptedError        = 1e-8
	acceptedSquaredError = 1e-9
)

// accurately repeats work on ever more accurate solvers, until rounding leaves
// no doubt about its outcome or there is no better solver.
func (s *search) accurately(work func() (inDoubt bool, err error)) error {
	for {
		inDoubt, err := work()
		if err != nil && !errors.Is(err, linsys.ErrPrecision) {
			return err
		}
		if err == nil && !inDoubt {
			return nil
		}
		refined, failure := s.refine(s.ctx)
		if failure != nil {
			return failure
		}
		if !refined {
			return err
		}
	}
}

// wantsBetterSolver reports whether a more accurate solver would be worth its cost at this point.
func (s *search) wantsBetterSolver(at sample) bool {
	if s.info.Squared {
		return at.sums.Error > acceptedSquaredError
	}
	return at.sums.Error > acceptedError
}

// inDoubt reports whether rounding may have spoilt the best candidate, or hidden a better.
func (s *search) inDoubt(best candidate) bool {
	// With no floor, every solver gives out somewhere. Only squaring does so early.
	shouldReachBottom := s.info.Squared || s.settings.Floor > 0
	for _, g := range s.grids {
		if g.low == cut && shouldReachBottom {
			return true
		}
		for _, n := range g.nodes {
			mayBeLower := n.f-n.errorBound < best.f
			if mayBeLower && s.wantsBetterSolver(n.sample) {
				return true
			}
		}
	}
	return s.wantsBetterSolver(best.sample)
}
