package krylov

// Small problems, and what their dense hat matrices say of them.

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// An example is a problem both as the solver takes it and as dense matrices.
type example struct {
	solver.Problem
	x         *mat.Dense   // with the covariates
	penalties []*mat.Dense // over x's columns and the intercept's
	free      int          // edf at infinite λ
	dropped   []int        // the columns that others span; the intercept's is Cols
}

// newExample has a third of its entries filled, uneven weights with one of 0, and no penalty yet.
func newExample(rows, cols, covariates int) *example {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	x := mat.NewDense(rows, cols+covariates, nil)
	x.Apply(func(i, j int, _ float64) float64 {
		if rng.IntN(3) > 0 && i != j%(rows-1) && j < cols {
			return 0
		}
		return 0.5 + rng.NormFloat64()
	}, x)
	piece := &solver.Piece{X: x.Slice(0, rows, 0, cols)}
	if covariates > 0 {
		piece.Covariates = x.Slice(0, rows, cols, cols+covariates)
	}
	for i := range rows {
		piece.Y = append(piece.Y, 3+floats.Sum(x.RawRowView(i)[:cols/2])+rng.NormFloat64())
		piece.Weights = append(piece.Weights, 0.2+rng.Float64())
	}
	piece.Weights[rows-1] = 0
	problem := solver.Problem{Rows: rows, Cols: cols + covariates, Responses: 1, InMemory: piece, Probes: 10, Seed: 3, Memory: 1 << 30}
	return &example{Problem: problem, x: x, free: 1 + covariates}
}

// penalize adds a penalty whose matrix over its span is p, and which leaves so many directions free.
func (e *example) penalize(given solver.Penalty, p mat.Matrix, free int) *example {
	whole := mat.NewDense(e.Cols+1, e.Cols+1, nil)
	for a, i := range given.Span {
		for b, j := range given.Span {
			whole.Set(i, j, p.At(a, b))
		}
	}
	e.Penalties = append(e.Penalties, given)
	e.penalties = append(e.penalties, whole)
	e.free += free
	return e
}

func (e *example) ridge(from, count int) *example {
	identity := mat.NewDiagDense(count, slices.Repeat([]float64{1}, count))
	return e.penalize(solver.Penalty{Kind: solver.Ridge, Span: solver.Sequence(from, count)}, identity, 0)
}

func (e *example) operator(l *csr.Matrix, free int) *example {
	return e.penalize(solver.Penalty{Kind: solver.Operator, Span: solver.Sequence(0, l.Cols), Entries: l}, gram(l), free)
}

// fem adds the penalty of linear elements on a line, whose stiffness has the given advection.
func (e *example) fem(count int, advection float64) *example {
	elements := func(own, left, right float64) *csr.Matrix {
		return csr.Build(count, count, func(add func(i, j int, v float64)) {
			for i := range count - 1 {
				h := 1 + float64(i%3)
				add(i, i, (own-right)*h)
				add(i, i+1, right*h)
				add(i+1, i, left*h)
				add(i+1, i+1, (own-left)*h)
			}
		})
	}
	stiffness := elements(0, -1-advection, -1+advection)
	mass := elements(0.5, 1.0/6, 1.0/6)
	var solved, p mat.Dense
	if err := solved.Solve(dense(mass), dense(stiffness)); err != nil {
		panic(err)
	}
	p.Mul(dense(stiffness).T(), &solved)
	return e.penalize(solver.Penalty{Kind: solver.FEM, Span: solver.Sequence(0, count), Entries: stiffness, Mass: mass}, &p, 1)
}

func (e *example) with(change func(*example)) *example {
	change(e)
	return e
}

func dense(m *csr.Matrix) *mat.Dense { return mat.DenseCopyOf(matrices.Sparse{Matrix: m}) }

func gram(l *csr.Matrix) *mat.Dense {
	var p mat.Dense
	p.Mul(dense(l).T(), dense(l))
	return &p
}

func matrixFree(m mat.Matrix) *matrices.Free {
	rows, cols := m.Dims()
	times := func(m mat.Matrix) func(dst, x []float64) {
		return func(dst, x []float64) { mat.NewVecDense(len(dst), dst).MulVec(m, mat.NewVecDense(len(x), x)) }
	}
	return &matrices.Free{Rows: rows, Cols: cols, Apply: times(m), ApplyT: times(m.T())}
}

// weighted returns [x 1] and y, with each row of positive weight times its root.
func (e *example) weighted() (a *mat.Dense, y []float64) {
	var entries []float64
	for i, w := range e.InMemory.Weights {
		if w > 0 {
			row := append(slices.Clone(e.x.RawRowView(i)), 1)
			floats.Scale(math.Sqrt(w), row)
			entries = append(entries, row...)
			y = append(y, math.Sqrt(w)*e.InMemory.Y[i])
		}
	}
	return mat.NewDense(len(y), e.Cols+1, entries), y
}

// A truth is the sums at one λ. Its traces are those of the example's own probes.
type truth struct {
	beta           []float64 // the intercept last
	rss, objective float64
	meanRDF        float64 // the mean of zᵀ(I − H)z
	rdf, logDet    float64 // the ratio estimates
}

func (e *example) truthAt(t *testing.T, lambdas []float64) truth {
	t.Helper()
	a, y := e.weighted()
	n := len(y)
	var m, solution, hat mat.Dense
	m.Mul(a.T(), a)
	for k, p := range e.penalties {
		m.Apply(func(i, j int, v float64) float64 { return v + lambdas[k]*p.At(i, j) }, &m)
	}
	for _, j := range e.dropped {
		a.SetCol(j, make([]float64, n))
		m.SetCol(j, make([]float64, e.Cols+1))
		m.SetRow(j, make([]float64, e.Cols+1))
		m.Set(j, j, 1)
	}
	if err := solution.Solve(&m, a.T()); err != nil {
		t.Fatal(err)
	}
	hat.Mul(a, &solution)
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(mat.NewSymDense(n, hat.RawMatrix().Data), true)
	eigen.VectorsTo(&vectors)

	// sum returns Σ f(b)·c² over the eigenvalues b of I − H that are not 0, for v's coordinates c.
	sum := func(v []float64, f func(b float64) float64) (total float64) {
		for k, share := range eigen.Values(nil)[:n-e.free] {
			c := mat.Dot(vectors.ColView(k), mat.NewVecDense(n, v))
			total += f(1-share) * c * c
		}
		return total
	}
	itself := func(b float64) float64 { return b }
	want := truth{beta: make([]float64, e.Cols+1), objective: sum(y, itself)}
	want.rss = sum(y, func(b float64) float64 { return b * b })
	mat.NewVecDense(e.Cols+1, want.beta).MulVec(&solution, mat.NewVecDense(n, y))
	var rdf, logDet, squares float64
	for k := range e.Probes {
		z := normal.Signs(n, e.Seed, uint64(k))
		rdf += sum(z, itself)
		logDet -= sum(z, math.Log)
		squares += sum(z, func(float64) float64 { return 1 })
	}
	want.meanRDF = rdf / float64(e.Probes)
	want.rdf = float64(n-e.free) * rdf / squares
	want.logDet = float64(n-e.free) * logDet / squares
	return want
}

func (e *example) solver(t *testing.T) solver.Solver {
	t.Helper()
	reduction, err := Reduce(t.Context(), &e.Problem)
	if err != nil {
		t.Fatal(err)
	}
	s, err := reduction.Response(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func evaluate(t *testing.T, s solver.Solver, lambdas []float64, order int) solver.Sums {
	t.Helper()
	sums, err := s.Evaluate(t.Context(), lambdas, order)
	if err != nil {
		t.Fatal(err)
	}
	return sums
}

func solve(t *testing.T, s solver.Solver, lambdas []float64) []float64 {
	t.Helper()
	fit, err := s.Solve(t.Context(), lambdas)
	if err != nil {
		t.Fatal(err)
	}
	return append(fit.Coefficients, fit.Intercept)
}

func near(t *testing.T, name string, got, want, allowed float64) {
	t.Helper()
	if !(math.Abs(got-want) <= allowed) {
		t.Errorf("%s is %.15g, want %.15g within %.2g", name, got, want, allowed)
	}
}
