package dense

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Free columns may depend on each other, as when two spline bases both span the
// constant. Some directions then change neither the fit nor a penalty. Of all the
// equivalent solutions, every solver reports the one that has a coefficient pinned
// at 0 for each such direction. The first to be pinned is the intercept, then the
// unpenalised columns from the last, then the penalised ones from the last.
//
// A direction that lies wholly in penalised columns which no row reaches is an
// error: the data say nothing of it, so any value would be invented.

// takesPart is the least share of a direction's size that an element must have to be
// pinned. Less may be the error in finding the direction.
const takesPart = 1e-6

// checkDetermined refuses penalties that are singular on the columns that no row reaches.
func (b *basis) checkDetermined(ctx context.Context, rawSizes []float64) error {
	if len(b.null) == 0 {
		return nil
	}
	var unreached []int
	for k, j := range slices.Concat(b.held, b.null) {
		if rawSizes[j] == 0 {
			unreached = append(unreached, k)
		}
	}
	if len(unreached) == 0 {
		return nil
	}
	columns := copyColumns(beside(b.r1, b.r2), unreached)
	sizes := squareRoots(columnSquares(columns))
	e, err := newEchelon(ctx, columns, sizes, scaled(sizes, nullSpaceShare))
	if err == nil && len(e.skipped) > 0 {
		return solver.ErrNoUniqueSolution
	}
	return err
}

// A pin is a coefficient that is held at 0 by moving along a direction, which is 1
// there and 0 at the other pins. Both count the intercept as the last coefficient.
type pin struct {
	column    int
	direction []float64
}

// A pinning chooses the pins by Gauss–Jordan elimination among the directions.
type pinning struct {
	free    [][]float64 // the directions that have no pin yet
	lengths []float64   // the size of each
	pins    []pin

	sizes []float64 // of each coefficient's column
}

// choosePins returns the pins for the columns that e has skipped, but for those that
// are 0 in its solutions already.
func choosePins(p *solver.Problem, data *centred, b *basis, e *echelon) []pin {
	if len(e.skipped) == 0 {
		return nil
	}
	raw := data.rawSizes(p.Cols)
	choice := pinning{sizes: append(raw, math.Sqrt(data.weight))}
	for _, k := range e.skipped {
		beta := b.join(nil, e.null(k))
		var intercept float64
		if !p.NoIntercept {
			intercept = -kernel.Dot(beta, data.means)
		}
		choice.free = append(choice.free, append(beta, intercept))
	}
	choice.lengths = make([]float64, len(choice.free))
	choice.measure()
	choice.try(p.Cols)

	// A large mean says nothing of a column's part in a direction.
	choice.sizes = partSizes(data.sizes[:p.Cols], raw)
	choice.measure()
	penalized := slices.Sorted(slices.Values(slices.Concat(b.held, b.null)))
	for _, j := range slices.Backward(slices.Concat(penalized, b.plain)) {
		choice.try(j)
	}

	zero := make([]bool, p.Cols+1)
	free := b.free()
	for _, k := range e.skipped {
		zero[free[k]] = true
	}
	return slices.DeleteFunc(choice.pins, func(p pin) bool { return zero[p.column] })
}

// partSizes returns a positive size for each column: about its mean if it varies,
// with its mean if it is constant, and that of the largest if it is zero.
func partSizes(sizes, raw []float64) []float64 {
	largest := cmp.Or(slices.Max(sizes), 1)
	parts := make([]float64, len(sizes))
	for j := range parts {
		parts[j] = cmp.Or(sizes[j], raw[j], largest)
	}
	return parts
}

// measure sets the lengths, over as many coefficients as have sizes.
func (c *pinning) measure() {
	for k, direction := range c.free {
		c.lengths[k] = combinedSize(direction[:len(c.sizes)], c.sizes)
	}
}

// try pins coefficient j by the direction that it has the largest part in, if any.
func (c *pinning) try(j int) {
	best, largest := -1, takesPart
	for k, direction := range c.free {
		part := math.Abs(direction[j]) * c.sizes[j] / c.lengths[k]
		if part > largest {
			best, largest = k, part
		}
	}
	if best < 0 {
		return
	}
	chosen := pin{j, scaled(c.free[best], 1/c.free[best][j])}
	c.free = slices.Delete(c.free, best, best+1)
	for _, direction := range c.free {
		chosen.apply(direction)
	}
	for _, earlier := range c.pins {
		chosen.apply(earlier.direction)
	}
	c.pins = append(c.pins, chosen)
	c.measure()
}

// apply moves the coefficients along the direction until the pinned one is 0.
func (p pin) apply(coefficients []float64) {
	kernel.Axpy(coefficients, -coefficients[p.column], p.direction)
	coefficients[p.column] = 0
}
