package gcv_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// scatteredRegression has so many entries at random places in each row, and noise of 1.
func scatteredRegression(t *testing.T, rows, cols, perRow int) (*linsys.Sparse, []float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	var is, js []int
	var values []float64
	y := make([]float64, rows)
	for i := range rows {
		y[i] = rng.NormFloat64()
		for range perRow {
			j := rng.IntN(cols)
			v := rng.NormFloat64()
			is = append(is, i)
			js = append(js, j)
			values = append(values, v)
			y[i] += v * math.Sin(float64(j*j)) * (0.3 + float64(j)/float64(cols))
		}
	}
	x, err := linsys.NewSparse(rows, cols, is, js, values)
	if err != nil {
		t.Fatal(err)
	}
	return x, y
}

func sparseDiagonal(t *testing.T, values []float64) *linsys.Sparse {
	t.Helper()
	n := len(values)
	x, err := linsys.NewSparse(n, n, sequence(0, n), sequence(0, n), values)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func logDistance(a, b *gcv.Result) float64 {
	var largest float64
	for k := range a.Lambdas {
		largest = max(largest, math.Abs(math.Log(a.Lambdas[k]/b.Lambdas[k])))
	}
	return largest
}

func TestLambdaErrorIsHonest(t *testing.T) {
	x, y := scatteredRegression(t, 160, 60, 4)
	for name, c := range map[string]struct {
		seeds int
		gcv.Settings
	}{
		"gcv from one block": {300, gcv.Settings{Solver: linsys.SolverIterative, Probes: 7}},
		"reml":               {100, gcv.Settings{Solver: linsys.SolverIterative, Probes: 7, Criterion: gcv.REML}},
		"robust":             {100, gcv.Settings{Solver: linsys.SolverIterative, Probes: 7, Criterion: gcv.Robust}},
		"a target edf":       {100, gcv.Settings{Solver: linsys.SolverIterative, Probes: 7, TargetEDF: 30}},
		"on sparse":          {100, gcv.Settings{Solver: linsys.SolverSparse, Stochastic: true, Probes: 4, Start: []float64{2}}},
	} {
		t.Run(name, func(t *testing.T) {
			checkCoverage(t, c.seeds, ridge(t, x, y, &gcv.Settings{Criterion: c.Criterion, TargetEDF: c.TargetEDF}), func(seed uint64) *gcv.Result {
				c.Seed = seed
				return ridge(t, x, y, &c.Settings)
			})
		})
	}
}

// checkCoverage requires that the exact λ lies within two errors about 19 times in 20,
// and within half of one far less often, so that a mere large error does not pass.
func checkCoverage(t *testing.T, seeds int, exact *gcv.Result, fit func(seed uint64) *gcv.Result) {
	t.Helper()
	var withinTwo, withinHalf float64
	for seed := range uint64(seeds) {
		r := fit(seed)
		if logDistance(r, exact) <= 2*r.LambdaError {
			withinTwo += 1 / float64(seeds)
		}
		if logDistance(r, exact) <= r.LambdaError/2 {
			withinHalf += 1 / float64(seeds)
		}
	}
	t.Logf("over %d seeds: %.3f within two errors, %.3f within a half", seeds, withinTwo, withinHalf)
	chance := 2.5 * math.Sqrt(0.95*0.05/float64(seeds))
	if withinTwo < 0.95-chance || withinHalf > 0.65 {
		t.Errorf("the exact λ was within two errors for %.3f of the seeds, and within a half for %.3f", withinTwo, withinHalf)
	}
}

// Stopping as soon as the error looks small enough could make it look smaller than it is.
func TestProbesAreAddedUntilLambdaIsSure(t *testing.T) {
	x, y := scatteredRegression(t, 3600, 700, 2)
	exact := ridge(t, x, y, nil)
	few := ridge(t, x, y, &gcv.Settings{Solver: linsys.SolverIterative, Probes: 7})
	if few.LambdaError < 0.02 {
		t.Fatalf("the first probes leave only %g, so this tests nothing", few.LambdaError)
	}
	checkCoverage(t, 60, exact, func(seed uint64) *gcv.Result {
		r := ridge(t, x, y, &gcv.Settings{Solver: linsys.SolverIterative, Seed: seed, Floor: 0.1})
		if r.LambdaError > 0.02 || r.LambdaError < 0.005 || len(r.Warnings) > 0 {
			t.Errorf("seed %d: the error is %g, with the warnings %v", seed, r.LambdaError, r.Warnings)
		}
		return r
	})
}

func TestEveryCriterionAndMethodRunsOnTheIterativeSolver(t *testing.T) {
	x, y := scatteredRegression(t, 150, 100, 4)
	check := func(name string, s gcv.Settings) {
		exact := ridge(t, x, y, &s)
		s.Solver = linsys.SolverIterative
		r := ridge(t, x, y, &s)
		if r.Status != exact.Status || logDistance(r, exact) > 3*r.LambdaError+1e-4 || r.LambdaError > 0.1 {
			t.Errorf("%s: %s at λ = %g ± %g, and exactly %s at %g", name, r.Status, r.Lambdas, r.LambdaError, exact.Status, exact.Lambdas)
		}
	}
	for _, c := range gcv.Criteria() {
		s := gcv.Settings{Criterion: c.Criterion, Sigma: 1, Standardize: true}
		if c.Criterion == gcv.TargetEDF {
			s.TargetEDF = 40
		}
		if c.Criterion != gcv.LOO {
			check(string(c.Criterion), s)
		}
	}
	for _, method := range minimize.Methods(1) {
		check(string(method), gcv.Settings{Method: method})
	}
	check("classic", gcv.Settings{Classic: true, Tol: 1e-8})
	check("two penalties", gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(sequence(0, 50)...), linsys.Ridge(sequence(50, 100)...)}, Probes: 100})

	_, err := gcv.Ridge(x, y, &gcv.Settings{Solver: linsys.SolverIterative, Criterion: gcv.LOO})
	refuses(t, "loo", `Criterion = "loo" needs`, err)
}

func TestASharedLambdaHasAnError(t *testing.T) {
	x, y := scatteredRegression(t, 160, 60, 4)
	var both []float64
	for i, v := range y {
		both = append(both, v, 2*v+math.Cos(float64(i*i)))
	}
	fit := func(s gcv.Settings) *gcv.Result {
		s.SharedLambda = true
		results, err := gcv.FitResponses(t.Context(), linsys.Regression{X: x, Y: both, Responses: 2}, &s)
		if err != nil {
			t.Fatal(err)
		}
		return results[1]
	}
	checkCoverage(t, 60, fit(gcv.Settings{}), func(seed uint64) *gcv.Result {
		return fit(gcv.Settings{Solver: linsys.SolverIterative, Probes: 7, Seed: seed})
	})
}

func TestAutoEstimatesOnlyWhereItMustAndSaysSo(t *testing.T) {
	x, y := scatteredRegression(t, 2000, 1500, 10)
	const tooLittle = 8 << 20 // for XᵀX, or its factor

	r := ridge(t, x, y, &gcv.Settings{MaxMemory: tooLittle})
	got := message(r, gcv.WarnEstimated)
	givesError := strings.Contains(got, fmt.Sprintf("leaves λ a standard error of %.2g%%", 100*r.LambdaError))
	if r.Solver != linsys.SolverIterative || !givesError || !strings.HasSuffix(got, "No exact solver fits in memory") {
		t.Errorf("solver %s warns %q", r.Solver, got)
	}
	exact := ridge(t, x, y, &gcv.Settings{Exact: true})
	if exact.EDFError != 0 || warns(exact, gcv.WarnEstimated) || logDistance(r, exact) > 3*r.LambdaError {
		t.Errorf("with enough memory, solver %s gives λ = %g, against %g ± %g", exact.Solver, exact.Lambda, r.Lambda, r.LambdaError)
	}

	_, err := gcv.Ridge(x, y, &gcv.Settings{MaxMemory: tooLittle, Exact: true})
	refuses(t, "an exact edf", `Leave out Settings.Exact, and Settings.Solver = "iterative" will estimate it`, err)
	_, withErrors := gcv.Ridge(x, y, &gcv.Settings{MaxMemory: tooLittle, SE: true})
	if !errors.Is(err, linsys.ErrMemory) || !errors.Is(withErrors, linsys.ErrMemory) {
		t.Errorf("an exact edf fails with %v, and standard errors with %v", err, withErrors)
	}
}

func TestAutoNamesTheSlowWayToAnExactAnswer(t *testing.T) {
	if math.MaxInt == math.MaxInt32 {
		t.Skip("the slow way needs more memory than 32 bits can address")
	}
	x, y := scatteredRegression(t, 14000, 13000, 12)
	_, err := gcv.Ridge(x, y, &gcv.Settings{MaxMemory: 1 << 36, Exact: true})
	refuses(t, "an exact edf", "would take over a minute", err)
	refuses(t, "an exact edf", `Settings.Solver = "gram" gives the exact edf in about`, err)
}

// With no noise the score falls all the way, and a run that stopped short would show a minimum.
func TestAShortRunShowsNoFalseMinimum(t *testing.T) {
	const n = 5000
	values := floats.LogSpan(make([]float64, n), 1, 1e-3)
	r := ridge(t, sparseDiagonal(t, values), values, &gcv.Settings{Solver: linsys.SolverIterative, NoIntercept: true})
	if r.Status != gcv.AtFloor || len(r.Minima) > 0 || r.Lambda != gcv.DefaultFDStep {
		t.Errorf("it ended %s at λ = %g, with the minima %v", r.Status, r.Lambda, r.Minima)
	}
}

func TestACostlyRunStopsSoonAfterTheMinimum(t *testing.T) {
	const n = 15000
	values := floats.LogSpan(make([]float64, n), 1, 1e-4)
	rng := rand.New(rand.NewPCG(1, 1))
	y := make([]float64, n)
	for i, v := range values {
		y[i] = v*rng.NormFloat64() + 0.01*rng.NormFloat64()
	}
	x := sparseDiagonal(t, values)
	for _, criterion := range []gcv.Criterion{gcv.GCV, gcv.Robust} { // whose grid needs derivatives
		s := gcv.Settings{NoIntercept: true, Criterion: criterion}
		exact := ridge(t, x, y, &s)
		steps := 0
		s.Solver = linsys.SolverIterative
		s.NoFloor = true
		s.ProgressSteps = func(count int) { steps = count }
		r := ridge(t, x, y, &s)
		within(t, "λ, for which every probe is exact,", r.Lambda, exact.Lambda, 1e-3)
		lower := r.Lambda / r.Floor[0]
		if lower < 2 || lower > 20 || steps < 100 || steps > 2000 || warns(r, gcv.WarnIllConditioned) {
			t.Errorf("%s looked %g times lower, in %d steps, and warns %v", criterion, lower, steps, r.Warnings)
		}
		if apart := floats.Distance(r.Coefficients, exact.Coefficients, 2); apart > 1e-3*floats.Norm(exact.Coefficients, 2) {
			t.Errorf("%s: the coefficients are %g from the exact ones", criterion, apart)
		}
	}
}
