package plot

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
)

// A survey decides where to look around a result, and measures the score there.
type survey struct {
	*gcv.Result
	evaluate func(lambdas []float64) (gcv.Point, error)
	isCheap  func() bool // as the present solver says of an evaluation
}

// at returns the point at lambdas, with no score where the solver can give none.
func (s *survey) at(lambdas []float64) (gcv.Point, error) {
	p, err := s.evaluate(lambdas)
	if errors.Is(err, linsys.ErrPrecision) || errors.Is(err, linsys.ErrUndetermined) {
		return gcv.Point{Lambdas: lambdas, Score: math.NaN(), EDF: math.NaN()}, nil
	}
	return p, err
}

// detail is the number of points on a curve, and along each side of a mesh, over
// the whole range and in the close-up.
type detail struct {
	wholeCurve, closeCurve int
	wholeMesh, closeMesh   int
}

// detail allows a costly solver about as many points as its search took.
func (s *survey) detail() detail {
	if s.isCheap() {
		return detail{wholeCurve: 150, closeCurve: 61, wholeMesh: 33, closeMesh: 21}
	}
	return detail{wholeCurve: 13, closeCurve: 9, wholeMesh: 7, closeMesh: 5}
}

func (s *survey) chosen() gcv.Point {
	return gcv.Point{Lambdas: s.Lambdas, Score: s.Score, EDF: s.EDF, RSS: s.RSS}
}

// placeable reports whether the answer has a place on the axes, and so a close-up.
func (s *survey) placeable() bool { return finite.Is(s.Score) && slices.Min(s.Lambdas) > 0 }

// relative reports whether scores are compared by their ratio.
func (s *survey) relative() bool { return s.Criterion.Info().Relative && s.Score > 0 }

// excess returns how far p's score is above the answer's, in the unit of excessUnit.
func (s *survey) excess(p gcv.Point) float64 {
	if s.relative() {
		return 100 * (p.Score - s.Score) / s.Score
	}
	return p.Score - s.Score
}

func (s *survey) excessUnit() string {
	if s.relative() {
		return "%"
	}
	return ""
}

// flatShare is the relative range over which a flat score is drawn, so that it looks flat.
const flatShare = 0.01

// resolution is the least excess worth drawing: a smaller one may be rounding.
func (s *survey) resolution() float64 {
	share := roundingShare
	if s.Status == gcv.Flat {
		share = flatShare
	}
	if s.relative() {
		return 100 * share
	}
	return share * max(1, math.Abs(s.Score))
}

// plateau returns the greatest excess on the grid under a single λ, and whether
// it is so small that the minimum cannot be seen over the whole range.
func (s *survey) plateau() (excess float64, ok bool) {
	const invisible = 0.5 // per cent
	if len(s.Lambdas) > 1 || s.Status != gcv.Converged || !s.relative() {
		return 0, false
	}
	for _, p := range s.Grid {
		if p.Lambdas[0] < s.Lambdas[0] {
			excess = max(excess, s.excess(p))
		}
	}
	return excess, 0 < excess && excess < invisible
}

// An interval is a range of positive λ.
type interval struct{ lo, hi float64 }

// around returns the interval from v/factor to v·factor, kept clear of overflow.
func around(v, factor float64) interval {
	v = min(max(v, 1e-290), 1e290)
	return interval{v / factor, v * factor}
}

// spaced returns count values from lo to hi, evenly spaced in log λ.
func (r interval) spaced(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		t := float64(i) / float64(count-1)
		values[i] = math.Exp((1-t)*math.Log(r.lo) + t*math.Log(r.hi))
	}
	values[0], values[count-1] = r.lo, r.hi
	return values
}

// whole returns the range that was searched for λ number k, and the answer's
// surroundings. Under a floor that binds, it goes on to show what was missed.
func (s *survey) whole(k int) interval {
	lambda := s.Lambdas[k]
	hasRange := k < len(s.Floor) && k < len(s.Ceiling) && s.Floor[k] > 0 && s.Ceiling[k] > 0
	if !hasRange {
		return around(cmp.Or(lambda, 1), wideFactor)
	}
	r := interval{min(s.Floor[k], s.Ceiling[k]), max(s.Floor[k], s.Ceiling[k])}
	if lambda == 0 {
		return r
	}
	near := around(lambda, closeFactor)
	if s.Status != gcv.Fixed && lambda <= s.Floor[k] {
		near.lo /= wideFactor / closeFactor
	}
	return interval{min(r.lo, near.lo), max(r.hi, near.hi)}
}

const (
	closeFactor = 5   // how far a close-up reaches on each side
	wideFactor  = 1e4 // how far a picture reaches where no search has been
)

// near returns the range of the close-up.
func (s *survey) near(k int) interval { return around(s.Lambdas[k], closeFactor) }

func placed(points []gcv.Point, place func(gcv.Point) xy) []xy {
	out := make([]xy, len(points))
	for i, p := range points {
		out[i] = place(p)
	}
	return out
}

func measured(points []gcv.Point, measure func(gcv.Point) float64) []float64 {
	out := make([]float64, len(points))
	for i, p := range points {
		out[i] = measure(p)
	}
	return out
}
