package minimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A point is an iterate with all that is known of it.
type point struct {
	Iterate
	hess          *mat.SymDense
	roundingError float64 // in F
	stepError     float64 // how far rounding in the differences may move a Newton step
}

// indistinct is the largest change of f that may be rounding alone: the errors of
// two values, doubled for safety.
func (p point) indistinct() float64 { return 4 * p.roundingError }

func (p *point) setHessian(hess *mat.SymDense) {
	p.hess = hess
	p.Curvature = make([]float64, len(p.X))
	for i := range p.X {
		p.Curvature[i] = hess.At(i, i)
	}
}

// objective is a problem with its settings filled in. It counts evaluations and
// keeps the first failure, after which every value is NaN. So a formula need
// not check each term.
type objective struct {
	Problem
	Settings
	ctx context.Context

	// shortestStep is the least step worth taking: Tol, until that proves too long.
	shortestStep float64

	evaluations, derivatives int
	failure                  Status
	err                      error
}

// The defaults, as [Settings] documents them.
const (
	defaultTol           = 1e-8
	defaultFDStep        = 1e-5
	defaultMaxIter       = 200
	defaultLinearMaxIter = 10000 // for the methods that converge only linearly
)

func newObjective(ctx context.Context, p Problem, start []float64, s *Settings) (*objective, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil; context.Background() is one that never ends")
	}
	o := &objective{Problem: p, ctx: ctx}
	if s != nil {
		o.Settings = *s
	}
	o.fillDefaults(len(start))
	if err := o.validate(start); err != nil {
		return nil, err
	}
	o.shortestStep = o.Tol
	if o.Textbook {
		o.MaxStep = math.Inf(1)
	}
	return o, nil
}

func (o *objective) fillDefaults(variables int) {
	if o.Derivatives == nil {
		o.Method = cmp.Or(o.Method, FDNewton)
	}
	o.Method = cmp.Or(o.Method, Newton)
	if o.Method == GradientDescent || o.Method == Aitken {
		o.MaxIter = cmp.Or(o.MaxIter, defaultLinearMaxIter)
	}
	o.MaxIter = cmp.Or(o.MaxIter, defaultMaxIter)
	o.Tol = cmp.Or(o.Tol, defaultTol)
	o.FDStep = cmp.Or(o.FDStep, defaultFDStep)
	o.MaxStep = cmp.Or(o.MaxStep, math.Inf(1))

	orAll := func(given []float64, value float64) []float64 {
		if given == nil {
			return slices.Repeat([]float64{value}, variables)
		}
		return given
	}
	o.Lower = orAll(o.Lower, math.Inf(-1))
	o.Upper = orAll(o.Upper, math.Inf(1))
	o.Curvature = orAll(o.Curvature, 1)
}

func (o *objective) validate(start []float64) error {
	n := len(start)
	areFinite := finite.All([]float64{o.Tol, o.GradTol, o.FDStep})
	noneIsNegative := min(o.Tol, o.GradTol, o.FDStep, o.MaxStep, float64(o.MaxIter)) >= 0
	switch {
	case n == 0 || !finite.All(start):
		return errors.New("the start needs at least one value, and all finite")
	case !slices.Contains(Methods(n), o.Method):
		return fmt.Errorf("method %q is not among those for %d variables, %v", o.Method, n, Methods(n))
	case o.exact() && o.Derivatives == nil:
		return fmt.Errorf("method %s needs the problem's Derivatives", o.Method)
	case !o.exact() && o.Func == nil:
		return fmt.Errorf("method %s needs the problem's Func", o.Method)
	case len(o.Lower) != n || len(o.Upper) != n || len(o.Curvature) != n:
		return fmt.Errorf("the bounds and Curvature must each be nil or hold %d values, like the start", n)
	case !areFinite || !noneIsNegative:
		return errors.New("tolerances, steps and MaxIter must be finite and not negative")
	case !finite.All(o.Curvature) || slices.Min(o.Curvature) <= 0:
		return errors.New("each Curvature must be positive and finite")
	}
	for i, lower := range o.Lower {
		upper := o.Upper[i]
		leavesRoom := lower <= upper && lower < math.Inf(1) && upper > math.Inf(-1)
		if !leavesRoom {
			return fmt.Errorf("the bounds %g and %g leave no room for variable %d", lower, upper, i)
		}
	}
	return nil
}

// exact reports whether the method calls Derivatives.
func (o *objective) exact() bool {
	return !slices.Contains([]Method{FDNewton, DHBackward, DHCentral, Brent}, o.Method)
}

// at evaluates f at x, with exact derivatives up to the given order.
func (o *objective) at(x []float64, order int) point {
	p := point{Iterate: Iterate{X: x, F: math.NaN()}}
	var hess *mat.SymDense
	if order > 0 {
		p.Gradient = make([]float64, len(x))
	}
	if order > 1 {
		hess = mat.NewSymDense(len(x), nil)
	}
	if o.err == nil {
		o.err = o.ctx.Err()
	}
	if o.err == nil && o.failure == "" {
		o.evaluations++
		if order > 0 {
			o.derivatives++
			p.F, o.err = o.Derivatives(x, p.Gradient, hess)
		} else {
			p.F, o.err = o.Func(x)
		}
	}
	if hess != nil {
		p.setHessian(hess)
	}

	switch {
	case o.err != nil && o.ctx.Err() != nil:
		o.failure = Canceled
		p.F = math.NaN()
	case o.err != nil:
		o.failure = Failed
		p.F = math.NaN()
	case math.IsNaN(p.F):
		o.failure = NotFinite
	case o.Noise != nil:
		p.roundingError = o.Noise(x)
	}
	p.roundingError = max(p.roundingError, 2*finite.Epsilon*math.Abs(p.F))
	return p
}

// moved returns x + share·step, brought within the bounds.
func (o *objective) moved(x []float64, share float64, step []float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = min(max(x[i]+share*step[i], o.Lower[i]), o.Upper[i])
	}
	return y
}

// free lists the variables that no bound holds against the gradient.
func (o *objective) free(p point) []int {
	var free []int
	for i, x := range p.X {
		if p.Gradient == nil || o.mayDescend(i, x, p.Gradient[i]) {
			free = append(free, i)
		}
	}
	return free
}

// mayDescend reports whether the bounds let variable i move from x against its slope.
func (o *objective) mayDescend(i int, x, slope float64) bool {
	clearOfLower := x > o.Lower[i] || slope <= 0
	clearOfUpper := x < o.Upper[i] || slope >= 0
	return clearOfLower && clearOfUpper
}

// largest returns the maximum norm, in which every length here is measured.
func largest(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
