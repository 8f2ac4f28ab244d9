package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A verdict says what kind of point the iteration has stopped at.
type verdict struct {
	status   Status
	distance float64   // to the stationary point
	toward   []float64 // the Newton step to it
	escape   []float64 // from a maximum or a saddle, a direction in which f falls
}

// check judges p by its Hessian in the free variables, which it computes if the
// method had no need of it.
func (o *objective) check(p point) verdict {
	switch {
	case p.Gradient != nil && len(o.free(p)) == 0, p.hess != nil:
	case o.exact():
		p = o.at(p.X, 2)
	default: // the methods of one variable
		o.fivePoint(&p)
	}
	free := o.free(p)
	if len(free) == 0 {
		return verdict{status: AtBound}
	}
	model := newQuadratic(p, free)
	if model == nil {
		return verdict{status: NotFinite, distance: math.Inf(1)}
	}
	toward := model.step(p)
	newton := largest(toward)
	v := verdict{status: Converged, distance: newton + p.blur, toward: toward}

	// Values of f cannot place a minimum closer than √(noise/f″).
	resolution, lost := 0.0, false
	for _, i := range free {
		resolution = max(resolution, 8*math.Sqrt(p.noise/math.Abs(p.Curvature[i])))
		lost = lost || p.FDStep > 0 && math.Abs(p.Curvature[i])*p.FDStep*p.FDStep <= 4*p.noise
	}
	near := newton <= max(10*o.Tol, 10*p.blur, min(resolution, 1e-2), 4*epsilon*largest(p.X)) || o.gradientIsSmall(p)
	lowest, highest := slices.Min(model.values), slices.Max(model.values)
	switch {
	case !near:
		v.status = Stalled
	case lost || math.Abs(lowest) <= singular:
		v.status, v.distance = Flat, math.Inf(1)
	case highest < 0:
		v.status, v.escape = Maximum, o.escape(model, p)
	case lowest < 0:
		v.status, v.escape = Saddle, o.escape(model, p)
	}
	return v
}

// pastInflection returns a step well beyond the stationary point, if f goes on
// falling there. On the way to an inflection the curvature is positive throughout.
func (o *objective) pastInflection(p point, toward []float64) []float64 {
	order := 0
	if o.Func == nil {
		order = 1
	}
	for length := 32.0; largest(toward) > 0 && length*largest(toward) < 0.1; length *= 32 {
		x := o.moved(p.X, length, toward)
		if change := o.at(x, order).F - p.F; change < -8*p.noise {
			return difference(x, p.X)
		} else if !(change <= 8*p.noise) {
			break
		}
	}
	return nil
}

// escape returns the direction of most negative curvature, turned so that the
// bounds leave it room.
func (o *objective) escape(model *quadratic, p point) []float64 {
	step := make([]float64, len(p.X))
	for k, i := range model.free {
		step[i] = model.vectors.At(k, 0) * model.scale[k]
	}
	room := func(sign float64) float64 { return largest(difference(o.moved(p.X, sign, step), p.X)) }
	length := max(1, largest(p.X)) / largest(step) / 8
	if room(-length) > 2*room(length) {
		length = -length
	}
	v := mat.NewVecDense(len(step), step)
	v.ScaleVec(length, v)
	return step
}
