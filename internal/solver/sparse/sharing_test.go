package sparse_test

import (
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/sparse"
)

// withResponses returns the example with the given responses in place of its own.
func (e *example) withResponses(ys ...[]float64) *example {
	piece := *e.InMemory
	piece.Y = nil
	for i := range e.Rows {
		for _, y := range ys {
			piece.Y = append(piece.Y, y[i])
		}
	}
	changed := *e
	changed.InMemory = &piece
	changed.Responses = len(ys)
	return &changed
}

func randomResponses(count, rows int) [][]float64 {
	r := random(11)
	ys := make([][]float64, count)
	for k := range ys {
		for range rows {
			ys[k] = append(ys[k], float64(k)+r.NormFloat64())
		}
	}
	return ys
}

// A walk is what a short search asks of a solver, and is told.
type walk struct {
	sums []solver.Sums
	fit  solver.Solution
	err  error
}

const gridPoints = 5

// newWalk lays a grid that all responses share, and then goes to a λ of response k's own.
func newWalk(t *testing.T, e *example, s solver.Solver, k int) walk {
	var w walk
	own := e.lambdas(1.5 + float64(k))
	for step := 0; step <= gridPoints && w.err == nil; step++ {
		lambdas, order := e.lambdas(math.Pow(4, float64(step-2))), 0
		if step == gridPoints {
			lambdas, order = own, 2
		}
		var sums solver.Sums
		sums, w.err = s.Evaluate(t.Context(), lambdas, order)
		w.sums = append(w.sums, sums)
	}
	if w.err == nil {
		w.fit, w.err = s.Solve(t.Context(), own)
	}
	return w
}

func TestEachResponseGetsWhatItWouldAlone(t *testing.T) {
	for name, adjust := range map[string]func(*example){
		"reml":       func(e *example) { e.Likelihood = true },
		"loo":        func(e *example) { e.LeaveOneOut = true },
		"stochastic": func(e *example) { e.Stochastic, e.Probes = true, 3 },
	} {
		e := newKind("diff", 2, 60)
		adjust(e)
		ys := randomResponses(12, e.Rows)
		shared := e.withResponses(ys...).reduce(t)
		walks := make([]walk, len(ys))
		var group sync.WaitGroup
		for k := range ys {
			s, err := shared.Response(t.Context(), k)
			check(t, err)
			group.Go(func() { walks[k] = newWalk(t, e, s, k) })
		}
		group.Wait()
		for k, got := range walks {
			want := newWalk(t, e, e.withResponses(ys[k]).solver(t), k)
			check(t, got.err)
			if !reflect.DeepEqual(got.sums, want.sums) {
				t.Errorf("%s: response %d has the sums\n%v, and alone\n%v", name, k, got.sums, want.sums)
			}
			allNear(t, "the coefficients", got.fit.Coefficients, want.fit.Coefficients, 1e-12)
		}
	}
}

func TestASharedLambdaIsFactorisedAFewTimes(t *testing.T) {
	const responses = 60
	e := newKind("ridge", 3, 60)
	shared := e.withResponses(randomResponses(responses, e.Rows)...).reduce(t)
	before := sparse.Factorizations(shared)
	for k := range responses {
		s, err := shared.Response(t.Context(), k)
		check(t, err)
		check(t, newWalk(t, e, s, k).err)
	}
	const own = 2 // an evaluation and the solution
	if forGrid := sparse.Factorizations(shared) - before - own*responses; forGrid > 3*gridPoints {
		t.Errorf("a grid of %d points took %d factorisations", gridPoints, forGrid)
	}
}

func TestOneResponsePaysForEachEvaluation(t *testing.T) {
	e := newKind("ridge", 3, 60)
	alone := e.reduce(t)
	s, err := alone.Response(t.Context(), 0)
	check(t, err)
	before := sparse.Factorizations(alone)
	for range 3 {
		_, err := s.Evaluate(t.Context(), []float64{1}, 0)
		check(t, err)
	}
	if made := sparse.Factorizations(alone); made != before+3 || s.Info().Factorizations != made {
		t.Errorf("%d factorisations became %d, and %d are reported", before, made, s.Info().Factorizations)
	}
}

func TestABadResponseCostsTheOthersNothing(t *testing.T) {
	e := newKind("diff", 4, 60)
	ys := randomResponses(5, e.Rows)
	ys[1][7] = math.Inf(1)
	ys[2] = slices.Repeat([]float64{1e-200}, e.Rows)
	ys[3] = slices.Repeat([]float64{5}, e.Rows)
	shared := e.withResponses(ys...).reduce(t)
	for k := range ys {
		s, err := shared.Response(t.Context(), k)
		if bad := k == 1 || k == 2; bad != (err != nil) {
			t.Fatalf("response %d has the error %v", k, err)
		}
		if err != nil {
			continue
		}
		check(t, newWalk(t, e, s, k).err)
		if s.Info().Flat != (k == 3) {
			t.Errorf("response %d: Flat is %v", k, s.Info().Flat)
		}
	}
}
