package krylov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// twoPieces returns first differences within each half of count coefficients, less the last, which they leave alone.
func twoPieces(count int) *csr.Matrix {
	return csr.Build(count-2, count, func(add func(i, j int, v float64)) {
		for i := range count - 2 {
			if i != count/2 {
				add(i, i, -1)
				add(i, i+1, 1)
			}
		}
	})
}

// repeatHalf makes the second half of x's columns equal to the first.
func repeatHalf(e *example) {
	for i := range e.Rows {
		row := e.x.RawRowView(i)
		copy(row[e.Cols/2:], row[:e.Cols/2])
	}
}

func lanczosExamples() map[string]*example {
	second := solver.Differences(nil, 20, 2)
	asMatrix := solver.Penalty{Kind: solver.Matrix, Span: solver.Sequence(0, 20), Entries: matrices.Compressed(gram(second))}
	return map[string]*example{
		"tall ridge": newExample(60, 20, 0).ridge(0, 20),
		"wide ridge": newExample(20, 50, 0).ridge(0, 50),
		"one column": newExample(12, 1, 0).ridge(0, 1),
		"covariates and unpenalised columns": newExample(50, 30, 2).ridge(3, 27).with(func(e *example) {
			e.free += 3
		}),
		"no intercept": newExample(30, 30, 0).ridge(0, 30).with(func(e *example) {
			e.NoIntercept = true
			e.dropped = []int{30}
			e.free = 0
		}),
		"matrix-free X": newExample(40, 25, 1).ridge(0, 25).with(func(e *example) {
			e.InMemory.X = matrixFree(e.InMemory.X)
		}),
		"second differences":    newExample(45, 20, 1).operator(second, 2),
		"wide differences":      newExample(15, 20, 0).operator(second, 2),
		"a penalty's matrix":    newExample(45, 20, 0).penalize(asMatrix, gram(second), 2),
		"three free directions": newExample(45, 20, 0).operator(twoPieces(20), 3),
		"finite elements":       newExample(45, 20, 1).fem(20, 0),
		"two bases that both span the constant": newExample(45, 20, 0).with(repeatHalf).with(func(e *example) {
			both := csr.Build(18, 20, func(add func(i, j int, v float64)) {
				solver.Differences(nil, 10, 1).Each(func(i, j int, v float64) {
					add(i, j, v)
					add(9+i, 10+j, 2*v)
				})
			})
			e.operator(both, 1)
			e.dropped = []int{19}
		}),
	}
}

func pointwiseExamples() map[string]*example {
	first := solver.Differences(nil, 20, 1)
	free := solver.Penalty{Kind: solver.Operator, Span: solver.Sequence(0, 20), Free: matrixFree(dense(first))}
	return map[string]*example{
		"two ridges":            newExample(50, 20, 1).ridge(0, 8).ridge(8, 12),
		"ridge and differences": newExample(18, 20, 0).ridge(0, 20).operator(first, 0),
		"matrix-free penalty":   newExample(45, 20, 0).penalize(free, gram(first), 1),
		"advection":             newExample(45, 20, 0).fem(20, 0.3),
	}
}

// A term is one of the sums, and where a truth has it.
type term struct {
	name string
	got  solver.Term
	want func(truth) float64
}

// checkAt compares the sums, their derivatives and the coefficients with the dense ones.
func checkAt(t *testing.T, e *example, s solver.Solver, lambdas []float64) {
	t.Helper()
	sums := evaluate(t, s, lambdas, 2)
	terms := []term{
		{"RSS", sums.RSS, func(w truth) float64 { return w.rss }},
		{"the objective", sums.Objective, func(w truth) float64 { return w.objective }},
		{"n − edf", sums.RDF, func(w truth) float64 { return w.meanRDF }},
	}
	if _, ok := s.(*lanczos); ok {
		terms[2].want = func(w truth) float64 { return w.rdf }
		terms = append(terms, term{"the log determinant", sums.LogDet, func(w truth) float64 { return w.logDet }})
	}
	want := e.truthAt(t, lambdas)
	for _, term := range terms {
		near(t, term.name, term.got.Value(), term.want(want), 1e-8*term.want(want))
	}
	const h = 0.01
	for k := range lambdas {
		beside := slices.Clone(lambdas)
		beside[k] = lambdas[k] * math.Exp(h)
		above := e.truthAt(t, beside)
		beside[k] = lambdas[k] * math.Exp(-h)
		below := e.truthAt(t, beside)
		for _, term := range terms {
			slope := (term.want(above) - term.want(below)) / (2 * h)
			curvature := (term.want(above) - 2*term.want(want) + term.want(below)) / (h * h)
			allowed := h * h * (math.Abs(slope) + math.Abs(curvature)) // the differences' own error
			near(t, term.name+"′", term.got.Grad[k], slope, allowed)
			near(t, term.name+"″", term.got.Hess[k*len(lambdas)+k], curvature, allowed)
		}
	}
	near(t, "the coefficients' error", floats.Distance(solve(t, s, lambdas), want.beta, 2), 0, 1e-9*floats.Norm(want.beta, 2))
}

func TestLanczosAgreesWithTheHatMatrix(t *testing.T) {
	for name, e := range lanczosExamples() {
		t.Run(name, func(t *testing.T) {
			e.Likelihood = true
			s := e.solver(t)
			if info := s.Info(); !info.Cheap || info.Free != e.free {
				t.Fatalf("it is a %T with %d free directions, want a Lanczos run with %d", s, info.Free, e.free)
			}
			for _, lambda := range []float64{300, 0.1, 5} {
				checkAt(t, e, s, []float64{lambda})
			}
		})
	}
}

func TestConjugateGradientsAgreeWithTheHatMatrix(t *testing.T) {
	for name, e := range pointwiseExamples() {
		t.Run(name, func(t *testing.T) {
			s := e.solver(t)
			for _, lambdas := range [][]float64{{300, 2}, {0.1, 7}} {
				checkAt(t, e, s, lambdas[:len(e.Penalties)])
			}
			e.Likelihood = true
			if _, err := Reduce(t.Context(), &e.Problem); !errors.Is(err, errNoDeterminant) {
				t.Errorf("asked for the likelihood, it gives the error %v", err)
			}
		})
	}
}

func TestTheFallbackServesWhateverLanczosDoes(t *testing.T) {
	for name, e := range lanczosExamples() {
		t.Run(name, func(t *testing.T) {
			reduction, err := ReducePointwise(t.Context(), &e.Problem)
			if err != nil {
				t.Fatal(err)
			}
			s, _ := reduction.Response(t.Context(), 0)
			checkAt(t, e, s, []float64{5})
		})
	}
}

func TestTheRulesBracketTheTruthAtEveryStep(t *testing.T) {
	e := newExample(60, 40, 0).ridge(0, 40)
	const lambda = 0.5
	want := e.truthAt(t, []float64{lambda})
	s := e.solver(t).(*lanczos)
	for steps := 1; steps < 20; steps++ {
		q, err := s.quadrature(t.Context(), steps, lambda)
		if err != nil {
			t.Fatal(err)
		}
		sums := s.sums(q, lambda, 0)
		for name, excess := range map[string]float64{
			"RSS":           (sums.RSS.Value() - want.rss) / sums.RSS.Noise,
			"the objective": (sums.Objective.Value() - want.objective) / sums.Objective.Noise,
		} {
			if !(excess > 0 && excess < 1) {
				t.Errorf("after %d steps, %s is over the truth by %g of the gap", steps, name, excess)
			}
		}
	}
}

// diagonalExample has singular values that fall evenly over so many decades.
func diagonalExample(n int, decades float64) *example {
	values := make([]float64, n)
	floats.LogSpan(values, 1, math.Pow(10, -decades))
	piece := &solver.Piece{X: matrices.Sparse{Matrix: csr.Diagonal(values)}, Y: slices.Repeat([]float64{1}, n)}
	return &example{Problem: solver.Problem{
		Rows: n, Cols: n, Responses: 1, InMemory: piece, NoIntercept: true, Likelihood: true, Probes: 2, Memory: 1 << 30,
		Penalties: []solver.Penalty{{Kind: solver.Ridge, Span: solver.Sequence(0, n)}},
	}}
}

func TestARunThatHasNotConvergedGivesNoAnswer(t *testing.T) {
	s := diagonalExample(600, 8).solver(t)
	lambdas := []float64{1e-15}
	_, evaluation := s.Evaluate(t.Context(), lambdas, 0)
	_, solution := s.Solve(t.Context(), lambdas)
	if !errors.Is(evaluation, solver.ErrPrecision) || !errors.Is(solution, solver.ErrPrecision) || !s.Info().OutOfSteps {
		t.Errorf("the errors are %v and %v", evaluation, solution)
	}
}

// On a diagonal X every probe gives the exact trace.
func TestACostlyRunStopsWithinItsNoise(t *testing.T) {
	const n, lambda = 20000, 1e-5
	e := diagonalExample(n, 4)
	var rss, rdf float64
	e.InMemory.X.(matrices.Sparse).Each(func(_, _ int, v float64) {
		b := lambda / (v*v + lambda)
		rdf += b
		rss += b * b
	})
	sums := evaluate(t, e.solver(t), []float64{lambda}, 0)
	near(t, "n − edf", sums.RDF.Value(), rdf, sums.RDF.Noise)
	near(t, "RSS", sums.RSS.Value(), rss, sums.RSS.Noise)
	if share := sums.RSS.Noise / rss; !sums.DearerBelow || share < 1e-6 || share > 1e-3 {
		t.Errorf("the noise is %g of RSS, and DearerBelow is %t", share, sums.DearerBelow)
	}
}

func TestAStiffPenaltyGoesToConjugateGradients(t *testing.T) {
	const n = 1000
	e := diagonalExample(n, 0)
	e.Likelihood = false
	e.Penalties[0] = solver.Penalty{Kind: solver.Diff, Span: solver.Sequence(0, n), Entries: solver.Differences(nil, n, 2)}
	e.InMemory.Y[0] = 2
	steps := 0
	e.Step = func(count int) { steps = count }
	s := e.solver(t)
	before := steps
	evaluate(t, s, []float64{1e4}, 0)
	if _, ok := s.(*pointwise); !ok || steps-before > 10 {
		t.Errorf("a %T took %d steps, where the preconditioner is the matrix itself", s, steps-before)
	}
}

func TestEachResponseIsAsIfAlone(t *testing.T) {
	const responses = 11
	answer := func(s solver.Solver, k int) any {
		lambdas := []float64{float64(1 + k)}
		sums, err := s.Evaluate(t.Context(), lambdas, 2)
		fit, solveErr := s.Solve(t.Context(), lambdas)
		return []any{sums, err, fit, solveErr}
	}
	var busy, overlapped atomic.Bool
	watched := func(apply func(dst, x []float64)) func(dst, x []float64) {
		return func(dst, x []float64) {
			if busy.Swap(true) {
				overlapped.Store(true)
			}
			runtime.Gosched()
			apply(dst, x)
			busy.Store(false)
		}
	}
	e := newExample(40, 25, 1).ridge(0, 25)
	free := matrixFree(e.InMemory.X)
	free.Apply, free.ApplyT = watched(free.Apply), watched(free.ApplyT)
	e.InMemory.X = free

	first := e.InMemory.Y
	all := make([]float64, responses*e.Rows)
	alone := make([]any, responses)
	for k := range responses {
		e.InMemory.Y = slices.Concat(first[k:], first[:k])
		alone[k] = answer(e.solver(t), k)
		for i, y := range e.InMemory.Y {
			all[i*responses+k] = y
		}
	}
	e.InMemory.Y = all
	e.Responses = responses
	reduction, err := Reduce(t.Context(), &e.Problem)
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for k := range responses {
		group.Go(func() {
			s, err := reduction.Response(t.Context(), k)
			if err != nil || !reflect.DeepEqual(answer(s, k), alone[k]) {
				t.Errorf("response %d differs from its fit alone; the error is %v", k, err)
			}
		})
	}
	group.Wait()
	if overlapped.Load() {
		t.Error("the matrix-free X was called from two goroutines at once")
	}
}

func TestCancellingStopsAtTheNextStep(t *testing.T) {
	for name, e := range map[string]*example{"Lanczos": lanczosExamples()["tall ridge"], "pointwise": pointwiseExamples()["two ridges"]} {
		e.Probes = 7 // one block
		ctx, cancel := context.WithCancel(t.Context())
		steps, stopAt := 0, -1
		e.Step = func(count int) {
			steps = count
			if count == stopAt {
				cancel()
			}
		}
		s := e.solver(t)
		stopAt = steps + 3
		_, err := s.Evaluate(ctx, slices.Repeat([]float64{1}, len(e.Penalties)), 0)
		if !errors.Is(err, context.Canceled) || steps != stopAt {
			t.Errorf("%s: cancelled at step %d, it ended at step %d with the error %v", name, stopAt, steps, err)
		}
		cancel()
	}
}

func TestAFaultyMatrixFreeIsNamed(t *testing.T) {
	calls := 0
	faults := map[string]func(dst []float64){
		"is not the transpose": func(dst []float64) { dst[0] *= 2 },
		"NaN or infinite": func(dst []float64) {
			calls++
			if calls > 50 { // once it has been set up
				dst[0] = math.NaN()
			}
		},
	}
	for want, spoil := range faults {
		e := newExample(40, 25, 0).ridge(0, 25)
		free := matrixFree(e.InMemory.X)
		right := free.ApplyT
		free.ApplyT = func(dst, x []float64) {
			right(dst, x)
			spoil(dst)
		}
		e.InMemory.X = free
		reduction, err := Reduce(t.Context(), &e.Problem)
		if err == nil {
			s, _ := reduction.Response(t.Context(), 0)
			_, err = s.Evaluate(t.Context(), []float64{1}, 0)
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error is %v, want one that says %q", err, want)
		}
	}
}

func TestProbesFillTheirBlocks(t *testing.T) {
	s := sample{probes: 7, most: 100}
	for _, c := range []struct{ asked, want int }{{5, 7}, {8, 15}, {15, 15}, {16, 23}, {97, 100}, {1000, 100}} {
		before := s.probes
		if rose := s.UseProbes(c.asked); s.probes != c.want || rose != (c.want > before) {
			t.Errorf("asked for %d, it has %d and says %t; want %d", c.asked, s.probes, rose, c.want)
		}
	}
}

func TestColumnsThatTheFreeOnesSpanLeaveTheFitFlat(t *testing.T) {
	e := newExample(30, 6, 0).with(repeatHalf).ridge(3, 3)
	if !e.solver(t).Info().Flat || newExample(30, 6, 0).ridge(3, 3).solver(t).Info().Flat {
		t.Error("the fit is not flat just where the penalised columns repeat the others")
	}
}

func TestNoPenaltyGivesLeastSquares(t *testing.T) {
	e := newExample(60, 20, 1).ridge(0, 20)
	s := e.solver(t)
	none := []float64{0}
	want := e.truthAt(t, none)
	sums := evaluate(t, s, none, 0)
	near(t, "RSS", sums.RSS.Value(), want.rss, 1e-12*want.rss)
	near(t, "the error of the sums", sums.Error, 0, 1e-8)
	near(t, "the coefficients' error", floats.Distance(solve(t, s, none), want.beta, 2), 0, 1e-10)
}

func TestAFactorThatWasDeclinedIsMadeWhereTheDiagonalWouldFail(t *testing.T) {
	e := pointwiseExamples()["ridge and differences"]
	s := e.solver(t).(*pointwise)
	s.method.declined = usualFactorWork
	made := func(lambda float64) int {
		before := s.Info().Factorizations
		evaluate(t, s, []float64{1, lambda}, 0)
		return s.Info().Factorizations - before
	}
	if mild, stiff := made(1), made(1e7); mild != 0 || stiff != 1 {
		t.Errorf("it made %d factors for a mild λ and %d for a stiff one, want 0 and 1", mild, stiff)
	}
	checkAt(t, e, s, []float64{1, 1})
}
