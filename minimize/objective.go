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
)

const epsilon = 0x1p-52

// A point is an iterate with all that is known of it.
type point struct {
	Iterate
	hess  *mat.SymDense
	noise float64 // rounding error in F
	blur  float64 // how far rounding in the differences may move a Newton step
}

func (p *point) setHessian(hess *mat.SymDense) {
	p.hess, p.Curvature = hess, make([]float64, len(p.X))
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
	ctx                      context.Context
	shortest                 float64 // the least step worth taking: Tol, until that proves too long
	evaluations, derivatives int
	failure                  Status
	err                      error
}

func newObjective(ctx context.Context, p Problem, start []float64, s *Settings) (*objective, error) {
	o := &objective{Problem: p, ctx: ctx}
	if s != nil {
		o.Settings = *s
	}
	n := len(start)
	if o.Method == "" && p.Derivatives == nil {
		o.Method = FDNewton
	}
	o.Method, o.Tol, o.FDStep = cmp.Or(o.Method, Newton), cmp.Or(o.Tol, 1e-8), cmp.Or(o.FDStep, 1e-5)
	if o.MaxIter == 0 && (o.Method == GradientDescent || o.Method == Aitken) {
		o.MaxIter = 10000
	}
	o.MaxIter, o.MaxStep = cmp.Or(o.MaxIter, 200), cmp.Or(o.MaxStep, math.Inf(1))
	o.shortest = o.Tol
	fill := func(given []float64, value float64) []float64 {
		if given == nil {
			return slices.Repeat([]float64{value}, n)
		}
		return given
	}
	o.Lower, o.Upper, o.Curvature = fill(o.Lower, math.Inf(-1)), fill(o.Upper, math.Inf(1)), fill(o.Curvature, 1)
	switch {
	case n == 0 || !finite(start...):
		return nil, errors.New("the start needs at least one value, and all finite")
	case !slices.Contains(Methods(n), o.Method):
		return nil, fmt.Errorf("method %q is not among those for %d variables, %v", o.Method, n, Methods(n))
	case o.exact() && p.Derivatives == nil:
		return nil, fmt.Errorf("method %s needs the problem's Derivatives", o.Method)
	case !o.exact() && p.Func == nil:
		return nil, fmt.Errorf("method %s needs the problem's Func", o.Method)
	case len(o.Lower) != n || len(o.Upper) != n || len(o.Curvature) != n:
		return nil, fmt.Errorf("the bounds and Curvature must each be nil or hold %d values, like the start", n)
	case !finite(o.Tol, o.GradTol, o.FDStep) || !(min(o.Tol, o.GradTol, o.FDStep, o.MaxStep, float64(o.MaxIter)) >= 0):
		return nil, errors.New("tolerances, steps and MaxIter must be finite and not negative")
	case !finite(o.Curvature...) || slices.Min(o.Curvature) <= 0:
		return nil, errors.New("each Curvature must be positive and finite")
	}
	for i, lower := range o.Lower {
		if !(lower <= o.Upper[i]) || math.IsInf(lower, 1) || math.IsInf(o.Upper[i], -1) {
			return nil, fmt.Errorf("the bounds %g and %g leave no room for variable %d", lower, o.Upper[i], i)
		}
	}
	return o, nil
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
		o.failure, p.F = Canceled, math.NaN()
	case o.err != nil:
		o.failure, p.F = Failed, math.NaN()
	case math.IsNaN(p.F):
		o.failure = NotFinite
	case o.Noise != nil:
		p.noise = o.Noise(x)
	}
	p.noise = max(p.noise, 2*epsilon*math.Abs(p.F))
	return p
}

// moved returns x + length·step, brought within the bounds.
func (o *objective) moved(x []float64, length float64, step []float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = min(max(x[i]+length*step[i], o.Lower[i]), o.Upper[i])
	}
	return y
}

// free lists the variables that no bound holds against the gradient.
func (o *objective) free(p point) []int {
	var free []int
	for i, x := range p.X {
		if p.Gradient == nil || (x > o.Lower[i] || p.Gradient[i] <= 0) && (x < o.Upper[i] || p.Gradient[i] >= 0) {
			free = append(free, i)
		}
	}
	return free
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func largest(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
