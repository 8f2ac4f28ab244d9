package gcv

// Where the fit all but interpolates, the residuals and n − edf both shrink in
// proportion to the λ, so the score depends only on their ratios. It is then level
// along the diagonal, and Newton's method would creep along it without end. So all
// λ are lowered together, one is held there, and the method finds the ratios.

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/linsys"
)

// Under proportionalRDF, n − edf is in proportion to the λ. At settledRDF the
// score has reached its limit to four digits, and further down rounding grows.
const (
	proportionalRDF = 0.1
	settledRDF      = 1e-4
)

// The gradient here carries many times the score's rounding, and a method cannot
// place the ratios closer than that. It is never asked for less than coarsestTol.
const (
	gradientRounding = 100
	coarsestTol      = 5e-3
)

// holdAtInterpolation returns a plan that holds one λ, and its starting point, if the
// fit all but interpolates and the score is no higher further down. Else it returns its arguments.
func (s *search) holdAtInterpolation(p plan, at sample) (plan, sample, error) {
	if !p.moves() || !(at.sums.RDF.Value() < proportionalRDF) {
		return p, at, nil
	}
	var moving []int
	for k, side := range p.sides {
		if side != highEnd {
			moving = append(moving, k)
		}
	}
	room := func(k int) float64 { return at.t[k] - s.bottom(k) }
	held := slices.MinFunc(moving, func(a, b int) int { return cmp.Compare(room(a), room(b)) })
	shift := -room(held)
	if s.settings.Floor == 0 { // in whole steps, so that a point that is near enough stays
		shift = max(shift, math.Trunc(math.Log(settledRDF/at.sums.RDF.Value())))
	}

	moved, err := s.node(line{origin: at.t, moving: moving}, shift)
	switch {
	case errors.Is(err, linsys.ErrPrecision): // so the λ are as low as they can go already
		moved = node{sample: at}
	case err != nil:
		return p, at, err
	case shift < 0 && moved.f-at.f > moved.errorBound+at.errorBound+2*(moved.rounding+at.rounding):
		return p, at, nil
	}
	p.start = moved.t
	p.tol = min(gradientRounding*moved.errorBound, coarsestTol)
	if !slices.Contains(p.sides, lowEnd) {
		p.sides[held] = lowEnd
	}
	for _, k := range moving {
		p.lower[k] = s.clamp(k, p.lower[k]+moved.offset)
		p.upper[k] = s.clamp(k, p.upper[k]+max(0, moved.offset))
	}
	return p, moved.sample, nil
}
