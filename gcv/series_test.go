package gcv_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/linsys"
)

// wave returns a sine with AR(1) noise, and the sine itself. A ragged one has
// uneven x, weights and gaps.
func wave(seed uint64, n int, phi float64, ragged bool) (s linsys.Series, truth []float64) {
	r := rand.New(rand.NewPCG(seed, 7))
	x, noise := 0.0, r.NormFloat64()
	for range n {
		gap, weight := 1.0, 1.0
		if ragged {
			gap = 0.2 + 1.6*r.Float64()
			weight = math.Exp(r.NormFloat64())
		}
		x += gap
		c := math.Pow(phi, gap)
		noise = c*noise + math.Sqrt(1-c*c)*r.NormFloat64()
		signal := math.Sin(12 * x / float64(n))
		y := signal + 0.25*noise/math.Sqrt(weight)
		if ragged && r.IntN(10) == 0 {
			y = math.NaN()
			weight = 0
		}
		s.X = append(s.X, x)
		s.Y = append(s.Y, y)
		s.Weights = append(s.Weights, weight)
		truth = append(truth, signal)
	}
	return s, truth
}

func exactly(s linsys.Series) reference.Series {
	return reference.Series{X: s.X, Y: s.Y, Weights: s.Weights, Order: s.Order, Spline: s.Spline, AR1: s.AR1}
}

func smoothed(t *testing.T, s linsys.Series, settings *gcv.Settings) *gcv.Result {
	t.Helper()
	r, err := gcv.Fit(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func agrees(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, tolerance, tolerance) {
		t.Errorf("%s is %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

func warnsOfCorrelation(r *gcv.Result) bool {
	return slices.ContainsFunc(r.Warnings, func(w gcv.Warning) bool { return w.Code == gcv.WarnCorrelatedNoise })
}

func TestASplineAndItsDerivativesAtAnyX(t *testing.T) {
	s, _ := wave(1, 20, 0, true)
	s.Spline = true
	s.X[5] = s.X[4] + 1e-9
	floats.Scale(3, s.X)
	places := []float64{-40, s.X[0] - 0.1, s.X[0], s.X[4], s.X[4] + 5e-10, s.X[5], 17, 33.3, s.X[19], 70, 500}
	for s.Order = 1; s.Order <= 4; s.Order++ {
		for _, lambda := range []float64{1e-3, 5, 1e20} {
			got := smoothed(t, s, &gcv.Settings{Lambdas: []float64{lambda}}).Spline
			want := exactly(s).At(lambda)
			for _, x := range places {
				for k := range min(3, 2*s.Order-1) { // the highest jumps at a knot
					what := fmt.Sprintf("order %d, λ = %g: derivative %d at %g", s.Order, lambda, k, x)
					agrees(t, what, got.Derivative(k, x), want.Derivative(k, x), 1e-10)
				}
			}
			highest := 2*s.Order - 1
			if s.Order <= 2 {
				agrees(t, "the highest derivative", got.Derivative(highest, 17), want.Derivative(highest, 17), 1e-10)
				agrees(t, "the same at a knot", got.Derivative(highest, s.X[8]), want.Derivative(highest, s.X[8]+1e-3), 1e-10)
			}
		}
	}
}

func TestASplineWithCorrelatedNoiseBetweenItsKnots(t *testing.T) {
	s, _ := wave(2, 20, 0.5, true)
	s.Spline = true
	s.AR1 = 0.5
	for s.Order = 1; s.Order <= 3; s.Order++ {
		got, want := smoothed(t, s, &gcv.Settings{Lambdas: []float64{2}}).Spline, exactly(s).At(2)
		for x := -2.3; x < 25; x++ {
			for k := range 3 {
				agrees(t, fmt.Sprint("order ", s.Order, ": derivative ", k), got.Derivative(k, x), want.Derivative(k, x), 1e-11)
			}
		}
	}
}

func TestEverySolverGivesASeriesTheSameScoresAndErrors(t *testing.T) {
	s, _ := wave(3, 30, 0, true)
	s.Order = 2
	s.X[11] = s.X[10]
	want := exactly(s).At(4)
	free := float64(s.Order)
	for _, solver := range []linsys.Solver{linsys.SolverBanded, linsys.SolverSVD, linsys.SolverSparse} {
		r := smoothed(t, s, &gcv.Settings{Solver: solver, Lambdas: []float64{4}, SE: true, Criterion: gcv.REML})
		m := float64(r.N) - free
		logDet := want.LogDeterminant - exactly(s).At(math.Inf(1)).LogDeterminant
		agrees(t, string(solver)+": REML", r.Score, m*math.Log(want.Objective/m)+logDet, 1e-10)
		for i := range s.X {
			agrees(t, string(solver)+": an error", r.FittedSE[i], math.Sqrt(want.RSS/want.RDF*want.Variances[i]), 1e-10)
			agrees(t, string(solver)+": a leverage", r.Leverages[i], want.Leverages[i], 1e-10)
		}
	}
}

func TestLeaveOneOutOnTheFilterChoosesAsTheSVDDoes(t *testing.T) {
	s, _ := wave(4, 120, 0, true)
	s.X[11] = s.X[10]
	got := smoothed(t, s, &gcv.Settings{Criterion: gcv.LOO})
	want := smoothed(t, s, &gcv.Settings{Criterion: gcv.LOO, Solver: linsys.SolverSVD})
	if got.Solver != linsys.SolverBanded {
		t.Errorf("solver %s ran", got.Solver)
	}
	agrees(t, "λ", got.Lambda, want.Lambda, 1e-6)
	agrees(t, "the score", got.Score, want.Score, 1e-11)
}

// The longer series has the coarser scan.
func TestAutoAR1IsWhereREMLIsLowest(t *testing.T) {
	for _, c := range []struct {
		n      int
		phi    float64
		ragged bool
	}{{150, 0, false}, {160, 0, true}, {150, 0.6, true}, {150, 0.95, false}, {5100, 0.15, true}, {5100, 0.9, false}} {
		s, _ := wave(5, c.n, c.phi, c.ragged)
		s.Spline = c.ragged
		profile := func(phi float64) float64 {
			given := s
			given.AR1 = phi
			system, err := linsys.New(t.Context(), given, &linsys.Settings{Likelihood: true})
			if err != nil {
				t.Fatal(err)
			}
			return smoothed(t, given, &gcv.Settings{Criterion: gcv.REML}).Score + seam.Open(system).Notes().NoiseLogDet
		}
		r := smoothed(t, s, &gcv.Settings{AutoAR1: true})
		lowest := profile(r.AR1)
		for _, phi := range []float64{0, 0.2, 0.4, 0.6, 0.8, 0.99, max(r.AR1-0.002, 0), min(r.AR1+0.002, 0.99)} {
			if profile(phi) < lowest-1e-6 {
				t.Errorf("%v: REML is lower at %g than at the estimate %g", c, phi, r.AR1)
			}
		}
		if c.n > 1000 { // a short series cannot tell slow noise from signal
			agrees(t, fmt.Sprint(c, ": the estimate"), r.AR1, c.phi, 3/math.Sqrt(float64(c.n)))
		}
		s.AR1 = r.AR1
		agrees(t, "λ", r.Lambda, smoothed(t, s, nil).Lambda, 1e-12)
	}
}

func TestCorrelatedNoiseIsFlaggedAndThenAllowedFor(t *testing.T) {
	const draws = 20
	for _, ragged := range []bool{false, true} {
		var flagged, falseAlarms, improved int
		for seed := range uint64(draws) {
			white, _ := wave(seed, 500, 0, ragged)
			if warnsOfCorrelation(smoothed(t, white, nil)) {
				falseAlarms++
			}
			s, truth := wave(seed, 500, 0.6, ragged)
			plain, allowed := smoothed(t, s, nil), smoothed(t, s, &gcv.Settings{AutoAR1: true})
			if warnsOfCorrelation(plain) && !warnsOfCorrelation(allowed) {
				flagged++
			}
			if floats.Distance(allowed.Fitted, truth, 2) < 0.75*floats.Distance(plain.Fitted, truth, 2) {
				improved++
			}
		}
		if flagged < draws || falseAlarms > 1 || improved < draws-1 {
			t.Errorf("ragged %v: of %d, %d are flagged and %d improved, with %d false alarms", ragged, draws, flagged, improved, falseAlarms)
		}
	}
}

func TestALongSeriesIsJudgedByStretches(t *testing.T) {
	for _, phi := range []float64{0, 0.3} {
		s, _ := wave(6, 20000, phi, true)
		if got := warnsOfCorrelation(smoothed(t, s, nil)); got != (phi > 0) {
			t.Errorf("at a correlation of %g, the warning is %v", phi, got)
		}
	}
}

func TestWhatASeriesRefuses(t *testing.T) {
	x, y := []float64{1, 2, 3, 4, 5, 6, 7}, []float64{3, 1, 4, 1, 5, 9, 2}
	tied := []float64{1, 2, 3, 3, 5, 6, 7}
	gap := math.NaN()
	for _, c := range []struct {
		data     linsys.Data
		settings gcv.Settings
		want     string
	}{
		{linsys.Series{Y: y, AR1: 1}, gcv.Settings{}, "Series.AR1 must be"},
		{linsys.Series{Y: y, AR1: -0.1}, gcv.Settings{}, "Series.AR1 must be"},
		{linsys.Series{Y: y, AR1: math.NaN()}, gcv.Settings{}, "Series.AR1 must be"},
		{linsys.Series{X: tied, Y: y, AR1: 0.5}, gcv.Settings{}, "tied"},
		{linsys.Series{X: tied, Y: y}, gcv.Settings{AutoAR1: true}, "tied"},
		{linsys.Series{Y: y, AR1: 0.5}, gcv.Settings{AutoAR1: true}, "choose one"},
		{linsys.Series{Y: y, AR1: 0.5}, gcv.Settings{Criterion: gcv.LOO}, `Criterion = "loo"`},
		{linsys.Series{Y: y}, gcv.Settings{AutoAR1: true, Criterion: gcv.LOO}, `Criterion = "loo"`},
		{linsys.Series{Y: y, AR1: 0.5}, gcv.Settings{Solver: linsys.SolverSVD}, "Series.AR1 needs the banded solver"},
		{linsys.Series{Y: y}, gcv.Settings{AutoAR1: true, Stochastic: true}, "Series.AR1 needs the banded solver"},
		{linsys.Series{Y: y, Spline: true}, gcv.Settings{Solver: linsys.SolverSparse}, "Series.Spline needs the banded solver"},
		{linsys.Series{X: tied, Y: y, Spline: true, Order: 6}, gcv.Settings{}, "7 distinct points"},
		{linsys.Series{X: append(x, 1e30), Y: append(y, gap), Spline: true}, gcv.Settings{}, "too far"},
		{linsys.Regression{X: reference.Differences(append(x, 8), 1), Y: y}, gcv.Settings{AutoAR1: true}, "series only"},
	} {
		if _, err := gcv.Fit(t.Context(), c.data, &c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, and should say %q", err, c.want)
		}
	}
}
