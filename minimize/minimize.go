package minimize

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A method chooses steps. The loop, the safeguards and the final check are shared.
type method interface {
	// order is that of the exact derivatives that it needs at each iterate.
	order() int
	// propose returns the step from p, and adds to p what it estimated there.
	propose(p *point) []float64
}

func newMethod(o *objective) method {
	switch o.Method {
	case FDNewton:
		return &fdNewton{objective: o, curvature: make([]float64, len(o.Curvature))}
	case Secant:
		return &secant{objective: o}
	case Broyden:
		return &broyden{objective: o}
	case DHBackward, DHCentral:
		return &dehghanHajarian{objective: o}
	case GradientDescent:
		return &descent{objective: o, rate: 1}
	case Aitken:
		return &aitken{descent{objective: o, rate: 1}}
	case Brent:
		return &brent{objective: o}
	default:
		return newton{o}
	}
}

// Minimize looks for a local minimum of p from start, which it first brings
// within the bounds. The error is nil only if it found one. The result is nil
// only if the arguments are invalid; otherwise it holds the last iterate.
func Minimize(ctx context.Context, p Problem, start []float64, s *Settings) (*Result, error) {
	o, err := newObjective(ctx, p, start, s)
	if err != nil {
		return nil, err
	}
	r := &Result{Distance: math.Inf(1)}
	r.Status = o.iterate(newMethod(o), o.moved(start, 0, start), r)
	if o.failure != "" {
		r.Status = o.failure
	}
	last := r.History[len(r.History)-1]
	r.X, r.F, r.Iterations = last.X, last.F, len(r.History)-1
	r.Evaluations, r.Derivatives = o.evaluations, o.derivatives
	if o.err != nil || r.Status == Converged || r.Status == AtBound {
		return r, o.err
	}
	return r, fmt.Errorf("%w: %s after %d iterations", ErrNotConverged, r.Status, r.Iterations)
}

// iterate runs m from start, recording the iterates and the distance in r.
func (o *objective) iterate(m method, start []float64, r *Result) Status {
	far := 1e8 * max(1, largest(start))
	previous := math.Inf(1) // the last step's length
	for p := o.at(start, m.order()); ; {
		var step []float64
		if finite(p.F) && finite(p.Gradient...) {
			step = m.propose(&p)
		}
		r.History, r.Distance = append(r.History, p.Iterate), math.Inf(1)
		if step == nil || o.failure != "" || !finite(p.Gradient...) || !finite(p.Curvature...) {
			return NotFinite
		}
		length := largest(step)
		if o.Textbook && !(length <= far) || largest(p.X) > far {
			return Diverged
		}
		// Steps that have stopped shrinking and change f by less than its rounding are noise.
		stuck := p.Gradient != nil && length >= previous && length < 1e-3 && math.Abs(floats.Dot(p.Gradient, step)) <= p.noise
		short := length <= max(o.shortest, p.blur, epsilon*largest(p.X)) || stuck || o.gradientIsSmall(p)
		spent := len(r.History) > o.MaxIter
		next, moved := p, false
		if !short && !spent {
			next, moved = o.advance(m, p, step)
		} else if !short {
			return IterationLimit
		}
		if !moved {
			v := o.check(p)
			r.Distance = v.distance
			if v.status == Converged && !o.Textbook && length > previous/4 { // slow, as towards an inflection
				if v.escape = o.pastInflection(p, v.toward); v.escape != nil {
					v.status = Saddle
				}
			}
			switch {
			case o.Textbook || v.status == Converged || v.status == AtBound:
				return v.status
			case spent:
				return IterationLimit
			case v.escape != nil:
				next, moved = o.lineSearch(p, v.escape, m.order(), true)
			case v.status == Stalled && short && !stuck: // a short step is not yet a short distance
				o.shortest = min(o.shortest, length) * o.Tol / v.distance
				next, moved = o.advance(m, p, step)
			}
			if !moved {
				return v.status
			}
		}
		previous, p = largest(difference(next.X, p.X)), next
	}
}

func (o *objective) gradientIsSmall(p point) bool {
	for _, i := range o.free(p) {
		if p.Gradient == nil || o.GradTol == 0 || math.Abs(p.Gradient[i]) > o.GradTol {
			return false
		}
	}
	return true
}

// advance takes the step, as far as the safeguards let it.
func (o *objective) advance(m method, p point, step []float64) (point, bool) {
	if b, ok := m.(*brent); ok { // its bracket is its safeguard
		return b.try(p, step[0]), step[0] != 0
	}
	return o.lineSearch(p, step, m.order(), false)
}

// lineSearch caps the step and halves it until f falls by a share of what the
// slope promises. Close to a minimum, steps change f by less than its rounding,
// so that much rise is allowed; if strict, that much fall is demanded instead.
func (o *objective) lineSearch(p point, step []float64, order int, strict bool) (point, bool) {
	length := 1.0
	if !o.Textbook {
		length = min(1, o.MaxStep/largest(step))
	}
	for range 60 {
		x := o.moved(p.X, length, step)
		taken := difference(x, p.X)
		if !(largest(taken) > 0) || length < 1 && length*largest(step) < o.shortest/4 || o.failure != "" {
			break
		}
		allowed := 4 * p.noise
		if strict {
			allowed = -allowed - math.SmallestNonzeroFloat64
		} else if p.Gradient != nil {
			allowed += 1e-4 * min(0, floats.Dot(p.Gradient, taken))
		}
		if next := o.at(x, order); o.Textbook || next.F <= p.F+allowed {
			return next, true
		}
		length /= 2
	}
	return p, false
}
