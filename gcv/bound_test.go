package gcv

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcvselect/gcvselect/linsys"
)

func TestAStretchIsRuledOutOnlyIfAllOfItIsWorse(t *testing.T) {
	const ratio, between = 18.0, 12 // of a stretch's ends, and the points looked at in it
	rng := rand.New(rand.NewPCG(5, 1))
	y := make([]float64, 60)
	for i := range y {
		y[i] = math.Sin(float64(i)/5) + 0.3*rng.NormFloat64()
	}
	for _, s := range []Settings{{}, {Gamma: 1.4}, {Criterion: Robust}, {Criterion: UBRE, Sigma: 0.3}} {
		p, err := New(t.Context(), linsys.Series{Y: y}, &s)
		if err != nil {
			t.Fatal(err)
		}
		at := func(lambda float64) *sample {
			point, err := p.sample(t.Context(), []float64{lambda}, 0)
			if err != nil {
				t.Fatal(err)
			}
			return &point
		}
		for lambda := 1e-6; lambda < 1e6; lambda *= 3 {
			whole := stretch{from: at(lambda), to: at(ratio * lambda)}
			for k := range between + 1 {
				inside := at(lambda * math.Pow(ratio, float64(k)/between))
				if !inside.infinite() && p.rulesOut(whole, *inside) {
					t.Fatalf("%s: the stretch from %g is ruled out by its own point %g", s.Criterion, lambda, inside.Lambdas)
				}
			}
		}

		// Near interpolation the ends alone bound GCV only to within ratio².
		better := *at(1e-6)
		better.Score *= 0.85
		if s.Criterion == "" && s.Gamma == 0 && !p.rulesOut(stretch{from: at(1e-6), to: at(ratio * 1e-6)}, better) {
			t.Error("a flat stretch is not ruled out by a score 15% lower")
		}
	}
}
