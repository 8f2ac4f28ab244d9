package minimize_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/gcvselect/gcvselect/minimize"
)

// scalar makes a problem of a function that returns f, f′ and f″.
func scalar(f func(x float64) (float64, float64, float64)) minimize.Problem {
	return minimize.Problem{
		Func: func(x []float64) (float64, error) {
			value, _, _ := f(x[0])
			return value, nil
		},
		Derivatives: func(x, grad []float64, hess *mat.SymDense) (float64, error) {
			value, first, second := f(x[0])
			grad[0] = first
			if hess != nil {
				hess.SetSym(0, 0, second)
			}
			return value, nil
		},
	}
}

type smooth interface {
	Func(x []float64) float64
	Grad(grad, x []float64)
	Hess(hess *mat.SymDense, x []float64)
}

func problem(f smooth) minimize.Problem {
	return minimize.Problem{
		Func: func(x []float64) (float64, error) { return f.Func(x), nil },
		Derivatives: func(x, grad []float64, hess *mat.SymDense) (float64, error) {
			f.Grad(grad, x)
			if hess != nil {
				f.Hess(hess, x)
			}
			return f.Func(x), nil
		},
	}
}

type rosenbrock struct{ functions.ExtendedRosenbrock }

func (rosenbrock) Hess(hess *mat.SymDense, x []float64) {
	hess.SetSym(0, 0, 2-400*x[1]+1200*x[0]*x[0])
	hess.SetSym(0, 1, -400*x[0])
	hess.SetSym(1, 1, 200)
}

// beale replaces gonum's Hessian, whose residuals have x[1] where x[0] belongs.
type beale struct{ functions.Beale }

// Hess is 2Σ(∇r∇rᵀ + r∇²r) over the residuals r = cₖ − u(1 − vᵏ).
func (beale) Hess(hess *mat.SymDense, x []float64) {
	u, v := x[0], x[1]
	hess.Zero()
	for i, c := range []float64{1.5, 2.25, 2.625} {
		power := []float64{v, v * v, v * v * v}[i]
		slope := []float64{1, 2 * v, 3 * v * v}[i]
		bend := []float64{0, 2, 6 * v}[i]
		r := c - u*(1-power)
		hess.SymRankOne(hess, 2, mat.NewVecDense(2, []float64{power - 1, u * slope}))
		hess.SetSym(0, 1, hess.At(0, 1)+2*r*slope)
		hess.SetSym(1, 1, hess.At(1, 1)+2*r*u*bend)
	}
}

// form is ½xᵀAx + quartic·Σxᵢ⁴ − Σxᵢ.
type form struct {
	a       *mat.SymDense
	quartic float64
}

func (f form) Func(x []float64) float64 {
	v := mat.NewVecDense(len(x), x)
	return mat.Inner(v, f.a, v)/2 + f.quartic*math.Pow(floats.Norm(x, 4), 4) - floats.Sum(x)
}

func (f form) Grad(grad, x []float64) {
	mat.NewVecDense(len(x), grad).MulVec(f.a, mat.NewVecDense(len(x), x))
	for i, v := range x {
		grad[i] += 4*f.quartic*v*v*v - 1
	}
}

func (f form) Hess(hess *mat.SymDense, x []float64) {
	hess.CopySym(f.a)
	for i, v := range x {
		hess.SetSym(i, i, hess.At(i, i)+12*f.quartic*v*v)
	}
}

var (
	bowl  = mat.NewSymDense(2, []float64{3, 1, 1, 2})
	cubic = scalar(func(x float64) (float64, float64, float64) {
		return x*x*x/3 - 2*x*x + 2*x + 3, x*x - 4*x + 2, 2*x - 4
	})
	sine = scalar(func(x float64) (float64, float64, float64) {
		return x*x + math.Sin(x), 2*x + math.Cos(x), 2 - math.Sin(x)
	})
	twoWells = scalar(func(x float64) (float64, float64, float64) {
		return (((x-6)*x+13)*x-12)*x + 4, ((4*x-18)*x+26)*x - 12, (12*x-36)*x + 26
	})
	catenary = scalar(func(x float64) (float64, float64, float64) {
		return math.Exp(x) - x, math.Exp(x) - 1, math.Exp(x)
	})
	line = scalar(func(x float64) (float64, float64, float64) { return x, 1, 0 })
)

func TestEveryMethodFindsKnownMinima(t *testing.T) {
	for _, method := range minimize.Methods(1) {
		for _, c := range []struct {
			name    string
			problem minimize.Problem
			starts  []float64
			minima  []float64
		}{
			{"cubic", cubic, []float64{2.5, 3, 5}, []float64{2 + math.Sqrt2}},
			{"sine", sine, []float64{-7, 0, 1, 30}, []float64{-0.4501836112948}},
			{"two wells", twoWells, []float64{0, 0.9, 1.4, 1.5, 1.5001, 1.7, 4}, []float64{1, 2}},
		} {
			for _, start := range c.starts {
				s := &minimize.Settings{Method: method, MaxStep: 2} // the cubic falls for ever beyond its maximum
				r, err := minimize.Minimize(t.Context(), c.problem, []float64{start}, s)
				if err != nil || math.Abs(r.X[0]-c.minima[floats.NearestIdx(c.minima, r.X[0])]) > 2e-7 {
					t.Errorf("%s on %s from %g: x = %v, error %v", method, c.name, start, r.X, err)
				}
			}
		}
	}
}

func TestNewtonIterationCounts(t *testing.T) {
	for _, c := range []struct {
		name  string
		f     smooth
		start []float64
		most  int
	}{
		{"quadratic", form{bowl, 0}, []float64{50, -70}, 1},
		{"convex quartic", form{bowl, 1}, []float64{1, -1}, 6},
		{"Rosenbrock", rosenbrock{}, []float64{-1.2, 1}, 30},
	} {
		r, err := minimize.Minimize(t.Context(), problem(c.f), c.start, &minimize.Settings{GradTol: 1e-5})
		if grad := r.History[r.Iterations].Gradient; err != nil || r.Iterations > c.most || floats.Norm(grad, math.Inf(1)) > 1e-5 {
			t.Errorf("%s: %d iterations to gradient %v, error %v", c.name, r.Iterations, grad, err)
		}
	}
}

var standard = []struct {
	name        string
	f           smooth
	start, want []float64
	stiff       bool // too ill-conditioned for steepest descent
}{
	{"Beale", beale{}, []float64{1, 1}, []float64{3, 0.5}, false},
	{"BrownAndDennis", functions.BrownAndDennis{}, []float64{25, 5, -5, -1}, functions.BrownAndDennis{}.Minima()[0].X, false},
	{"Rosenbrock", rosenbrock{}, []float64{-1.2, 1}, []float64{1, 1}, true},
	{"Watson", functions.Watson{}, make([]float64, 6), functions.Watson{}.Minima()[0].X, true},
	{"Wood", functions.Wood{}, []float64{-3, -1, -3, -1}, []float64{1, 1, 1, 1}, true},
}

// A wrong Hessian would still let Newton converge, but make its counts meaningless.
func TestStandardHessiansAreTrue(t *testing.T) {
	for _, c := range standard {
		n, x := len(c.start), slices.Clone(c.want)
		floats.AddConst(0.3, x)
		hess, want := mat.NewSymDense(n, nil), mat.NewDense(n, n, nil)
		c.f.Hess(hess, x)
		fd.Jacobian(want, c.f.Grad, x, &fd.JacobianSettings{Formula: fd.Central})
		if !mat.EqualApprox(hess, want, 1e-6) {
			t.Errorf("%s: the Hessian is\n%v\nbut differences give\n%v", c.name, mat.Formatted(hess), mat.Formatted(want))
		}
	}
}

func TestStandardProblems(t *testing.T) {
	for _, c := range standard {
		for _, method := range minimize.Methods(2) {
			if c.stiff && (method == minimize.GradientDescent || method == minimize.Aitken) {
				continue
			}
			r, err := minimize.Minimize(t.Context(), problem(c.f), c.start, &minimize.Settings{Method: method, MaxIter: 20000})
			if err != nil || !floats.EqualApprox(r.X, c.want, 1e-5) {
				t.Errorf("%s on %s: x = %v, error %v", method, c.name, r.X, err)
			}
		}
	}
}

// BenchmarkNewtonBesideGonum reports evaluations to a gradient of 1e-8.
func BenchmarkNewtonBesideGonum(b *testing.B) {
	for _, c := range standard {
		b.Run(c.name, func(b *testing.B) {
			var ours *minimize.Result
			for b.Loop() {
				ours, _ = minimize.Minimize(b.Context(), problem(c.f), c.start, &minimize.Settings{GradTol: 1e-8, Tol: 1e-15})
			}
			theirs, err := optimize.Minimize(optimize.Problem{Func: c.f.Func, Grad: c.f.Grad, Hess: c.f.Hess},
				c.start, &optimize.Settings{GradientThreshold: 1e-8}, &optimize.Newton{})
			if err != nil {
				b.Log("gonum:", err)
			}
			b.ReportMetric(float64(ours.Evaluations), "evaluations")
			b.ReportMetric(float64(theirs.FuncEvaluations), "gonum-values")
			b.ReportMetric(float64(theirs.HessEvaluations), "gonum-hessians")
		})
	}
}

func TestOrdersOfConvergence(t *testing.T) {
	for method, want := range map[minimize.Method][2]float64{
		minimize.Newton: {1.9, 2.1}, minimize.FDNewton: {1.9, 2.1},
		minimize.Secant: {1.4, 1.9}, minimize.Broyden: {1.4, 1.9},
		minimize.GradientDescent: {0.95, 1.05}, minimize.Aitken: {1.8, 2.2},
	} {
		s := &minimize.Settings{Method: method, Curvature: []float64{1.6}, Tol: 1e-12}
		r, err := minimize.Minimize(t.Context(), catenary, []float64{1}, s)
		if order, ok := r.Order(); err != nil || !ok || order < want[0] || order > want[1] {
			t.Errorf("%s: order %g, want within %v; error %v", method, order, want, err)
		}
	}
}

func TestDeltaSquaredIsAheadOfItsSequence(t *testing.T) {
	s := &minimize.Settings{Method: minimize.GradientDescent, Curvature: []float64{1.6}, Tol: 1e-5}
	r, err := minimize.Minimize(t.Context(), catenary, []float64{0.1}, s)
	if err != nil || r.Iterations < 6 {
		t.Fatal(r.Iterations, err)
	}
	var sequence []float64
	for _, iterate := range r.History {
		sequence = append(sequence, iterate.X[0])
	}
	for i, y := range minimize.DeltaSquared(sequence) {
		if math.Abs(y) > math.Abs(sequence[i+2])/2 {
			t.Errorf("term %d: %g is not ahead of %g", i, y, sequence[i+2])
		}
	}
	if got := minimize.DeltaSquared([]float64{1, 2, 3}); got[0] != 3 {
		t.Errorf("a straight sequence gives %v", got)
	}
}

func TestBounds(t *testing.T) {
	for _, method := range minimize.Methods(1) {
		for _, start := range []float64{-5, 0.5, 3} {
			p := catenary
			p.Lower, p.Upper = []float64{0.5}, []float64{4}
			r, err := minimize.Minimize(t.Context(), p, []float64{start}, &minimize.Settings{Method: method})
			if err != nil || r.Status != minimize.AtBound || r.X[0] != 0.5 {
				t.Errorf("%s from %g: %s at %v, error %v", method, start, r.Status, r.X, err)
			}
			for _, iterate := range r.History {
				if iterate.X[0] < 0.5 {
					t.Errorf("%s went to %v", method, iterate.X)
				}
			}
		}
	}
	for _, method := range minimize.Methods(2) {
		p := problem(form{bowl, 0})
		p.Lower = []float64{1, -9}
		r, err := minimize.Minimize(t.Context(), p, []float64{4, 4}, &minimize.Settings{Method: method})
		if err != nil || !floats.EqualApprox(r.X, []float64{1, 0}, 1e-6) {
			t.Errorf("%s with one variable held: %v, error %v", method, r.X, err)
		}
	}
}

func TestEachFailureHasItsStatus(t *testing.T) {
	broken := errors.New("broken")
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	constant := func(v float64, err error) minimize.Problem {
		return minimize.Problem{Func: func([]float64) (float64, error) { return v, err }}
	}
	saddle := problem(form{mat.NewSymDense(2, []float64{1, 0, 0, -1}), 0})
	textbook := func(m minimize.Method) minimize.Settings { return minimize.Settings{Method: m, Textbook: true} }
	for _, c := range []struct {
		want     minimize.Status
		problem  minimize.Problem
		start    []float64
		settings minimize.Settings
		err      error
	}{
		{minimize.Maximum, twoWells, []float64{1.49}, textbook(minimize.Newton), nil},
		{minimize.Maximum, twoWells, []float64{1.49}, textbook(minimize.DHBackward), nil},
		{minimize.Maximum, twoWells, []float64{1.49}, textbook(minimize.DHCentral), nil},
		{minimize.Saddle, saddle, []float64{3, 3}, textbook(minimize.Newton), nil},
		{minimize.Diverged, saddle, []float64{3, 3}, minimize.Settings{}, nil},
		{minimize.Diverged, line, []float64{3}, textbook(minimize.Newton), nil},
		{minimize.Diverged, line, []float64{3}, minimize.Settings{Method: minimize.Brent}, nil},
		{minimize.Stalled, line, []float64{3}, textbook(minimize.DHCentral), nil},
		{minimize.Flat, constant(1, nil), []float64{3}, minimize.Settings{}, nil},
		{minimize.NotFinite, constant(math.NaN(), nil), []float64{3}, minimize.Settings{}, nil},
		{minimize.IterationLimit, catenary, []float64{9}, minimize.Settings{MaxIter: 2}, nil},
		{minimize.Failed, constant(0, broken), []float64{3}, minimize.Settings{}, broken},
		{minimize.Canceled, catenary, []float64{3}, minimize.Settings{}, context.Canceled},
	} {
		ctx := t.Context()
		if c.want == minimize.Canceled {
			ctx = canceled
		}
		if c.err == nil {
			c.err = minimize.ErrNotConverged
		}
		if r, err := minimize.Minimize(ctx, c.problem, c.start, &c.settings); r.Status != c.want || !errors.Is(err, c.err) {
			t.Errorf("want %s from %+v, got %s and %v", c.want, c.settings, r.Status, err)
		}
	}
}

func TestStepWidensOnlyWhenRoundingDemands(t *testing.T) {
	for offset, widened := range map[float64]bool{0: false, 1e7: true} {
		p := minimize.Problem{Func: func(x []float64) (float64, error) { return offset + math.Exp(x[0]) - x[0], nil }}
		r, err := minimize.Minimize(t.Context(), p, []float64{1}, nil)
		if h := r.History[r.Iterations].FDStep; err != nil || math.Abs(r.X[0]) > 1e-4 || (h > 1e-5) != widened {
			t.Errorf("offset %g: x = %v with h = %g, error %v", offset, r.X, h, err)
		}
	}
}

func TestInvalidArguments(t *testing.T) {
	crossed := sine
	crossed.Lower, crossed.Upper = []float64{2}, []float64{1}
	for name, c := range map[string]struct {
		problem  minimize.Problem
		start    []float64
		settings minimize.Settings
	}{
		"no function":    {start: []float64{1}},
		"no start":       {problem: sine},
		"NaN start":      {problem: sine, start: []float64{math.NaN()}},
		"crossed bounds": {problem: crossed, start: []float64{1}},
		"scalar method":  {sine, []float64{1, 2}, minimize.Settings{Method: minimize.Brent}},
		"negative step":  {sine, []float64{1}, minimize.Settings{FDStep: -1}},
		"no derivatives": {minimize.Problem{Func: sine.Func}, []float64{1}, minimize.Settings{Method: minimize.Secant}},
	} {
		if r, err := minimize.Minimize(t.Context(), c.problem, c.start, &c.settings); r != nil || err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestAnInflectionIsNoMinimum(t *testing.T) {
	for _, method := range []minimize.Method{minimize.Newton, minimize.FDNewton, minimize.Secant, minimize.DHCentral} {
		for power, minimum := range map[float64]bool{3: false, 4: true} {
			p := minimize.Problem{
				Func: func(x []float64) (float64, error) { return math.Pow(x[0], power), nil },
				Derivatives: func(x, grad []float64, hess *mat.SymDense) (float64, error) {
					grad[0] = power * math.Pow(x[0], power-1)
					if hess != nil {
						hess.SetSym(0, 0, power*(power-1)*math.Pow(x[0], power-2))
					}
					return math.Pow(x[0], power), nil
				},
			}
			r, err := minimize.Minimize(t.Context(), p, []float64{0.3}, &minimize.Settings{Method: method})
			if !minimum && err == nil || minimum && math.Abs(r.X[0]) > 1e-3 {
				t.Errorf("%s on x^%g: %s at %g", method, power, r.Status, r.X[0])
			}
		}
	}
}
