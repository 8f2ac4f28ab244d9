package minimize

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A method chooses steps. The loop, the safeguards and the final check are shared.
type method interface {
	// order is that of the exact derivatives that it needs at each iterate.
	order() int
	// propose returns the step from p, and adds to p what it estimated there. It
	// returns nil if it has no finite model of f.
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
	l := loop{objective: o, method: newMethod(o)}
	status := l.run(o.moved(start, 0, start))
	if o.failure != "" {
		status = o.failure
	}

	last := l.history[len(l.history)-1]
	r := &Result{
		X:           last.X,
		F:           last.F,
		Status:      status,
		Distance:    l.distance,
		Iterations:  len(l.history) - 1,
		Evaluations: o.evaluations,
		Derivatives: o.derivatives,
		History:     l.history,
	}
	if o.err != nil || status == Converged || status == AtBound {
		return r, o.err
	}
	return r, fmt.Errorf("%w: %s after %d iterations", ErrNotConverged, status, r.Iterations)
}

// loop is one run of a method.
type loop struct {
	*objective
	method method

	history    []Iterate
	lastLength float64 // of the step to the last iterate
	distance   float64 // from that iterate to the stationary point, or +Inf
}

// running is the status of a loop that has not stopped.
const running Status = ""

// divergence is how many times the start's size an iterate may grow to.
const divergence = 1e8

// run iterates from start, and returns why it stopped.
func (l *loop) run(start []float64) Status {
	far := divergence * max(1, largest(start))
	l.lastLength = math.Inf(1)
	p := l.at(start, l.method.order())
	for {
		var step []float64
		if finite.Is(p.F) && finite.All(p.Gradient) {
			step = l.method.propose(&p)
		}
		l.history = append(l.history, p.Iterate)
		l.distance = math.Inf(1)

		if step == nil || l.failure != "" || !finite.All(p.Gradient) || !finite.All(p.Curvature) {
			return NotFinite
		}
		flingsOff := l.Textbook && !(largest(step) <= far) // a NaN too
		if flingsOff || largest(p.X) > far {
			return Diverged
		}
		next, status := l.next(p, step)
		if status != running {
			return status
		}
		l.lastLength = largest(difference(next.X, p.X))
		p = next
	}
}

// next returns the iterate after p, from which the method proposes step, or else
// the status to stop with.
func (l *loop) next(p point, step []float64) (point, Status) {
	length := largest(step)
	isRounding := l.isRounding(p, step)
	isShort := length <= max(l.shortestStep, p.stepError, finite.Epsilon*largest(p.X))
	hasSettled := isShort || isRounding || l.gradientIsSmall(p)
	isLast := len(l.history) > l.MaxIter
	if !hasSettled {
		if isLast {
			return p, IterationLimit
		}
		if next, ok := l.advance(p, step); ok {
			return next, running
		}
	}

	// The method has come to rest. Go on only if this is no minimum.
	v := l.judge(p, length)
	l.distance = v.distance
	next, moved := p, false
	switch {
	case l.Textbook, v.status == Converged, v.status == AtBound:
	case isLast:
		return p, IterationLimit
	case v.escape != nil:
		next, moved = l.lineSearch(p, v.escape, l.method.order(), mustFall)
	case v.status == Stalled && hasSettled && !isRounding:
		// A slow method's steps are much shorter than its distance. Ask for steps
		// that are shorter in the ratio by which the distance misses Tol.
		l.shortestStep = min(l.shortestStep, length) * l.Tol / v.distance
		next, moved = l.advance(p, step)
	}
	if moved {
		return next, running
	}
	return p, v.status
}

// isRounding reports whether a step follows only the rounding error of f: it is
// small, the steps have stopped shrinking, and it would change f by less than that error.
func (l *loop) isRounding(p point, step []float64) bool {
	const small = 1e-3
	length := largest(step)
	if p.Gradient == nil || length < l.lastLength || length >= small {
		return false
	}
	return math.Abs(floats.Dot(p.Gradient, step)) <= p.roundingError
}

// judge is [objective.check], with a look past the point if the steps came to it
// slowly, as they do to an inflection. length is that of the step from p.
func (l *loop) judge(p point, length float64) verdict {
	v := l.check(p)
	cameSlowly := length > l.lastLength/4
	if v.status == Converged && cameSlowly && !l.Textbook {
		v.escape = l.pastInflection(p, v.toward)
		if v.escape != nil {
			v.status = Saddle
		}
	}
	return v
}

// advance takes the step, as far as the safeguards let it, and reports whether it could.
func (l *loop) advance(p point, step []float64) (point, bool) {
	if b, ok := l.method.(*brent); ok { // its bracket is its safeguard
		return b.try(p, step[0]), step[0] != 0
	}
	return l.lineSearch(p, step, l.method.order(), mayHold)
}

// gradientIsSmall reports whether the gradient meets GradTol in every free variable.
func (o *objective) gradientIsSmall(p point) bool {
	for _, i := range o.free(p) {
		if p.Gradient == nil || o.GradTol == 0 || math.Abs(p.Gradient[i]) > o.GradTol {
			return false
		}
	}
	return true
}
