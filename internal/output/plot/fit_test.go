package plot

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

func solved(t *testing.T, s *gcv.Settings) (*gcv.Problem, *gcv.Result) {
	t.Helper()
	rng, x, y := rand.New(rand.NewPCG(1, 2)), mat.NewDense(60, 6, nil), make([]float64, 60)
	for i := range y {
		for j := range 6 {
			x.Set(i, j, rng.NormFloat64())
			y[i] += x.At(i, j) + rng.NormFloat64()
		}
	}
	p, err := gcv.New(t.Context(), linsys.Regression{X: x, Y: y}, s)
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Fit(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p, r
}

func TestFit(t *testing.T) {
	for name, c := range map[string]struct {
		settings gcv.Settings
		texts    []string
	}{
		"one":   {gcv.Settings{}, []string{"GCV score", "coarse search", "steps of newton", "floor of the search", "the chosen λ"}},
		"floor": {gcv.Settings{Floor: 100}, []string{"λ = 100:", "--floor"}},
		"zero":  {gcv.Settings{Lambdas: []float64{0}}, []string{"λ = 0:", "was given", "1e6"}},
		"loo":   {gcv.Settings{Criterion: gcv.LOO}, []string{"leave-one-out error"}},
		"two":   {gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(0, 1, 2), linsys.Ridge(3, 4, 5)}}, []string{"λ1", "λ2", "+20%"}},
		"three": {gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(0, 1), linsys.Ridge(2, 3), linsys.Ridge(4, 5)}}, []string{"λ3", "Each row"}},
	} {
		t.Run(name, func(t *testing.T) {
			p, r := solved(t, &c.settings)
			var b bytes.Buffer
			if err := Fit(t.Context(), &b, "a.svg", p, r, Solution{}); err != nil {
				t.Fatal(err)
			}
			checkSVG(t, b.Bytes(), c.texts...)
		})
	}
}

func TestFitStopsWhenCancelled(t *testing.T) {
	p, r := solved(t, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Fit(ctx, io.Discard, "a.png", p, r, Solution{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
