package series

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/internal/solver"
)

const noLimit = math.MaxInt64

// layouts are the ways in which x may lie. Each gives point i of n.
var layouts = map[string]func(r *rand.Rand, i, n int) float64{
	"even":      func(_ *rand.Rand, i, _ int) float64 { return 1990 + float64(i)/4 },
	"uneven":    func(r *rand.Rand, _, _ int) float64 { return 50 * r.Float64() },
	"tied":      func(r *rand.Rand, _, n int) float64 { return math.Sqrt(float64(r.IntN(n))) },
	"decades":   func(r *rand.Rand, _, _ int) float64 { return math.Pow(10, 9*r.Float64()) },
	"clustered": func(r *rand.Rand, i, _ int) float64 { return float64(i/2) + math.Pow(10, -1-8*r.Float64()) },
}

// randomSeries has weights, and gaps at both ends and within.
func randomSeries(layout string, n int) reference.Series {
	r := rand.New(rand.NewPCG(1, uint64(n)))
	var s reference.Series
	for i := range n {
		s.X = append(s.X, layouts[layout](r, i, n))
		s.Y = append(s.Y, 100+math.Sin(6*float64(i)/float64(n))+0.1*r.NormFloat64())
		s.Weights = append(s.Weights, 0.5+2*r.Float64())
	}
	slices.Sort(s.X)
	for _, gap := range []int{0, 6, 7, n - 1} {
		s.Weights[gap] = 0
	}
	return s
}

// prepare returns the solver for s, with all that it can give, and segments of the given length.
func prepare(t *testing.T, s reference.Series, length int) *Banded {
	t.Helper()
	knots, err := NewKnots(Points{X: s.X, Y: s.Y, Weights: s.Weights, Order: s.Order, Spline: s.Spline}, noLimit)
	if err != nil {
		t.Fatal(err)
	}
	p := &solver.Problem{Memory: noLimit, LeaveOneOut: s.AR1 == 0, Variances: true}
	b, err := newBanded(t.Context(), p, knots, s.AR1, min(length, knots.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func answer(t *testing.T, b *Banded, lambda float64, derivatives int) (solver.Sums, solver.Solution) {
	t.Helper()
	sums, err := b.Evaluate(t.Context(), []float64{lambda}, derivatives)
	if err != nil {
		t.Fatal(err)
	}
	fit, err := b.Solve(t.Context(), []float64{lambda})
	if err != nil {
		t.Fatal(err)
	}
	return sums, fit
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g within %.2g", what, got, want, tolerance)
	}
}

// eachModel runs a test for both smoothers, with white and correlated noise.
func eachModel(t *testing.T, layout string, s reference.Series, test func(*testing.T, reference.Series)) {
	for _, s.Spline = range []bool{false, true} {
		for _, s.AR1 = range []float64{0, 0.7} {
			if s.AR1 == 0 || layout != "tied" {
				t.Run(fmt.Sprintf("%s/order=%d/spline=%v/ar1=%v", layout, s.Order, s.Spline, s.AR1), func(t *testing.T) { test(t, s) })
			}
		}
	}
}

// compare holds the solver, in one segment and in several, to exact arithmetic.
func compare(t *testing.T, s reference.Series, lambdas []float64, tolerance float64) {
	solvers := []*Banded{prepare(t, s, len(s.X)), prepare(t, s, 5)}
	limit := s.At(math.Inf(1)).LogDeterminant
	for _, lambda := range lambdas {
		want := s.At(lambda)
		for _, b := range solvers {
			sums, fit := answer(t, b, lambda, 0)
			what := fmt.Sprintf("at λ = %g in %d segments, ", lambda, b.model.segments)
			near(t, what+"RSS", sums.RSS.Value(), want.RSS, tolerance*want.RSS)
			near(t, what+"RDF", sums.RDF.Value(), want.RDF, tolerance*want.RDF)
			near(t, what+"the objective", sums.Objective.Value(), want.Objective, tolerance*want.Objective)
			near(t, what+"LogDet", sums.LogDet.Value(), want.LogDeterminant-limit, tolerance*(10+want.LogDeterminant-limit))
			if s.AR1 == 0 {
				near(t, what+"PRESS", sums.PRESS.Value(), want.PRESS, tolerance*want.PRESS)
			}
			for i := range s.X {
				near(t, what+"a fitted value", fit.Fitted[i], want.Fitted[i], tolerance*math.Abs(want.Fitted[i]))
				near(t, what+"a variance", fit.Variances[i], want.Variances[i], tolerance*want.Variances[i])
				near(t, what+"a leverage", fit.Leverages[i], want.Leverages[i], tolerance)
			}
		}
	}
}

func TestAgreesWithExactArithmetic(t *testing.T) {
	for layout := range layouts {
		s := randomSeries(layout, 16)
		for s.Order = 1; s.Order <= 4; s.Order++ {
			eachModel(t, layout, s, func(t *testing.T, s reference.Series) {
				// Gaps of 1e-9 cost nothing to a spline with white noise. Differences over
				// them lose digits, as does noise that is all but the same across them.
				tolerance := 1e-11
				extreme := layout == "clustered" || layout == "decades"
				if extreme && (!s.Spline || s.AR1 > 0) {
					tolerance = 1e-6
				}
				compare(t, s, []float64{1e-7, 3, 1e30}, tolerance)
			})
		}
	}
}

func TestNearInterpolation(t *testing.T) {
	for _, layout := range []string{"even", "uneven"} {
		s := randomSeries(layout, 16)
		s.Order = 2
		eachModel(t, layout, s, func(t *testing.T, s reference.Series) {
			compare(t, s, []float64{1e-18}, 1e-9)
			if s.AR1 == 0 {
				compare(t, s, []float64{1e-30, 1e-70}, 1e-9)
			} else if _, err := prepare(t, s, 5).Solve(t.Context(), []float64{1e-30}); !errors.Is(err, solver.ErrPrecision) {
				t.Errorf("variances that have lost their digits give the error %v", err)
			}
		})
	}
}

func TestHighOrdersAgreeWithExactArithmetic(t *testing.T) {
	s := randomSeries("even", 20)
	for s.Order = 5; s.Order <= 10; s.Order++ {
		eachModel(t, "even", s, func(t *testing.T, s reference.Series) { compare(t, s, []float64{50}, 1e-9) })
	}
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	const lambda, step = 2, 1e-3
	for _, layout := range []string{"uneven", "tied"} {
		s := randomSeries(layout, 16)
		s.Order = 2
		eachModel(t, layout, s, func(t *testing.T, s reference.Series) {
			var values [3][]float64
			for i := range values {
				fit := s.At(lambda * math.Exp(step*float64(i-1)))
				values[i] = []float64{fit.RSS, fit.RDF, fit.Objective, fit.LogDeterminant, fit.PRESS}
			}
			for derivatives := 1; derivatives <= 2; derivatives++ {
				sums, _ := answer(t, prepare(t, s, 5), lambda, derivatives)
				terms := []solver.Term{sums.RSS, sums.RDF, sums.Objective, sums.LogDet}
				if s.AR1 == 0 {
					terms = append(terms, sums.PRESS)
				}
				for k, term := range terms {
					below, at, above := values[0][k], values[1][k], values[2][k]
					near(t, fmt.Sprint("the slope of term ", k), term.Grad[0], (above-below)/(2*step), 1e-6)
					if derivatives == 2 {
						near(t, fmt.Sprint("the curvature of term ", k), term.Hess[0], (above-2*at+below)/(step*step), 1e-6)
					}
				}
			}
		})
	}
}

// REML compares correlations by NoiseLogDet, whatever the segments and the state's size.
func TestNoiseLogDetFollowsTheCorrelation(t *testing.T) {
	s := randomSeries("uneven", 16)
	s.Order = 2
	white := prepare(t, s, 5).Info().NoiseLogDet - s.At(math.Inf(1)).LogDeterminant
	for _, s.AR1 = range []float64{0.01, 0.5, 0.99} {
		for _, length := range []int{3, 16} {
			near(t, "NoiseLogDet", prepare(t, s, length).Info().NoiseLogDet-white, s.At(math.Inf(1)).LogDeterminant, 1e-11)
		}
	}
}

// With several groups, a gap longer than a segment, and a padded end.
func TestALongSeriesDoesNotDependOnItsSegments(t *testing.T) {
	const n = 1501
	for _, layout := range []string{"even", "uneven"} {
		s := randomSeries(layout, n)
		s.Order = 2
		clear(s.Weights[:20])
		clear(s.Weights[500:560])
		eachModel(t, layout, s, func(t *testing.T, s reference.Series) {
			for _, lambda := range []float64{1e-5, 1e3, 1e14} {
				want, wantFit := answer(t, prepare(t, s, n), lambda, 2)
				got, fit := answer(t, prepare(t, s, 11), lambda, 2)
				near(t, "RSS", got.RSS.Value(), want.RSS.Value(), 1e-12*want.RSS.Value())
				near(t, "its curvature", got.RSS.Hess[0], want.RSS.Hess[0], 1e-11*want.RSS.Value())
				near(t, "edf", got.EDF, want.EDF, 1e-10)
				near(t, "LogDet", got.LogDet.Value(), want.LogDet.Value(), got.LogDet.Noise)
				near(t, "PRESS", got.PRESS.Value(), want.PRESS.Value(), 1e-11*want.PRESS.Value())
				var trace float64
				for i := range s.X {
					near(t, "a fitted value", fit.Fitted[i], wantFit.Fitted[i], 1e-8)
					near(t, "a variance", fit.Variances[i], wantFit.Variances[i], 1e-9*wantFit.Variances[i])
					trace += fit.Leverages[i]
				}
				near(t, "the sum of the leverages", trace, got.EDF, 1e-8)
			}
		})
	}
}

func TestAPolynomialIsFlat(t *testing.T) {
	s := randomSeries("uneven", 200)
	s.Order = 3
	eachModel(t, "uneven", s, func(t *testing.T, s reference.Series) {
		if s.AR1 > 0 {
			s.AR1 = 0.999999 // which magnifies y's rounding most
		}
		if prepare(t, s, 40).Info().Flat {
			t.Error("a noisy wave is flat")
		}
		s.Y = nil
		for _, x := range s.X {
			s.Y = append(s.Y, 3+x*(2-x/7))
		}
		if !prepare(t, s, 40).Info().Flat {
			t.Error("a parabola is not flat")
		}
	})
}

func TestACancelledContextStopsTheFilter(t *testing.T) {
	s := randomSeries("even", 100)
	s.Order = 2
	b := prepare(t, s, 10)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := b.Evaluate(ctx, []float64{1}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("Evaluate gives %v", err)
	}
	if _, err := b.Solve(ctx, []float64{1}); !errors.Is(err, context.Canceled) {
		t.Errorf("Solve gives %v", err)
	}
}
