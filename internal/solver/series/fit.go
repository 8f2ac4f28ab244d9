package series

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// maxMismatch is how far, relative to y, the series' fit and its mirror's may be apart.
const maxMismatch = 1e-3

func (b *banded) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	var fits [2][]float64
	var sums [2]moments
	err := b.bothWays(func(side int, series *banded) (err error) {
		trail := make([]float64, len(b.y)*(b.order+1)+b.order)
		sums[side], err = runFilter[powerseries.Two](ctx, series, b.scaled(lambdas[0]), trail)
		fits[side] = series.smooth(trail)
		return err
	})
	if err != nil {
		return solver.Solution{}, err
	}

	// Smoothing extrapolates back from the last knot, and loses digits as it goes.
	// So the fits are joined where they agree best, and must agree there.
	fit, mirrored := fits[0], fits[1]
	if mirrored != nil {
		slices.Reverse(mirrored)
		join, mismatch := closest(fit, mirrored, b.order)
		copy(fit, mirrored[:join])
		agree := mismatch <= maxMismatch*b.size
		if !agree || !b.hasRSS(fit, sums[0].squares[1]) && !b.hasRSS(fit, sums[1].squares[1]) {
			return solver.Solution{}, precisionError(lambdas)
		}
	}
	floats.AddConst(b.centre, fit)
	if b.knotOf != nil {
		fit = solver.Pick(fit, b.knotOf)
	}
	return solver.Solution{Fitted: fit}, nil
}

// closest returns the middle of the run of the given width over which a and b
// differ least, and the largest difference there.
func closest(a, b []float64, width int) (middle int, difference float64) {
	difference = math.Inf(1)
	for i := 0; i+width <= len(a); i++ {
		d := floats.Distance(a[i:i+width], b[i:i+width], math.Inf(1))
		if d < difference {
			middle = i + width/2
			difference = d
		}
	}
	return middle, difference
}

// hasRSS reports whether a fit's residuals have the norm that the filter found,
// to four digits of that norm or seven of y's.
func (b *banded) hasRSS(fit []float64, rss float64) bool {
	var sum float64
	for i, w := range b.w {
		sum += w * (b.y[i] - fit[i]) * (b.y[i] - fit[i])
	}
	norm := math.Sqrt(sum)
	return math.Abs(norm-math.Sqrt(math.Abs(rss))) <= 1e-4*norm+1e-7*b.size*math.Sqrt(float64(b.used))
}
