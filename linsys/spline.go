package linsys

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// Spline is the fit of a [Series] with Spline set, as a function of any x. Between
// its knots it is a polynomial of degree 2·Order − 1, and past the ends one of degree Order − 1.
type Spline struct {
	Order int `json:"order"`

	// Knots are the distinct x of positive weight, in rising order, and Gap is their mean gap.
	Knots []float64 `json:"knots"`
	Gap   float64   `json:"gap"`

	// Derivatives has 2·Order numbers for each knot: the value and the derivatives
	// just before it, with respect to x/Gap.
	Derivatives []float64 `json:"derivatives"`

	// With Settings.SE, these are the knots' weights and the noise's correlation.
	// Together with λ they fix the variance at any x.
	Weights []float64 `json:"weights,omitempty"`
	AR1     float64   `json:"ar1,omitempty"`
}

// At returns the value at x.
func (s *Spline) At(x float64) float64 { return s.Derivative(0, x) }

// Derivative returns the derivative of order k at x, in x's own units. The highest
// jumps at the knots; there it is the one after the knot, or before the last. The
// result is NaN for a negative k, or for a spline whose sizes do not agree.
func (s *Spline) Derivative(k int, x float64) float64 {
	if !s.hasShape() || k < 0 || math.IsNaN(x) {
		return math.NaN()
	}
	count, last := 2*s.Order, len(s.Knots)-1
	knot, isKnot := slices.BinarySearch(s.Knots, x)
	terms := count
	switch {
	case knot > last:
		knot = last
		terms = s.Order
	case isKnot && k == count-1 && knot < last:
		knot++
	}
	derivatives := s.Derivatives[knot*count:][:terms]
	offset := (x - s.Knots[knot]) / s.Gap
	var sum float64
	for j := terms - 1; j >= k; j-- { // Taylor's formula, by Horner's rule
		sum = derivatives[j] + sum*offset/float64(j-k+1)
	}
	for range min(k, count) {
		sum /= s.Gap
	}
	return sum
}

func (s *Spline) hasShape() bool {
	if s == nil || s.Order < 1 || s.Order >= len(s.Knots) {
		return false
	}
	return int64(len(s.Derivatives)) == 2*int64(s.Order)*int64(len(s.Knots))
}

// Validate reports what is wrong with a spline that was read from elsewhere.
func (s *Spline) Validate() error {
	if !s.hasShape() || s.Weights != nil && len(s.Weights) != len(s.Knots) {
		return errors.New("the spline's order and its numbers of knots, derivatives and weights do not agree")
	}
	for i := 1; i < len(s.Knots); i++ {
		if !(s.Knots[i] > s.Knots[i-1]) {
			return fmt.Errorf("the spline's knots do not rise at %g", s.Knots[i])
		}
	}
	switch {
	case !finite.All(s.Knots) || !finite.All(s.Derivatives) || !finite.All(s.Weights):
		return errors.New("the spline has a number that is not finite")
	case !(s.Gap > 0) || !finite.Is(s.Gap) || len(s.Weights) > 0 && slices.Min(s.Weights) <= 0:
		return errors.New("the spline's gap and weights must be positive")
	}
	return checkAR1(s.AR1)
}
