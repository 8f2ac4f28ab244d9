package gcv_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// gravity is a first-kind integral equation: the field, at depth 0.25, of a mass
// that lies along a line. It returns the matrix, noisy data and the true solution.
func gravity(seed uint64, n int, sigma float64) (a *mat.Dense, y, truth []float64) {
	const depth = 0.25
	random := rand.New(rand.NewPCG(seed, 3))
	place := func(i int) float64 { return (float64(i) + 0.5) / float64(n) }
	a = mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 {
		return depth / math.Pow(math.Hypot(depth, place(i)-place(j)), 3) / float64(n)
	}, a)
	for j := range n {
		truth = append(truth, math.Sin(math.Pi*place(j)))
	}
	for i := range n {
		y = append(y, floats.Dot(a.RawRowView(i), truth)+sigma*random.NormFloat64())
	}
	return a, y, truth
}

// hatSums are what the criteria are defined by, from the hat matrix itself.
type hatSums struct{ n, rss, edf, traceOfSquare, norm float64 }

// ridgeByHat forms H = A(AᵀA + Λ)⁻¹Aᵀ, where column j's λ is lambdaOf(j).
func ridgeByHat(t *testing.T, a *mat.Dense, y []float64, lambdaOf func(j int) float64) hatSums {
	t.Helper()
	n, p := a.Dims()
	var normal, pseudoinverse, hat, square mat.Dense
	normal.Mul(a.T(), a)
	for j := range p {
		normal.Set(j, j, normal.At(j, j)+lambdaOf(j))
	}
	if err := pseudoinverse.Solve(&normal, a.T()); err != nil {
		t.Fatal(err)
	}
	hat.Mul(a, &pseudoinverse)
	square.Mul(&hat, &hat)
	var beta, residual mat.VecDense
	beta.MulVec(&pseudoinverse, mat.NewVecDense(n, y))
	residual.MulVec(a, &beta)
	residual.SubVec(mat.NewVecDense(n, y), &residual)
	return hatSums{
		n:             float64(n),
		rss:           mat.Dot(&residual, &residual),
		edf:           hat.Trace(),
		traceOfSquare: square.Trace(),
		norm:          beta.Norm(2),
	}
}

func (h hatSums) gcv() float64 { return h.n * h.rss / ((h.n - h.edf) * (h.n - h.edf)) }

func (h hatSums) robust(rho float64) float64 { return (rho + (1-rho)*h.traceOfSquare/h.n) * h.gcv() }

// curvature is that of the circle through three points of the L-curve.
func curvature(before, at, after hatSums) float64 {
	point := func(h hatSums) complex128 { return complex(math.Log(h.rss)/2, math.Log(h.norm)) }
	length := func(z complex128) float64 { return math.Hypot(real(z), imag(z)) }
	u, v := point(at)-point(before), point(after)-point(at)
	return 2 * (real(u)*imag(v) - imag(u)*real(v)) / (length(u) * length(v) * length(u+v))
}

func TestCriteriaMatchTheirDefinitions(t *testing.T) {
	const sigma = 0.02
	a, y, _ := gravity(1, 30, sigma)
	at := func(lambda float64) hatSums { return ridgeByHat(t, a, y, func(int) float64 { return lambda }) }
	cases := []struct {
		settings gcv.Settings
		method   minimize.Method
		score    func(lambda float64) float64
	}{
		{gcv.Settings{Criterion: gcv.Robust, Robustness: 0.3}, minimize.Secant, func(lambda float64) float64 {
			return at(lambda).robust(0.3)
		}},
		{gcv.Settings{Criterion: gcv.UBRE, Sigma: sigma, Gamma: 1.2}, minimize.Newton, func(lambda float64) float64 {
			h := at(lambda)
			return h.rss/h.n + 2*1.2*sigma*sigma*h.edf/h.n - sigma*sigma
		}},
		{gcv.Settings{Criterion: gcv.LCurve}, minimize.Secant, func(lambda float64) float64 {
			const step = 1.005
			return -curvature(at(lambda/step), at(lambda), at(lambda*step))
		}},
	}
	for _, c := range cases {
		for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse} {
			t.Run(fmt.Sprint(c.settings.Criterion, "/", solver), func(t *testing.T) {
				s := c.settings
				s.NoIntercept = true
				s.Solver = solver
				r := ridge(t, a, y, &s)
				if r.Status != gcv.Converged || r.Method != c.method {
					t.Errorf("it ended %s by %s", r.Status, r.Method)
				}
				lowest := c.score(r.Lambda)
				within(t, "the score", r.Score, lowest, 1e-4)
				for _, factor := range []float64{1e-2, 0.3, 0.97, 1.03, 3, 1e2} {
					if c.score(r.Lambda*factor) <= lowest {
						t.Errorf("the score is lower at %g times λ", factor)
					}
				}
			})
		}
	}
}

func TestEveryMethodReachesEveryCriterionsAnswer(t *testing.T) {
	a, y, _ := gravity(2, 30, 0.02)
	for _, c := range gcv.Criteria() {
		s := gcv.Settings{NoIntercept: true, Criterion: c.Criterion, Sigma: 0.02}
		if c.Criterion == gcv.TargetEDF {
			s.TargetEDF = 6
		}
		want := ridge(t, a, y, &s)
		for _, method := range minimize.Methods(1) {
			s.Method = method
			within(t, fmt.Sprint(c.Criterion, " by ", method), ridge(t, a, y, &s).Lambda, want.Lambda, 1e-3)
		}
	}
}

func TestRobustWithTwoPenalties(t *testing.T) {
	x, y := simulate(4, 40, []float64{3, 3, 3, 1, 1, 1})
	penalties := []linsys.Penalty{linsys.Ridge(0, 1, 2), linsys.Ridge(3, 4, 5)}
	floats.AddConst(-2, y)
	r := ridge(t, x, y, &gcv.Settings{NoIntercept: true, Criterion: gcv.Robust, Penalties: penalties})
	score := func(first, second float64) float64 {
		lambdas := []float64{r.Lambdas[0] * first, r.Lambdas[1] * second}
		return ridgeByHat(t, x, y, func(j int) float64 { return lambdas[j/3] }).robust(0.1)
	}
	within(t, "the score", r.Score, score(1, 1), 1e-10)
	for _, factor := range []float64{0.99, 1.01} {
		if min(score(factor, 1), score(1, factor)) < score(1, 1)*(1-1e-8) {
			t.Errorf("the score is lower with a λ times %g", factor)
		}
	}
}

func TestTargetsAreMetOrEndAtAnEnd(t *testing.T) {
	a, y, _ := gravity(1, 30, 0.02)
	for _, solver := range []linsys.Solver{linsys.SolverSVD, linsys.SolverSparse} {
		fit := func(s gcv.Settings) (*gcv.Result, hatSums) {
			s.NoIntercept = true
			s.Solver = solver
			r := ridge(t, a, y, &s)
			return r, ridgeByHat(t, a, y, func(int) float64 { return r.Lambda })
		}
		r, hat := fit(gcv.Settings{Criterion: gcv.Discrepancy, Sigma: 0.03})
		within(t, "RSS", hat.rss, 30*0.03*0.03, 1e-7)
		within(t, "the discrepancy", r.Score, 1, 1e-7)

		r, hat = fit(gcv.Settings{TargetEDF: 5.5})
		within(t, "edf", hat.edf, 5.5, 1e-7)
		within(t, "the score at a target edf", r.Score, hat.gcv(), 1e-9)

		for _, c := range []struct {
			settings gcv.Settings
			want     gcv.Status
		}{
			{gcv.Settings{TargetEDF: 29}, gcv.AtFloor},
			{gcv.Settings{Criterion: gcv.Discrepancy, Sigma: 1e-6}, gcv.AtFloor},
			{gcv.Settings{Criterion: gcv.Discrepancy, Sigma: 100}, gcv.AtCeiling},
		} {
			r, _ := fit(c.settings)
			if r.Status != c.want || !warns(r, gcv.WarningCode(c.want)) {
				t.Errorf("%s: %+v ended %s with %v", solver, c.settings, r.Status, r.Warnings)
			}
		}
	}
}

func TestATargetEDFNeedsNoSignal(t *testing.T) {
	x, _ := simulate(1, 20, repeat(1, 5))
	within(t, "edf", ridge(t, x, repeat(7, 20), &gcv.Settings{TargetEDF: 3}).EDF, 3, 1e-7)
}

func TestCriteriaNameTheSettingAtFault(t *testing.T) {
	two := []linsys.Penalty{linsys.Ridge(0), linsys.Ridge(1)}
	for _, c := range []struct {
		settings gcv.Settings
		want     string
	}{
		{gcv.Settings{Criterion: gcv.UBRE}, "Settings.Sigma"},
		{gcv.Settings{Criterion: gcv.Discrepancy, Sigma: -1}, "Settings.Sigma"},
		{gcv.Settings{Criterion: gcv.Robust, Robustness: 1.5}, "Settings.Robustness"},
		{gcv.Settings{Criterion: gcv.Robust, Robustness: math.NaN()}, "Settings.Robustness"},
		{gcv.Settings{Criterion: gcv.LCurve, Penalties: two}, "Settings.Criterion"},
		{gcv.Settings{TargetEDF: 2, Penalties: two}, "Settings.TargetEDF"},
		{gcv.Settings{TargetEDF: 2, Criterion: gcv.REML}, "Settings.TargetEDF"},
		{gcv.Settings{TargetEDF: 2, Classic: true}, "Settings.Classic"},
	} {
		err := c.settings.Validate()
		if !errors.Is(err, gcv.ErrSettings) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, want it to name %s", err, c.want)
		}
	}
}

func TestCompareCriteriaEqualsEachAloneFromOnePass(t *testing.T) {
	a, y, _ := gravity(1, 30, 0.02)
	passes := 0
	stream := streamOf(a, y, func() bool { passes++; return true })
	c, err := gcv.CompareCriteria(t.Context(), stream, &gcv.Settings{NoIntercept: true, Sigma: 0.02, TargetEDF: 5})
	if err != nil {
		t.Fatal(err)
	}
	if len(c.Choices) != len(gcv.Criteria()) || passes != 1 {
		t.Fatalf("%d choices from %d passes; left out: %v", len(c.Choices), passes, c.Omitted)
	}
	for _, choice := range c.Choices {
		s := gcv.Settings{NoIntercept: true, Sigma: 0.02, Criterion: choice.Criterion}
		if choice.Criterion == gcv.TargetEDF {
			s.TargetEDF = 5
		}
		within(t, fmt.Sprint("the λ of ", choice.Criterion), choice.Lambda, ridge(t, a, y, &s).Lambda, 1e-5)
		within(t, fmt.Sprint("the norm of ", choice.Criterion), choice.Norm, floats.Norm(choice.Coefficients, 2), 1e-8)
	}
	middle := c.LCurve[len(c.LCurve)/2]
	within(t, "a norm on the L-curve", middle.Norm, ridgeByHat(t, a, y, func(int) float64 { return middle.Lambda }).norm, 1e-8)
}

func TestCompareCriteriaSaysWhatItLeavesOut(t *testing.T) {
	x, y := readTable("diabetes.csv")
	var rows linsys.Accumulator
	if err := rows.Add(x, y, nil); err != nil {
		t.Fatal(err)
	}
	c, err := gcv.CompareCriteria(t.Context(), &rows, nil)
	if err != nil {
		t.Fatal(err)
	}
	var omitted []gcv.Criterion
	for _, o := range c.Omitted {
		omitted = append(omitted, o.Criterion)
	}
	if got := fmt.Sprint(omitted); got != "[loo ubre discrepancy edf]" {
		t.Errorf("it left out %s", got)
	}
}
