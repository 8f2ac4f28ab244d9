package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Points is a series as the caller gave it. X and Weights may be nil, and a NaN in Y is missing.
type Points struct {
	X, Y, Weights []float64
	Order         int
	Spline        bool
}

func (s Points) check() error {
	if s.X != nil && len(s.X) != len(s.Y) || s.Weights != nil && len(s.Weights) != len(s.Y) {
		return fmt.Errorf("the series has %d values of y, but %d of x and %d weights", len(s.Y), len(s.X), len(s.Weights))
	}
	var largest float64
	for i, y := range s.Y {
		if s.X != nil && !finite.InRange(s.X[i]) {
			return fmt.Errorf("x has %g in row %d, counted from 0; %s", s.X[i], i, finite.Rule)
		}
		if math.IsNaN(y) {
			y = 0
		}
		if err := solver.CheckRow(i, solver.WeightAt(s.Weights, i), nil, y); err != nil {
			return err
		}
		largest = max(largest, math.Abs(y))
	}
	if largest > 0 && largest < finite.Smallest {
		return solver.Underflow(0, 0)
	}
	return nil
}

// weight returns point i's, which is 0 if it is missing.
func (s Points) weight(i int) float64 {
	if math.IsNaN(s.Y[i]) {
		return 0
	}
	return solver.WeightAt(s.Weights, i)
}

// byX returns the points' numbers in order of x, and ties in their own order.
func (s Points) byX() []int {
	sorted := solver.Sequence(0, len(s.X))
	if !slices.IsSorted(s.X) {
		slices.SortFunc(sorted, func(i, j int) int { return cmp.Or(cmp.Compare(s.X[i], s.X[j]), i-j) })
	}
	return sorted
}
