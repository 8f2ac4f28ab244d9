package gcv

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// A plan is all that a local method is told, in log λ.
type plan struct {
	start, lower, upper, curvature []float64
	sides                          []int // not 0 for a λ that is held at an end
}

// atEnds returns the candidate for a plan that leaves no λ free.
func (p plan) atEnds(at sample) candidate {
	return candidate{sample: at, status: endStatus(p.sides), sides: p.sides, plan: p, history: []Iterate{{Point: at.Point}}}
}

func endStatus(sides []int) Status {
	switch {
	case slices.Contains(sides, 0):
		return Converged
	case slices.Contains(sides, -1):
		return AtFloor
	}
	return AtCeiling
}

// free returns the entries of values for the λ that are not held.
func (p plan) free(values []float64) []float64 {
	var free []float64
	for k, side := range p.sides {
		if side == 0 {
			free = append(free, values[k])
		}
	}
	return free
}

// whole is the inverse of free: the held entries come from others.
func (p plan) whole(free, others []float64) []float64 {
	if free == nil {
		return nil
	}
	values := make([]float64, len(p.sides))
	copy(values, others)
	for k, side := range p.sides {
		if side == 0 {
			values[k], free = free[0], free[1:]
		}
	}
	return values
}

// A local is the criterion as a method sees it: a function of the free λ.
type local struct {
	*search
	plan
	asked   [][]float64 // the points of samples
	samples []sample
}

func (l *local) value(x []float64, order int) (sample, error) {
	evaluate := l.at
	point := l.whole(x, l.start)
	if l.settings.Classic {
		evaluate, point = l.classicAt, l.whole(x, mapped(l.start, math.Exp))
	}
	at, err := evaluate(point, order)
	if errors.Is(err, linsys.ErrPrecision) && len(l.samples) > 0 { // the method steps back
		at, err = sample{Point: Point{Lambdas: mapped(point, math.Exp), Score: math.Inf(1)}, t: at.t, f: math.Inf(1)}, nil
	}
	l.asked, l.samples = append(l.asked, slices.Clone(x)), append(l.samples, at)
	return at, err
}

func (l *local) problem() minimize.Problem {
	return minimize.Problem{
		Func: func(x []float64) (float64, error) {
			at, err := l.value(x, 0)
			return at.f, err
		},
		Derivatives: func(x, grad []float64, hess *mat.SymDense) (float64, error) {
			order := 1
			if hess != nil {
				order = 2
			}
			at, err := l.value(x, order)
			if err != nil || math.IsInf(at.f, 1) {
				return at.f, err
			}
			copy(grad, l.free(at.grad))
			for k, i := 0, 0; k < len(l.sides) && hess != nil; k++ {
				if l.sides[k] == 0 {
					for j, v := range l.free(at.hess[k*len(l.sides):]) {
						hess.SetSym(i, j, v)
					}
					i++
				}
			}
			return at.f, nil
		},
		Noise: func([]float64) float64 { return l.samples[len(l.samples)-1].noise },
		Lower: l.free(l.lower), Upper: l.free(l.upper),
	}
}

// A descent is one run of a method.
type descent struct {
	candidate
	order float64 // observed, or 0
	spent []int   // evaluations, up to each iterate
}

// descend runs the settings' method, and keeps its cost apart from the grids'.
func (s *search) descend(p plan) (candidate, error) {
	shared, clock := s.spent().minus(s.local), startClock()
	d, err := s.trace(p, s.settings.Method)
	s.local, s.localSeconds = s.spent().minus(shared), s.localSeconds+clock()
	return d.candidate, err
}

// trace runs the method as the plan says.
func (s *search) trace(p plan, method minimize.Method) (descent, error) {
	l := &local{search: s, plan: p}
	problem, start := l.problem(), p.free(p.start)
	settings := minimize.Settings{
		Method: method, Tol: s.settings.Tol, MaxIter: s.settings.MaxIter, FDStep: s.settings.FDStep, MaxStep: 3, Curvature: p.free(p.curvature),
	}
	if s.settings.Classic {
		start = l.makeClassic(&problem, &settings)
	}
	r, err := minimize.Minimize(s.ctx, problem, start, &settings)
	if err != nil && !errors.Is(err, minimize.ErrNotConverged) {
		return descent{}, err
	}
	s.cost.Iterations += r.Iterations
	d, found := descent{candidate: candidate{plan: p, distance: r.Distance, stop: r.Status, sides: slices.Clone(p.sides)}}, 0
	for _, it := range r.History {
		found += slices.IndexFunc(l.asked[found:], func(x []float64) bool { return slices.Equal(x, it.X) })
		if at := l.samples[found]; !math.IsInf(at.f, 1) || d.history == nil {
			d.sample, d.spent = at, append(d.spent, found+1)
			d.history = append(d.history, Iterate{at.Point, p.whole(it.Gradient, nil), p.whole(it.Curvature, nil), it.FDStep})
		}
	}
	d.order, _ = r.Order()
	if s.settings.Classic { // back to the terms in which candidates are compared
		t := d.t
		d.sample, d.distance = s.score(d.Lambdas, d.sums), d.distance/slices.Min(d.Lambdas)
		d.t = t
	}

	stranded := false // at a bound that is neither the floor nor the ceiling
	for k, t := range d.t {
		switch {
		case p.sides[k] != 0:
		case t <= s.bottom(k):
			d.sides[k] = -1
		case t >= s.top(k):
			d.sides[k] = 1
		case t <= p.lower[k] || t >= p.upper[k]:
			stranded = !s.settings.Classic
		}
	}
	if d.status = endStatus(d.sides); err != nil || stranded {
		d.status = NotConverged
	}
	return d, nil
}

func mapped(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}
