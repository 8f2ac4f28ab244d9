package minimize_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/minimize"
)

// eachMethod tests a documented setting against every method.
func eachMethod(t *testing.T, test func(t *testing.T, method minimize.Method)) {
	for _, method := range minimize.Methods(1) {
		t.Run(string(method), func(t *testing.T) { test(t, method) })
	}
}

// onCatenary minimises eˣ − x, whose minimum is at 0.
func onCatenary(t *testing.T, start float64, s minimize.Settings) *minimize.Result {
	t.Helper()
	r, err := minimize.Minimize(t.Context(), catenary, []float64{start}, &s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestMaxStep(t *testing.T) {
	const maxStep = 0.25
	eachMethod(t, func(t *testing.T, method minimize.Method) {
		for _, start := range []float64{-9, 4} {
			r := onCatenary(t, start, minimize.Settings{Method: method, MaxStep: maxStep})
			for i := range r.Iterations {
				step := math.Abs(r.History[i+1].X[0] - r.History[i].X[0])
				if step > maxStep*(1+1e-12) {
					t.Fatalf("from %g, step %d is %g", start, i, step)
				}
			}
			if math.Abs(r.X[0]) > 1e-6 {
				t.Errorf("from %g it ends at %g", start, r.X[0])
			}
		}
	})
}

func TestTolAndGradTol(t *testing.T) {
	const loose = 1e-2
	eachMethod(t, func(t *testing.T, method minimize.Method) {
		tight := onCatenary(t, 1.3, minimize.Settings{Method: method})
		byStep := onCatenary(t, 1.3, minimize.Settings{Method: method, Tol: loose})
		if byStep.Iterations >= tight.Iterations || math.Abs(byStep.X[0]) > 10*loose {
			t.Errorf("Tol: %d iterations to %g, and %d without", byStep.Iterations, byStep.X[0], tight.Iterations)
		}

		bySlope := onCatenary(t, 1.3, minimize.Settings{Method: method, GradTol: loose})
		for i, iterate := range bySlope.History {
			slope := math.Expm1(iterate.X[0])
			if isSmall := math.Abs(slope) <= loose; isSmall != (i == bySlope.Iterations) {
				t.Errorf("GradTol: the slope is %g at iterate %d of %d", slope, i, bySlope.Iterations)
			}
		}
	})
}

func TestMaxIter(t *testing.T) {
	eachMethod(t, func(t *testing.T, method minimize.Method) {
		r, _ := minimize.Minimize(t.Context(), catenary, []float64{5}, &minimize.Settings{Method: method, MaxIter: 2, MaxStep: 1})
		if r.Status != minimize.IterationLimit || r.Iterations != 2 {
			t.Errorf("%s after %d iterations", r.Status, r.Iterations)
		}
	})
}

// watched is p with its evaluations passed to see.
func watched(p minimize.Problem, see func(x float64)) minimize.Problem {
	seen := p
	seen.Func = func(x []float64) (float64, error) {
		see(x[0])
		return p.Func(x)
	}
	seen.Derivatives = func(x, grad []float64, hess *mat.SymDense) (float64, error) {
		see(x[0])
		return p.Derivatives(x, grad, hess)
	}
	return seen
}

func TestFDStep(t *testing.T) {
	const h = 0x1p-7
	for _, method := range []minimize.Method{minimize.FDNewton, minimize.DHBackward, minimize.DHCentral, minimize.Brent} {
		seen := map[float64]bool{}
		p := watched(catenary, func(x float64) { seen[x] = true })
		r, _ := minimize.Minimize(t.Context(), p, []float64{1}, &minimize.Settings{Method: method, FDStep: h})
		if !seen[r.X[0]-h] {
			t.Errorf("%s took no difference with the step at %g", method, r.X[0])
		}
	}
}

func TestOnlyDifferencesReachPastABound(t *testing.T) {
	const lower, upper, h = -0.5, 2, 1e-3
	eachMethod(t, func(t *testing.T, method minimize.Method) {
		for _, textbook := range []bool{false, true} {
			p := watched(catenary, func(x float64) {
				if x < lower-2.001*h || x > upper+2.001*h {
					t.Errorf("with Textbook %v, f is evaluated at %g", textbook, x)
				}
			})
			p.Lower, p.Upper = []float64{lower}, []float64{upper}
			s := &minimize.Settings{Method: method, FDStep: h, Textbook: textbook}
			if r, err := minimize.Minimize(t.Context(), p, []float64{1.9}, s); r == nil {
				t.Fatal(err)
			}
		}
	})
}

// With Curvature scaled like f, no method can tell that f was scaled.
func TestCurvatureGivesTheScale(t *testing.T) {
	const scale = 1 << 20
	scaled := scalar(func(x float64) (float64, float64, float64) {
		return scale * (math.Exp(x) - x), scale * (math.Exp(x) - 1), scale * math.Exp(x)
	})
	eachMethod(t, func(t *testing.T, method minimize.Method) {
		want := onCatenary(t, 1, minimize.Settings{Method: method})
		got, err := minimize.Minimize(t.Context(), scaled, []float64{1}, &minimize.Settings{Method: method, Curvature: []float64{scale}})
		if err != nil || got.Evaluations != want.Evaluations || got.X[0] != want.X[0] {
			t.Errorf("%d evaluations to %v, want %d to %v; error %v", got.Evaluations, got.X, want.Evaluations, want.X, err)
		}
	})
}

func TestNilArguments(t *testing.T) {
	var noContext context.Context
	if r, err := minimize.Minimize(noContext, sine, []float64{1}, nil); r != nil || err == nil {
		t.Error("a nil context is accepted")
	}
	var noResult *minimize.Result
	for _, r := range []*minimize.Result{noResult, {}} {
		if _, ok := r.Order(); ok {
			t.Errorf("%v has an order", r)
		}
	}
}
