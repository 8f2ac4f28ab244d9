package series

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// In its own standard errors, the excess has mean 0 and a spread of at most about 1,
// whether the fit is smooth or rough.
func TestWhiteNoiseHasNoExcessCorrelation(t *testing.T) {
	const draws = 150
	r := rand.New(rand.NewPCG(5, 6))
	for _, lambda := range []float64{3, 1e5} {
		var scores []float64
		for range draws {
			var s Points
			s.Order = 2
			for range 400 + r.IntN(100) {
				weight := math.Exp(r.NormFloat64() / 2)
				s.X = append(s.X, r.Float64())
				s.Y = append(s.Y, r.NormFloat64()/math.Sqrt(weight))
				s.Weights = append(s.Weights, weight)
			}
			k, err := NewKnots(s, noLimit)
			if err != nil {
				t.Fatal(err)
			}
			excess, standardError, err := k.ExcessCorrelation(t.Context(), lambda)
			if err != nil {
				t.Fatal(err)
			}
			scores = append(scores, excess/standardError)
		}
		mean, spread := stat.MeanStdDev(scores, nil)
		near(t, "the mean", mean, 0, 3/math.Sqrt(draws))
		near(t, "the spread", spread, 0.85, 0.25)
	}
}
