package series

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Knots is a series in order of x, with a knot for each distinct x. It does not
// change once it is made.
type Knots struct {
	order  int
	spline bool

	x       []float64 // nil stands for 0, 1, 2, …
	meanGap float64   // the unit of all distances
	spacing float64   // the distance between any two neighbours, or 0 if that varies

	y []float64 // the weighted mean of each knot's points, less centre
	w []float64 // the sum of their weights, over meanWeight; 0 at a gap

	centre     float64
	meanWeight float64
	largest    float64 // the largest √w·|y|
	within     float64 // the RSS that ties leave whatever the fit

	n    int // points of positive weight
	used int // knots of positive weight

	points Points
	knotOf []int // for each point; nil if that is its own number
}

// numbersPerPoint is about how many float64 the knots take.
const numbersPerPoint = 5

// NewKnots checks the points and merges those that are tied.
func NewKnots(s Points, memory solver.MemoryLimit) (*Knots, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if err := memory.Afford("the series", 8*numbersPerPoint*float64(len(s.Y))); err != nil {
		return nil, err
	}
	k := merge(s)
	if err := k.checkCount(); err != nil {
		return nil, err
	}
	k.measureGaps()
	if err := k.checkReach(); err != nil {
		return nil, err
	}
	k.normalize()
	return k, nil
}

func merge(s Points) *Knots {
	k := &Knots{order: s.Order, spline: s.Spline, points: s}
	k.y = make([]float64, len(s.Y))
	k.w = make([]float64, len(s.Y))
	if s.X == nil {
		for i, y := range s.Y {
			k.addPoint(i, y, s.weight(i))
		}
		return k
	}
	k.x = make([]float64, 0, len(s.X))
	k.knotOf = make([]int, len(s.X))
	for _, i := range s.byX() {
		if len(k.x) == 0 || s.X[i] != k.x[len(k.x)-1] {
			k.x = append(k.x, s.X[i])
		}
		k.knotOf[i] = len(k.x) - 1
		k.addPoint(k.knotOf[i], s.Y[i], s.weight(i))
	}
	k.y = k.y[:len(k.x)]
	k.w = k.w[:len(k.x)]
	return k
}

// addPoint updates a knot's mean, and the sum of squares about it (West, 1979).
func (k *Knots) addPoint(knot int, y, w float64) {
	if w == 0 {
		return
	}
	k.n++
	if k.w[knot] == 0 {
		k.used++
		k.y[knot] = y
		k.w[knot] = w
		return
	}
	deviation := y - k.y[knot]
	share := w / (k.w[knot] + w)
	k.within += k.w[knot] * share * deviation * deviation
	k.y[knot] += share * deviation
	k.w[knot] += w
}

// checkCount refuses a series that leaves the penalty nothing to do.
func (k *Knots) checkCount() error {
	const needs = "at least %d distinct points with a value, and there are %d"
	switch {
	case k.spline && k.used <= k.order:
		return fmt.Errorf("too few rows: a spline of order %d needs "+needs, k.order, k.order+1, k.used)
	case k.used < k.order || k.n <= k.order || len(k.y) <= k.order:
		return fmt.Errorf("too few rows: differences of order %d need "+needs, k.order, k.order+1, k.used)
	}
	return nil
}

// maxJitter is the most, in gaps, that the rounding of x may explain of its unevenness.
const maxJitter = 1e-3

// measureGaps finds the mean gap, and whether x is even but for its rounding. A
// spline does not depend on where its values are asked for, so its mean gap counts
// only the knots that have a value.
func (k *Knots) measureGaps() {
	last := len(k.y) - 1
	gap := (k.at(last) - k.at(0)) / float64(last)
	k.meanGap = gap
	if k.spline {
		from, to := k.nextUsed(-1), k.previousUsed(last+1)
		k.meanGap = (k.at(to) - k.at(from)) / float64(k.used-1)
	}
	jitter := min(4*finite.Epsilon*max(-k.at(0), k.at(last))/gap, maxJitter)
	for i, x := range k.x {
		if math.Abs((x-k.x[0])/gap-float64(i)) > jitter {
			return
		}
	}
	k.spacing = gap / k.meanGap
}

// maxSpread is the most variance that a spline may gather past the ends of its
// data, where it is still as nothing beside that of the unknown start.
const maxSpread = diffuse / 1e20

// checkReach refuses to extrapolate a spline further than the filter can.
func (k *Knots) checkReach() error {
	if !k.spline {
		return nil
	}
	last := k.Len() - 1
	reach := max(k.distance(0, k.nextUsed(-1)), k.distance(k.previousUsed(last+1), last))
	if math.Pow(reach, float64(2*k.order-1)) > maxSpread {
		return fmt.Errorf("an x lies %.3g mean gaps outside the points that have a value, too far for a spline of order %d", reach, k.order)
	}
	return nil
}

// normalize centres y and gives the weights a mean of 1.
func (k *Knots) normalize() {
	k.meanWeight = floats.Sum(k.w) / float64(k.used)
	kernel.Scale(k.w, 1/k.meanWeight)
	k.centre = kernel.Dot(k.y, k.w) / float64(k.used)
	var largestSquare float64
	for i, w := range k.w {
		k.y[i] -= k.centre
		square := w * k.y[i] * k.y[i]
		if square > largestSquare {
			largestSquare = square
		}
	}
	k.largest = math.Sqrt(largestSquare)
}

// at returns knot i's x.
func (k *Knots) at(i int) float64 {
	if k.x == nil {
		return float64(i)
	}
	return k.x[i]
}

// distance returns how far knot j lies after knot i, in mean gaps. Subtracting
// before dividing keeps the digits of a small gap far from the origin.
func (k *Knots) distance(i, j int) float64 {
	if k.spacing > 0 {
		return k.spacing * float64(j-i)
	}
	return (k.x[j] - k.x[i]) / k.meanGap
}

// previousUsed returns the last knot of positive weight before knot i, or −1.
func (k *Knots) previousUsed(i int) int {
	i--
	for i >= 0 && k.w[i] == 0 {
		i--
	}
	return i
}

// nextUsed returns the first knot of positive weight after knot i, or the number of knots.
func (k *Knots) nextUsed(i int) int {
	i++
	for i < len(k.w) && k.w[i] == 0 {
		i++
	}
	return i
}

// mirrored returns the knots with x reversed in sign, and without their points.
func (k *Knots) mirrored() *Knots {
	m := *k
	m.x = reversed(k.x)
	m.y = reversed(k.y)
	m.w = reversed(k.w)
	kernel.Scale(m.x, -1)
	m.points = Points{}
	m.knotOf = nil
	return &m
}

func reversed(values []float64) []float64 {
	values = slices.Clone(values)
	slices.Reverse(values)
	return values
}

// Len returns the number of knots.
func (k *Knots) Len() int { return len(k.y) }

// Tied reports whether two points of positive weight have the same x.
func (k *Knots) Tied() bool { return k.n > k.used }

// OfPoints returns each point's knot.
func (k *Knots) OfPoints() []int {
	if k.knotOf == nil {
		return solver.Sequence(0, len(k.y))
	}
	return k.knotOf
}

// atPoints returns, for each point, the value at its knot. It may return values itself.
func (k *Knots) atPoints(values []float64) []float64 {
	if k.knotOf == nil {
		return values
	}
	return solver.Pick(values, k.knotOf)
}

// share returns the part of its knot's weight that point i has.
func (k *Knots) share(i int) float64 {
	w := k.points.weight(i)
	if w == 0 {
		return 0
	}
	if !k.Tied() {
		return 1
	}
	return min(1, w/k.meanWeight/k.w[k.knotOf[i]])
}

// Differences returns the operator that the Whittaker smoother penalises.
func (k *Knots) Differences() *csr.Matrix {
	var x []float64
	if k.spacing == 0 {
		x = make([]float64, len(k.x))
		for i := range x {
			x[i] = k.distance(0, i)
		}
	}
	return solver.Differences(x, len(k.y), k.order)
}
