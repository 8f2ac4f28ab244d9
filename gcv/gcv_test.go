package gcv_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// readTable returns a file's last column as y, and the others as x.
func readTable(name string) (*mat.Dense, []float64) {
	text, err := os.ReadFile("../testdata/" + name)
	if err != nil {
		panic(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		panic(err)
	}
	all := mat.NewDense(len(records)-1, len(records[0]), nil)
	all.Apply(func(i, j int, _ float64) float64 {
		v, err := strconv.ParseFloat(records[i+1][j], 64)
		if err != nil {
			panic(err)
		}
		return v
	}, all)
	rows, cols := all.Dims()
	return mat.DenseCopyOf(all.Slice(0, rows, 0, cols-1)), mat.Col(nil, cols-1, all)
}

// simulate draws coefficients of the size of each column's entry in signal.
func simulate(seed uint64, rows int, signal []float64) (*mat.Dense, []float64) {
	r := rand.New(rand.NewPCG(seed, 2))
	x, y := mat.NewDense(rows, len(signal), nil), make([]float64, rows)
	for j, size := range signal {
		beta := size * r.NormFloat64()
		for i := range y {
			x.Set(i, j, r.NormFloat64())
			y[i] += beta * x.At(i, j)
		}
	}
	for i := range y {
		y[i] += 2 + r.NormFloat64()
	}
	return x, y
}

func repeat(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

func ridge(t *testing.T, x mat.Matrix, y []float64, s *gcv.Settings) *gcv.Result {
	t.Helper()
	r, err := gcv.Ridge(x, y, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func within(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.14g, want %.14g within %g", what, got, want, relative)
	}
}

func warns(r *gcv.Result, code gcv.WarningCode) bool {
	return slices.ContainsFunc(r.Warnings, func(w gcv.Warning) bool { return w.Code == code })
}

// bruteRidge is ridge with an intercept, with one penalty for each group of columns.
func bruteRidge(x mat.Matrix, y []float64, groups ...[]int) reference.Problem {
	rows, cols := x.Dims()
	var full mat.Dense
	full.Augment(x, mat.NewVecDense(rows, repeat(1, rows)))
	p := reference.Problem{X: &full, Y: y}
	if groups == nil {
		groups = [][]int{sequence(0, cols)}
	}
	for _, group := range groups {
		l := mat.NewDense(len(group), cols+1, nil)
		for i, j := range group {
			l.Set(i, j, 1)
		}
		p.Operators = append(p.Operators, l)
	}
	return p
}

func sequence(lo, hi int) []int {
	var list []int
	for ; lo < hi; lo++ {
		list = append(list, lo)
	}
	return list
}

// isMinimum checks the result's score against brute force, there and a step to each side.
func isMinimum(t *testing.T, r *gcv.Result, brute reference.Problem, step float64) {
	t.Helper()
	score := brute.At(r.Lambdas...).GCV
	within(t, "the score", r.Score, score, 1e-9)
	for k := range r.Lambdas {
		for _, factor := range []float64{1 - step, 1 + step} {
			moved := slices.Clone(r.Lambdas)
			if moved[k] *= factor; brute.At(moved...).GCV <= score {
				t.Errorf("the score is lower at %g than at %g", moved, r.Lambdas)
			}
		}
	}
}

func TestDiabetesOnEverySolverByEveryMethod(t *testing.T) {
	x, y := readTable("diabetes.csv")
	isMinimum(t, ridge(t, x, y, nil), bruteRidge(x, y), 1e-5)
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse} {
		for _, method := range minimize.Methods(1) {
			r := ridge(t, x, y, &gcv.Settings{Solver: solver, Method: method})
			within(t, fmt.Sprint("λ by ", method, " on ", solver), r.Lambda, 0.86793175, 2e-4)
			if r.Status != gcv.Converged || r.Method != method || r.Solver != solver || len(r.Warnings) > 0 {
				t.Errorf("%s on %s: %s by %s on %s, with %v", method, solver, r.Status, r.Method, r.Solver, r.Warnings)
			}
		}
	}
}

// The first is from scikit-learn's RidgeCV and the second from mgcv's gam.
func TestOtherCriteriaMatchOtherTools(t *testing.T) {
	x, y := readTable("diabetes.csv")
	within(t, "λ by loo", ridge(t, x, y, &gcv.Settings{Criterion: gcv.LOO}).Lambda, 0.512554, 1e-5)
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSparse} {
		within(t, "λ by reml", ridge(t, x, y, &gcv.Settings{Criterion: gcv.REML, Solver: solver}).Lambda, 256.1151, 1e-6)
	}
}

func TestDerivativesOfTheScoreMatchTheHatMatrix(t *testing.T) {
	const h, lambda = 1e-3, 3.0
	for _, rows := range []int{8, 30} {
		x, y := simulate(1, rows, repeat(1, 10))
		for _, gamma := range []float64{1, 1.1} {
			f := func(step float64) float64 {
				fit := bruteRidge(x, y).At(lambda * math.Exp(step))
				return math.Log(float64(rows) * fit.RSS / math.Pow(float64(rows)-gamma*fit.EDF, 2))
			}
			start := ridge(t, x, y, &gcv.Settings{Start: []float64{lambda}, Gamma: gamma}).History[0]
			within(t, "the score", start.Score, math.Exp(f(0)), 1e-12)
			within(t, "the gradient", start.Gradient[0], (f(h)-f(-h))/(2*h), 1e-5)
			within(t, "the curvature", start.Curvature[0], (f(h)-2*f(0)+f(-h))/(h*h), 1e-5)
		}
	}
}

func TestInvariances(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 3))
		rows, cols := 20+r.IntN(60), 3+r.IntN(40)
		x, y := simulate(seed, rows, repeat(0.5, cols))
		s := &gcv.Settings{NoFloor: true}
		want := ridge(t, x, y, s)
		if want.Status != gcv.Converged {
			continue
		}
		check := func(what string, x mat.Matrix, y []float64, factor float64) {
			within(t, fmt.Sprint("seed ", seed, ": λ after ", what), ridge(t, x, y, s).Lambda, factor*want.Lambda, 1e-6)
		}
		changed, order, other := mat.NewDense(rows, cols, nil), r.Perm(rows), make([]float64, rows)
		for i, from := range order {
			changed.SetRow(i, x.RawRowView(from))
			other[i] = y[from]
		}
		check("shuffling the rows", changed, other, 1)

		var qr mat.QR
		var rotation mat.Dense
		square, _ := simulate(seed+1, cols, repeat(0, cols))
		qr.Factorize(square)
		qr.QTo(&rotation)
		changed.Mul(x, &rotation)
		check("a rotation", changed, y, 1)

		changed.Apply(func(_, j int, v float64) float64 { return v + 1e5*float64(j) }, x)
		copy(other, y)
		floats.AddConst(1e6, other)
		check("shifts", changed, other, 1)

		unit := math.Pow(10, float64(r.IntN(120)-60))
		check("a change of y's units", x, floats.ScaleTo(other, unit, y), 1)
		changed.Scale(unit, x)
		check("a change of X's units", changed, y, unit*unit)
	}
}

func TestNewtonConvergesQuadratically(t *testing.T) {
	x, y := readTable("diabetes.csv")
	for _, method := range []minimize.Method{minimize.Newton, minimize.FDNewton} {
		r := ridge(t, x, y, &gcv.Settings{Method: method, Start: []float64{3}})
		var distances []float64
		for _, it := range r.History {
			if d := math.Abs(math.Log(it.Lambdas[0] / 0.8679317499668)); d > 1e-7 {
				distances = append(distances, d)
			}
		}
		d := distances[len(distances)-3:]
		within(t, "the order of "+string(method), math.Log(d[2]/d[1])/math.Log(d[1]/d[0]), 2, 0.1)
	}
}

func TestNoIterateIsUnderTheFloor(t *testing.T) {
	x, y := simulate(2, 50, repeat(1, 5))
	x.Scale(1e-4, x)
	for _, s := range []gcv.Settings{{}, {Start: []float64{1e-5}}, {Start: []float64{1e-9}}, {Floor: 1e-7, Start: []float64{1e-6}}, {Floor: 3}} {
		for _, s.Method = range minimize.Methods(1) {
			r, floor := ridge(t, x, y, &s), max(s.Floor, map[bool]float64{true: gcv.DefaultFDStep}[s.Floor == 0])
			if r.Status != gcv.AtFloor || r.Lambda != floor || !warns(r, gcv.WarnAtFloor) {
				t.Errorf("%+v: %s at %g", s, r.Status, r.Lambda)
			}
			for _, it := range r.History {
				if it.Lambdas[0] < floor {
					t.Errorf("%s went to %g, under %g", s.Method, it.Lambdas[0], floor)
				}
			}
		}
	}
}

func TestAMinimumJustAboveTheFloorIsFound(t *testing.T) {
	x, y := readTable("diabetes.csv")
	for _, floor := range []float64{0.8, 0.867} {
		within(t, "λ", ridge(t, x, y, &gcv.Settings{Floor: floor}).Lambda, 0.86793175, 1e-6)
	}
}

func TestDifferencesFindTheMinimumOfAVeryFlatCurve(t *testing.T) {
	x, y := simulate(3, 200000, repeat(2, 3))
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSparse} {
		r := ridge(t, x, y, &gcv.Settings{Solver: solver, Method: minimize.FDNewton})
		within(t, "λ", r.Lambda, ridge(t, x, y, nil).Lambda, 1e-5)
	}
}

func TestTheLowerOfTwoMinimaWins(t *testing.T) {
	two := 0
	for seed := range uint64(8) {
		x, y := simulate(seed, 60, slices.Concat(repeat(2, 2), repeat(0.22, 12)))
		x.Apply(func(_, j int, v float64) float64 { return v * map[bool]float64{true: 1000, false: 1}[j < 2] }, x)
		r := ridge(t, x, y, nil)
		brute, dips := bruteRidge(x, y), 0
		var scores []float64
		for lambda := 0.1; lambda < 1e9; lambda *= 2 {
			scores = append(scores, brute.At(lambda).GCV)
			if last := len(scores) - 1; last > 1 && scores[last-1] < min(scores[last-2], scores[last]) {
				dips++
			}
		}
		if isMinimum(t, r, brute, 1e-4); r.Score > slices.Min(scores) || len(r.Minima) != dips || warns(r, gcv.WarnSeveralMinima) != (dips > 1) {
			t.Errorf("seed %d: minima %v and warnings %v, for %d dips down to %g", seed, r.Minima, r.Warnings, dips, slices.Min(scores))
		}
		if !warns(r, gcv.WarnUnevenScales) {
			t.Errorf("seed %d: no warning of the scales", seed)
		}
		two += dips - 1
	}
	if two < 3 {
		t.Errorf("only %d curves had two minima", two)
	}
}

func TestEndsAndFlatCurves(t *testing.T) {
	x, y := simulate(4, 400, repeat(0, 2))
	fit := ridge(t, x, y, &gcv.Settings{Lambdas: []float64{0}})
	unrelated, exact := slices.Clone(y), make([]float64, len(y))
	for i := range y {
		unrelated[i] -= floats.Dot(x.RawRowView(i), fit.Coefficients)
		exact[i] = 1 + 2*x.At(i, 0)
	}
	var large mat.Dense
	large.Scale(1e4, x)
	for _, solver := range []linsys.Solver{linsys.SolverAuto, linsys.SolverSparse} {
		for name, c := range map[string]struct {
			x    mat.Matrix
			y    []float64
			want gcv.Status
		}{
			"no signal": {x, unrelated, gcv.AtCeiling}, "no noise": {x, exact, gcv.AtFloor}, "no noise, large X": {&large, exact, gcv.AtFloor},
			"constant y": {x, repeat(0.1, 400), gcv.Flat}, "constant X": {mat.NewDense(400, 1, repeat(0.3, 400)), y, gcv.Flat},
			"X = I": {mat.NewDiagDense(20, repeat(1, 20)), y[:20], gcv.Flat},
		} {
			r := ridge(t, c.x, c.y, &gcv.Settings{Solver: solver})
			if r.Status != c.want || c.want == gcv.AtCeiling && r.EDF > 1.0001 || c.want == gcv.AtFloor && r.Lambda != gcv.DefaultFDStep {
				t.Errorf("%s on %s: %s at λ = %g with edf %g, want %s", name, solver, r.Status, r.Lambda, r.EDF, c.want)
			}
		}
	}
}

func TestAutoLeavesGramWhenSquaringCostsDigits(t *testing.T) {
	for name, spoil := range map[string]func(x *mat.Dense, i, j int, v float64) float64{
		"collinear":  func(x *mat.Dense, i, _ int, v float64) float64 { return 1e6*x.At(i, 0) + v },
		"ill-scaled": func(_ *mat.Dense, _, j int, v float64) float64 { return v * math.Pow(1e4, float64(max(0, j-2))) },
	} {
		plain, y := simulate(5, 40, repeat(1, 7))
		var x mat.Dense
		x.Apply(func(i, j int, v float64) float64 { return spoil(plain, i, j, v) }, plain)
		r := ridge(t, &x, y, nil)
		if isMinimum(t, r, bruteRidge(&x, y), 1e-4); r.Solver != linsys.SolverSVD || warns(r, gcv.WarnIllConditioned) {
			t.Errorf("%s: solver %s, warnings %v", name, r.Solver, r.Warnings)
		}
		if forced := ridge(t, &x, y, &gcv.Settings{Solver: linsys.SolverGram}); !warns(forced, gcv.WarnIllConditioned) {
			t.Errorf("%s: gram gave λ = %g, not %g, with warnings %v", name, forced.Lambda, r.Lambda, forced.Warnings)
		}
	}
}

func TestALargeOffsetCostsNoSolverItsDigits(t *testing.T) {
	x, y := simulate(2, 60, repeat(0.5, 5))
	x.Apply(func(_, _ int, v float64) float64 { return math.Round(1024*v) / 1024 }, x)
	var shifted mat.Dense
	shifted.Apply(func(_, j int, v float64) float64 { return v + 1e9*float64(j) }, x)
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse} {
		within(t, "λ on "+string(solver), ridge(t, &shifted, y, &gcv.Settings{Solver: solver}).Lambda, ridge(t, x, y, nil).Lambda, 1e-6)
	}
	// Without an intercept nothing can be centred, and the normal equations see only the offset.
	if r := ridge(t, &shifted, y, &gcv.Settings{Solver: linsys.SolverSparse, NoIntercept: true}); !warns(r, gcv.WarnIllConditioned) {
		t.Errorf("%s at %g, with the warnings %v", r.Status, r.Lambda, r.Warnings)
	}
}

func TestNoPointOfAFineGridBeatsTwoLambdasOnWideData(t *testing.T) {
	for seed := range uint64(12) {
		x, y := simulate(seed, 14, slices.Concat(repeat(1, 9), repeat(0.3, 9)))
		p, err := gcv.New(t.Context(), linsys.Regression{X: x, Y: y}, &gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(sequence(0, 9)...), linsys.Ridge(sequence(9, 18)...)}})
		if err != nil {
			t.Fatal(err)
		}
		r, err := p.Fit(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for a := gcv.DefaultFDStep; a < 1e5; a *= 5 {
			for b := gcv.DefaultFDStep; b < 1e5; b *= 5 {
				if at, err := p.At(t.Context(), []float64{a, b}); err != nil || at.Score < r.Score*(1-1e-6) {
					t.Fatalf("seed %d: %g at %g, but %g at %g (%v)", seed, r.Score, r.Lambdas, at.Score, at.Lambdas, err)
				}
			}
		}
	}
}

// As both λ vanish, so do RSS and n − edf, and rounding must not pass for a low score.
func TestTwoLambdasWithoutAFloorOnWideData(t *testing.T) {
	for seed := range uint64(4) {
		x, y := simulate(seed, 10, repeat(0.5, 24))
		groups := [][]int{sequence(0, 12), sequence(12, 24)}
		r, _ := gcv.Ridge(x, y, &gcv.Settings{NoFloor: true, Penalties: []linsys.Penalty{linsys.Ridge(groups[0]...), linsys.Ridge(groups[1]...)}})
		tol := map[bool]float64{false: 1e-6, true: 0.1}[warns(r, gcv.WarnIllConditioned)]
		within(t, fmt.Sprint("the score at ", r.Lambdas), r.Score, bruteRidge(x, y, groups...).At(r.Lambdas...).GCV, tol)
	}
}

func TestSeveralPenalties(t *testing.T) {
	x, y := simulate(6, 70, slices.Concat(repeat(2, 5), repeat(0.4, 5), repeat(0, 3)))
	groups := [][]int{sequence(0, 5), sequence(5, 10), sequence(10, 13)}
	s := gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(groups[0]...), linsys.Ridge(groups[1]...), linsys.Ridge(groups[2]...)}}
	fit := ridge(t, x, y, &gcv.Settings{Lambdas: []float64{0}})
	for i := range y { // so that the last group has no signal at all
		y[i] -= floats.Dot(x.RawRowView(i)[10:], fit.Coefficients[10:])
	}
	want := ridge(t, x.Slice(0, 70, 0, 10), y, &gcv.Settings{Penalties: s.Penalties[:2]})
	isMinimum(t, want, bruteRidge(x.Slice(0, 70, 0, 10), y, groups[:2]...), 1e-5)
	for _, s.Solver = range []linsys.Solver{linsys.SolverAuto, linsys.SolverSparse} {
		for _, s.Method = range minimize.Methods(3) {
			r := ridge(t, x, y, &s)
			if r.Status != gcv.Converged || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Message, "ceiling, λ3") {
				t.Errorf("%s on %s: %s with %v", s.Method, s.Solver, r.Status, r.Warnings)
			}
			within(t, fmt.Sprint("λ1 by ", s.Method, " on ", s.Solver), r.Lambdas[0], want.Lambdas[0], 1e-3)
			within(t, fmt.Sprint("λ2 by ", s.Method, " on ", s.Solver), r.Lambdas[1], want.Lambdas[1], 1e-3)
		}
	}
}

func TestClassicIsTheTextbookIteration(t *testing.T) {
	x, y := simulate(7, 30, repeat(1, 8))
	brute := bruteRidge(x, y)
	for _, method := range []minimize.Method{minimize.Newton, minimize.FDNewton} {
		const start, h = 0.2, 1e-3
		r := ridge(t, x, y, &gcv.Settings{Classic: true, Method: method, Start: []float64{start}, FDStep: h, Tol: 1e-6})
		down, mid, up := brute.At(start-h).GCV, brute.At(start).GCV, brute.At(start+h).GCV
		within(t, "the first iterate", r.History[1].Lambdas[0], start-(up-down)/(2*h)/((up-2*mid+down)/(h*h)), 1e-5)
		within(t, "λ", r.Lambda, ridge(t, x, y, nil).Lambda, 1e-3)
	}
	if r := ridge(t, x, y, &gcv.Settings{Classic: true, Start: []float64{0.2}, Tol: 10}); !warns(r, gcv.WarnStoppedEarly) {
		t.Errorf("a stop at the start has the warnings %v", r.Warnings)
	}
}

func TestASearchCutShortSaysSo(t *testing.T) {
	x, y := readTable("diabetes.csv")
	r, err := gcv.Ridge(x, y, &gcv.Settings{Start: []float64{30}, MaxIter: 1})
	if !errors.Is(err, gcv.ErrNotConverged) || r.Status != gcv.NotConverged || !warns(r, gcv.WarnNotConverged) || r.Lambda >= 30 {
		t.Errorf("the result is %+v, and the error %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := gcv.Fit(ctx, linsys.Regression{X: x, Y: y}, &gcv.Settings{Progress: func(int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	x, y := simulate(8, 10, repeat(1, 2))
	two := []linsys.Penalty{linsys.Ridge(0), linsys.Ridge(1)}
	for want, s := range map[string]gcv.Settings{
		"Gamma": {Gamma: -1}, "Lambdas": {Lambdas: []float64{math.NaN()}}, "Start": {Start: []float64{0}}, "criterion": {Criterion: "aic"},
		"method": {Method: "bfgs"}, "one penalty": {Penalties: two, Method: minimize.Brent}, "each penalty": {Penalties: two, Lambdas: []float64{1}},
		"Classic": {Classic: true, Method: minimize.Secant}, `Solver = "svd"`: {Criterion: gcv.LOO, Solver: linsys.SolverGram},
	} {
		if _, err := gcv.Ridge(x, y, &s); !errors.Is(err, gcv.ErrSettings) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if _, err := gcv.Ridge(x.Slice(0, 2, 0, 2), y[:2], nil); err == nil || !strings.Contains(err.Error(), "too few rows") {
		t.Errorf("for two rows the error is %v", err)
	}
}

func TestCompareStartsAllAlikeAndCountsEachAlone(t *testing.T) {
	x, y := readTable("diabetes.csv")
	p, err := gcv.New(t.Context(), linsys.Regression{X: x, Y: y}, &gcv.Settings{Solver: linsys.SolverSparse})
	if err != nil {
		t.Fatal(err)
	}
	c, err := p.Compare(t.Context(), append(minimize.Methods(1), minimize.Newton))
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range c.Runs {
		exact := !slices.Contains([]minimize.Method{minimize.FDNewton, minimize.DHBackward, minimize.DHCentral, minimize.Brent}, run.Method)
		if run.Status != gcv.Converged || run.Distance > 2e-4 || run.History[0].Lambdas[0] != c.Start[0] || run.Seconds <= 0 ||
			run.Cost.Factorizations != run.Cost.Evaluations || (run.Cost.Derivatives > 0) != exact {
			t.Errorf("%+v", run)
		}
	}
	if first, again := c.Runs[0].Cost, c.Runs[len(c.Runs)-1].Cost; first != again {
		t.Errorf("Newton cost %v, then %v", first, again)
	}
}

func TestSmoothingASeriesFindsTheMinimum(t *testing.T) {
	r, y, at := rand.New(rand.NewPCG(9, 9)), make([]float64, 60), make([]float64, 60)
	for i := range y {
		at[i], y[i] = float64(i), math.Sin(float64(i)/9)+0.1*r.NormFloat64()
	}
	for _, order := range []int{1, 2, 5} {
		result, err := gcv.Fit(t.Context(), linsys.Series{Y: y, Order: order}, nil)
		if err != nil {
			t.Fatal(err)
		}
		isMinimum(t, result, reference.Problem{X: mat.NewDiagDense(60, repeat(1, 60)), Y: y, Operators: []mat.Matrix{reference.Differences(at, order)}}, 1e-5)
	}
	far := append(slices.Clone(at[:59]), 1e9) // beside this gap the others are so small that any λ is huge
	if r, err := gcv.Fit(t.Context(), linsys.Series{X: far, Y: y, Order: 3}, nil); err != nil || r.Status != gcv.AtFloor {
		t.Errorf("with the ceiling under the floor: %+v, %v", r, err)
	}
	floats.Scale(0.1, at)
	if line, err := gcv.Fit(t.Context(), linsys.Series{Y: at}, nil); err != nil || line.Status != gcv.Flat || !floats.EqualApprox(line.Fitted, at, 1e-12) {
		t.Errorf("a straight line gives %+v, %v", line, err)
	}
}

func TestAStartThatLeadsToTheCeilingEndsThere(t *testing.T) {
	y := make([]float64, 200)
	for i := range y {
		y[i] = float64(i)/100 + math.Sin(float64(i*i)) // a line, and noise without a slow part
	}
	for _, solver := range []linsys.Solver{linsys.SolverBanded, linsys.SolverSparse, linsys.SolverSVD} {
		for _, start := range [][]float64{nil, {1e6}} {
			r, err := gcv.Fit(t.Context(), linsys.Series{Y: y}, &gcv.Settings{Solver: solver, Start: start})
			if err != nil || r.Status != gcv.AtCeiling || math.Abs(r.EDF-2) > 1e-3 || warns(r, gcv.WarnIllConditioned) {
				t.Errorf("%s from %v: %s with edf %g and %v, %v", solver, start, r.Status, r.EDF, r.Warnings, err)
			}
		}
	}
}
