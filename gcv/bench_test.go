package gcv_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// These are for profiling. `make bench` measures beside the peers.

func BenchmarkRidge(b *testing.B) {
	for _, shape := range [][2]int{{100000, 100}, {20000, 500}, {5000, 1000}, {500, 20000}} {
		b.Run(fmt.Sprint(shape[0], "x", shape[1]), func(b *testing.B) {
			x, y := simulate(1, shape[0], repeat(0.1, shape[1]))
			for b.Loop() {
				if _, err := gcv.Ridge(x, y, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkThreePenalties(b *testing.B) {
	x, y := simulate(1, 5000, append(repeat(1, 100), append(repeat(0.2, 100), repeat(0.05, 100)...)...))
	s := &gcv.Settings{Penalties: []linsys.Penalty{linsys.Ridge(sequence(0, 100)...), linsys.Ridge(sequence(100, 200)...), linsys.Ridge(sequence(200, 300)...)}}
	for b.Loop() {
		r, err := gcv.Ridge(x, y, s)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(r.Cost.Evaluations), "evaluations")
	}
}

func BenchmarkSeries(b *testing.B) {
	random, y := rand.New(rand.NewPCG(1, 1)), make([]float64, 200000)
	for i := range y {
		y[i] = math.Sin(float64(i)/5000) + 0.3*random.NormFloat64()
	}
	for b.Loop() {
		r, err := gcv.Fit(b.Context(), linsys.Series{Y: y}, nil)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(r.Cost.Evaluations), "evaluations")
	}
}
