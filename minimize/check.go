package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A point is a minimum if, in the variables that no bound holds, the Newton step
// −H⁻¹∇f is short and the Hessian H is positive definite. These are the
// second-order sufficient conditions, with the slope measured as a distance.

// A verdict says what kind of point the iteration has stopped at.
type verdict struct {
	status   Status
	distance float64   // to the stationary point
	toward   []float64 // the Newton step to it
	escape   []float64 // from a maximum or a saddle, a direction in which f falls
}

// check judges p by its Hessian in the free variables.
func (o *objective) check(p point) verdict {
	p = o.withHessian(p)
	free := o.free(p)
	if len(free) == 0 {
		return verdict{status: AtBound}
	}
	model := newQuadratic(p, free)
	if model == nil {
		return verdict{status: NotFinite, distance: math.Inf(1)}
	}
	toward := model.step(p)
	v := verdict{status: Converged, distance: largest(toward) + p.stepError, toward: toward}

	isStationary := largest(toward) <= o.closeEnough(p, free) || o.gradientIsSmall(p)
	lowest, highest := slices.Min(model.values), slices.Max(model.values)
	switch {
	case !isStationary:
		v.status = Stalled
	case curvatureIsRounding(p, free) || math.Abs(lowest) <= singular:
		v.status = Flat
		v.distance = math.Inf(1)
	case highest < 0:
		v.status = Maximum
		v.escape = o.escape(model, p)
	case lowest < 0:
		v.status = Saddle
		v.escape = o.escape(model, p)
	}
	return v
}

// withHessian computes p's Hessian, if the method had no need of it and the check has.
func (o *objective) withHessian(p point) point {
	allAreHeld := p.Gradient != nil && len(o.free(p)) == 0
	switch {
	case allAreHeld, p.hess != nil:
	case o.exact():
		p = o.at(p.X, 2)
	default: // the methods of one variable
		o.fivePoint(&p)
	}
	return p
}

// closeEnough returns the distance from a stationary point within which p counts
// as being at it.
func (o *objective) closeEnough(p point, free []int) float64 {
	const (
		slack    = 10   // a method's last step understates the distance that is left
		farthest = 1e-2 // rounding excuses no greater distance
	)
	// Values of f cannot place a minimum closer than about √(rounding error/f″).
	resolution := 0.0
	for _, i := range free {
		resolution = max(resolution, 8*math.Sqrt(p.roundingError/math.Abs(p.Curvature[i])))
	}
	lastBits := 4 * finite.Epsilon * largest(p.X)
	return max(slack*o.Tol, slack*p.stepError, min(resolution, farthest), lastBits)
}

// curvatureIsRounding reports whether some second difference at p cannot be told from 0.
func curvatureIsRounding(p point, free []int) bool {
	return p.FDStep > 0 && slices.ContainsFunc(free, func(i int) bool {
		return math.Abs(p.Curvature[i])*p.FDStep*p.FDStep <= p.indistinct()
	})
}

// pastInflection returns a step well beyond the stationary point, if f goes on
// falling there, and otherwise nil. On the way to an inflection the curvature is
// positive throughout, so the Hessian cannot tell it from a minimum.
func (o *objective) pastInflection(p point, toward []float64) []float64 {
	const (
		growth = 32  // of the look ahead, until f clearly changes
		reach  = 0.1 // farther away, a lower f says nothing of this point
	)
	order := 0
	if o.Func == nil {
		order = 1
	}
	length := largest(toward)
	clearChange := 2 * p.indistinct()
	for multiple := float64(growth); length > 0 && multiple*length < reach; multiple *= growth {
		x := o.moved(p.X, multiple, toward)
		change := o.at(x, order).F - p.F
		if change < -clearChange {
			return difference(x, p.X)
		}
		if change > clearChange || math.IsNaN(change) {
			break
		}
	}
	return nil
}

// escape returns a step in the direction of most negative curvature, an eighth
// of the size of x, and turned so that the bounds leave it room.
func (o *objective) escape(model *quadratic, p point) []float64 {
	step := model.direction(0, len(p.X))
	room := func(multiple float64) float64 {
		return largest(difference(o.moved(p.X, multiple, step), p.X))
	}
	multiple := max(1, largest(p.X)) / largest(step) / 8
	if room(-multiple) > 2*room(multiple) {
		multiple = -multiple
	}
	floats.Scale(multiple, step)
	return step
}
