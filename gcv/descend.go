package gcv

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// maxStep caps a step in log λ. Further than this, a parabola says nothing of the score.
const maxStep = 3

// A local is the criterion as a method sees it: a function of the free λ.
type local struct {
	*search
	plan

	// Every point that the method has asked for, and what it got.
	asked   [][]float64
	samples []sample
}

// value evaluates the criterion at the free variables x.
func (l *local) value(x []float64, order int) (at sample, err error) {
	if l.settings.Classic {
		at, err = l.classicAt(l.whole(x, mapped(l.start, math.Exp)), order)
	} else {
		at, err = l.at(l.whole(x, l.start), order)
	}
	canStepBack := len(l.samples) > 0
	if errors.Is(err, linsys.ErrPrecision) && canStepBack {
		point := Point{Lambdas: mapped(at.t, math.Exp), Score: math.Inf(1)}
		at = sample{Point: point, t: at.t, f: math.Inf(1)}
		err = nil
	}
	l.asked = append(l.asked, slices.Clone(x))
	l.samples = append(l.samples, at)
	return at, err
}

// derivatives is minimize.Problem.Derivatives.
func (l *local) derivatives(x, grad []float64, hess *mat.SymDense) (float64, error) {
	if hess != nil && l.exactDerivatives() < 2 {
		return l.differencedHessian(x, grad, hess)
	}
	order := 1
	if hess != nil {
		order = 2
	}
	at, err := l.value(x, order)
	if err != nil || at.infinite() {
		return at.f, err
	}
	copy(grad, l.free(at.grad))
	if hess != nil {
		for i, k := range l.freePenalties() {
			for j, v := range l.free(at.hess[k*len(l.sides):]) {
				hess.SetSym(i, j, v)
			}
		}
	}
	return at.f, nil
}

// differencedHessian is derivatives for a score that has only an exact gradient.
// The Hessian serves just to check the last point, so a forward difference will do.
func (l *local) differencedHessian(x, grad []float64, hess *mat.SymDense) (float64, error) {
	const step = 1e-3
	ahead := make([][]float64, len(x))
	for i := range x {
		moved := slices.Clone(x)
		moved[i] += step
		ahead[i] = make([]float64, len(x))
		if _, err := l.derivatives(moved, ahead[i], nil); err != nil {
			return 0, err
		}
	}
	f, err := l.derivatives(x, grad, nil)
	for i := range x {
		for j := range i + 1 {
			hess.SetSym(i, j, (ahead[i][j]-grad[j]+ahead[j][i]-grad[i])/(2*step))
		}
	}
	return f, err
}

func (l *local) problem() minimize.Problem {
	return minimize.Problem{
		Func: func(x []float64) (float64, error) {
			at, err := l.value(x, 0)
			return at.f, err
		},
		Derivatives: l.derivatives,
		Noise:       func([]float64) float64 { return l.samples[len(l.samples)-1].rounding },
		Lower:       l.free(l.lower),
		Upper:       l.free(l.upper),
	}
}

// A descent is one run of a method.
type descent struct {
	candidate
	order float64 // of convergence, as observed, or 0
	spent []int   // evaluations, up to each iterate
}

// descend runs the settings' method, and keeps its cost apart from the grids'.
func (s *search) descend(p plan) (candidate, error) {
	gridCost := s.spent().minus(s.localCost)
	clock := startClock()
	d, err := s.runMethod(p, s.method())
	s.localCost = s.spent().minus(gridCost)
	s.localSeconds += clock()
	return d.candidate, err
}

// runMethod runs the method as the plan says.
func (s *search) runMethod(p plan, method minimize.Method) (descent, error) {
	l := &local{search: s, plan: p}
	problem := l.problem()
	start := p.free(p.start)
	settings := minimize.Settings{
		Method:    method,
		Tol:       max(s.settings.Tol, p.tol),
		MaxIter:   s.settings.MaxIter,
		FDStep:    s.settings.FDStep,
		MaxStep:   maxStep,
		Curvature: p.free(p.curvature),
	}
	if s.settings.Classic {
		start = l.makeClassic(&problem, &settings)
	}
	r, err := minimize.Minimize(s.ctx, problem, start, &settings)
	if err != nil && !errors.Is(err, minimize.ErrNotConverged) {
		return descent{}, err
	}
	s.cost.Iterations += r.Iterations

	d := l.retrace(r)
	if s.settings.Classic {
		s.fromClassic(&d.candidate)
	}
	stranded := s.findSides(&d.candidate)
	d.status = statusAt(d.sides)
	if err != nil || stranded {
		d.status = NotConverged
	}
	return d, nil
}

// retrace matches the method's iterates with the samples that it was given. The
// descent ends at the last whose score is finite.
func (l *local) retrace(r *minimize.Result) descent {
	d := descent{candidate: candidate{plan: l.plan, distance: r.Distance, stop: r.Status}}
	d.order, _ = r.Order()
	call := 0
	for _, iterate := range r.History {
		call += slices.IndexFunc(l.asked[call:], func(x []float64) bool { return slices.Equal(x, iterate.X) })
		at := l.samples[call]
		if at.infinite() && d.history != nil {
			continue
		}
		d.sample = at
		d.spent = append(d.spent, call+1)
		d.history = append(d.history, Iterate{
			Point:     at.Point,
			Gradient:  l.whole(iterate.Gradient, nil),
			Curvature: l.whole(iterate.Curvature, nil),
			FDStep:    iterate.FDStep,
		})
	}
	return d
}

// findSides sets where each of c's λ has ended. It reports whether one is
// stranded at a bound of its plan that is neither the floor nor the ceiling.
func (s *search) findSides(c *candidate) (stranded bool) {
	c.sides = slices.Clone(c.plan.sides)
	for _, k := range c.plan.freePenalties() {
		t := c.t[k]
		switch {
		case t <= s.bottom(k):
			c.sides[k] = lowEnd
		case t >= s.top(k):
			c.sides[k] = highEnd
		case t <= c.plan.lower[k] || t >= c.plan.upper[k]:
			stranded = !s.settings.Classic // which has no such bounds
		}
	}
	return stranded
}

// mapped returns f of each element of x.
func mapped(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}
