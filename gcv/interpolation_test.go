package gcv_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

func TestTwoLambdasThatAreBestAtInterpolationConverge(t *testing.T) {
	for _, c := range []struct {
		seed     uint64
		settings gcv.Settings
	}{
		{15, gcv.Settings{Solver: linsys.SolverSparse}},
		{33, gcv.Settings{Solver: linsys.SolverSparse}},
		{33, gcv.Settings{}},
		{80, gcv.Settings{NoFloor: true}},
		{112, gcv.Settings{NoFloor: true}},
	} {
		t.Run(fmt.Sprint(c.seed, c.settings.Solver), func(t *testing.T) {
			random := rand.New(rand.NewPCG(c.seed, 9))
			rows := 10 + random.IntN(15)
			first := 5 + random.IntN(25)
			second := max(3, rows-first+2) + random.IntN(20)
			signal := repeat(math.Pow(10, random.Float64()*1.5-0.5), first)
			signal = append(signal, repeat([]float64{0, 0.3, 3}[random.IntN(3)], second)...)
			x, y := simulate(c.seed, rows, signal)
			groups := [][]int{sequence(0, first), sequence(first, first+second)}
			c.settings.Penalties = []linsys.Penalty{linsys.Ridge(groups[0]...), linsys.Ridge(groups[1]...)}

			r := ridge(t, x, y, &c.settings)
			if r.Status != gcv.Converged || !warns(r, gcv.WarnAtFloor) || !warns(r, gcv.WarnNearInterpolation) {
				t.Errorf("it ended %s with %v", r.Status, r.Warnings)
			}
			brute := bruteRidge(x, y, groups...)
			score := brute.At(r.Lambdas...).GCV
			if !warns(r, gcv.WarnIllConditioned) {
				within(t, "the score", r.Score, score, 1e-6)
			}
			for _, factor := range []float64{0.9, 1.1} {
				if brute.At(r.Lambdas[0]*factor, r.Lambdas[1]).GCV < score {
					t.Errorf("the score is lower at %g times the ratio", factor)
				}
			}
		})
	}
}
