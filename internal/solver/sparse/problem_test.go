package sparse_test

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
	"github.com/gcvselect/gcvselect/internal/solver/sparse"
)

// An example is a problem both as the solver takes it and as dense matrices.
type example struct {
	solver.Problem
	x         *mat.Dense   // with the covariates
	penalties []*mat.Dense // P, over all of x's columns and the intercept's
	dropped   []int        // the columns that must be pinned at 0; the intercept's is Cols
}

func random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

// randomMatrix has about the given share of nonzeros, and two or more in each column.
func randomMatrix(r *rand.Rand, rows, cols int, density float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 {
		if r.Float64() > density && i != j%rows && i != (j+2)%rows {
			return 0
		}
		return 0.5 + r.NormFloat64()
	}, m)
	return m
}

// newExample has uneven weights, one of them 0, and no penalty yet. The last
// `covariates` columns of x are covariates.
func newExample(r *rand.Rand, x *mat.Dense, covariates int) *example {
	rows, cols := x.Dims()
	piece := &solver.Piece{X: matrices.Sparse{Matrix: matrices.Compressed(x.Slice(0, rows, 0, cols-covariates))}}
	if covariates > 0 {
		piece.Covariates = x.Slice(0, rows, cols-covariates, cols)
	}
	for i := range rows {
		piece.Y = append(piece.Y, 3+floats.Sum(x.RawRowView(i)[:cols/2])+r.NormFloat64())
		piece.Weights = append(piece.Weights, 0.2+r.Float64())
	}
	piece.Weights[rows-1] = 0
	return &example{
		Problem: solver.Problem{Rows: rows, Cols: cols, Responses: 1, InMemory: piece, Memory: 1 << 30},
		x:       x,
	}
}

// penalize adds a penalty whose matrix over its span is p.
func (e *example) penalize(given solver.Penalty, p mat.Matrix) {
	whole := mat.NewDense(e.Cols+1, e.Cols+1, nil)
	for a, i := range given.Span {
		for b, j := range given.Span {
			whole.Set(i, j, p.At(a, b))
		}
	}
	e.Penalties = append(e.Penalties, given)
	e.penalties = append(e.penalties, whole)
}

func (e *example) ridge(span []int) {
	ones := slices.Repeat([]float64{1}, len(span))
	e.penalize(solver.Penalty{Kind: solver.Ridge, Span: span}, mat.NewDiagDense(len(span), ones))
}

func (e *example) operator(kind solver.PenaltyKind, span []int, l *csr.Matrix) {
	e.penalize(solver.Penalty{Kind: kind, Span: span, Entries: l}, gram(l))
}

func gram(l *csr.Matrix) *mat.Dense {
	var p mat.Dense
	dense := mat.DenseCopyOf(matrices.Sparse{Matrix: l})
	p.Mul(dense.T(), dense)
	return &p
}

// fem is the penalty of linear elements on an even mesh of a line.
func (e *example) fem(span []int) {
	n := len(span)
	stiffness := gram(solver.Differences(nil, n, 1))
	mass := mat.NewDense(n, n, nil)
	for i := range n - 1 {
		mass.Set(i, i, mass.At(i, i)+2)
		mass.Set(i+1, i+1, 2)
		mass.Set(i, i+1, 1)
		mass.Set(i+1, i, 1)
	}
	var p mat.Dense
	p.Product(stiffness, inverse(mass), stiffness)
	given := solver.Penalty{
		Kind:    solver.FEM,
		Span:    span,
		Entries: matrices.Compressed(stiffness),
		Mass:    matrices.Compressed(mass),
	}
	e.penalize(given, &p)
}

func inverse(m mat.Matrix) *mat.Dense {
	var result mat.Dense
	if err := result.Inverse(m); err != nil {
		panic(err)
	}
	return &result
}

// kinds names the problems that newKind makes.
var kinds = []string{
	"ridge", "standardized", "no intercept", "diff", "operator", "matrix", "fem", "groups", "overlapping", "additive",
}

// newKind makes a problem on 24 sparse columns, a full one and a covariate.
func newKind(kind string, seed uint64, rows int) *example {
	const cols = 25
	r := random(seed)
	if kind == "additive" {
		return newAdditive(r, rows+20, 7, 9, 6)
	}
	x := randomMatrix(r, rows, cols+1, 0.12)
	for i := range rows {
		x.Set(i, 4, 10+r.NormFloat64())
		x.Set(i, cols, r.NormFloat64())
	}
	e := newExample(r, x, 1)
	all := solver.Sequence(0, cols)
	l := matrices.Compressed(randomMatrix(r, cols-2, cols, 0.15))
	switch kind {
	case "ridge":
		e.ridge(all)
	case "standardized":
		e.Standardize = true
		e.penalize(solver.Penalty{Kind: solver.Ridge, Span: all}, mat.NewDiagDense(cols, e.variances()[:cols]))
	case "no intercept":
		e.NoIntercept = true
		e.dropped = []int{e.Cols}
		e.ridge(all)
	case "diff":
		e.operator(solver.Diff, all[1:], solver.Differences(nil, cols-1, 2))
	case "operator":
		e.operator(solver.Operator, all, l)
	case "matrix":
		e.penalize(solver.Penalty{Kind: solver.Matrix, Span: all, Entries: matrices.Compressed(gram(l))}, gram(l))
	case "fem":
		e.fem(all)
	case "groups":
		e.ridge(all[:10])
		e.ridge(all[11:])
	case "overlapping":
		e.fem(all)
		e.ridge(all[3:9])
		e.operator(solver.Operator, all, l)
	}
	return e
}

// variances returns the columns' weighted variances.
func (e *example) variances() []float64 {
	w := e.InMemory.Weights
	variances := make([]float64, e.Cols)
	for j := range variances {
		column := mat.Col(nil, j, e.x)
		floats.AddConst(-floats.Dot(column, w)/floats.Sum(w), column)
		floats.Mul(column, column)
		variances[j] = floats.Dot(column, w) / floats.Sum(w)
	}
	return variances
}

// newAdditive makes an additive model of linear splines of the given sizes, each
// with a penalty on its second differences. Every basis spans the constant.
func newAdditive(r *rand.Rand, rows int, sizes ...int) *example {
	cols := 0
	for _, size := range sizes {
		cols += size
	}
	x := mat.NewDense(rows, cols, nil)
	first := 0
	for _, size := range sizes {
		for i, rank := range r.Perm(rows) {
			knot, fraction := math.Modf((float64(rank) + 0.5) / float64(rows) * float64(size-1))
			x.Set(i, first+int(knot), 1-fraction)
			x.Set(i, first+int(knot)+1, fraction)
		}
		first += size
	}
	e := newExample(r, x, 0)
	e.dropped = []int{cols}
	first = 0
	for k, size := range sizes {
		l := csr.Build(size-2, cols, func(add func(i, j int, v float64)) {
			solver.Differences(nil, size, 2).Each(func(i, j int, v float64) { add(i, first+j, v) })
		})
		e.operator(solver.Operator, solver.Sequence(0, cols), l)
		first += size
		if k > 0 {
			e.dropped = append(e.dropped, first-1)
		}
	}
	return e
}

// lambdas returns a λ for each penalty, times factor.
func (e *example) lambdas(factor float64) []float64 {
	lambdas := make([]float64, len(e.Penalties))
	for k := range lambdas {
		lambdas[k] = factor * (0.7 + float64(k))
	}
	return lambdas
}

func (e *example) reduce(t *testing.T) solver.Reduction {
	t.Helper()
	reduction, err := sparse.Reduce(t.Context(), &e.Problem, math.Inf(1))
	check(t, err)
	return reduction
}

func (e *example) solver(t *testing.T) solver.Solver {
	t.Helper()
	s, err := e.reduce(t).Response(t.Context(), 0)
	check(t, err)
	return s
}

// withOnes returns [x 1].
func withOnes(x mat.Matrix) *mat.Dense {
	rows, _ := x.Dims()
	var a mat.Dense
	a.Augment(x, mat.NewVecDense(rows, slices.Repeat([]float64{1}, rows)))
	return &a
}

// A bruteForce is what the dense inverse gives.
type bruteForce struct {
	covariance *mat.Dense // (AᵀWA + Λ)⁻¹ without the dropped columns, which have zeros
	hat        *mat.Dense // of the weighted rows
	beta       []float64  // with the intercept last
	rss        float64
	objective  float64
}

func (e *example) bruteForce(lambdas []float64) bruteForce {
	a := withOnes(e.x)
	y := slices.Clone(e.InMemory.Y)
	for i, w := range e.InMemory.Weights {
		floats.Scale(math.Sqrt(w), a.RawRowView(i))
		y[i] *= math.Sqrt(w)
	}
	var m, term mat.Dense
	m.Mul(a.T(), a)
	for k, p := range e.penalties {
		term.Scale(lambdas[k], p)
		m.Add(&m, &term)
	}
	zeros := make([]float64, e.Cols+1)
	for _, j := range e.dropped {
		m.SetRow(j, zeros)
		m.SetCol(j, zeros)
		m.Set(j, j, 1)
	}
	b := bruteForce{covariance: inverse(&m), hat: &mat.Dense{}}
	for _, j := range e.dropped {
		b.covariance.Set(j, j, 0)
	}
	b.hat.Product(a, b.covariance, a.T())

	var beta, fitted mat.Dense
	beta.Product(b.covariance, a.T(), mat.NewVecDense(len(y), y))
	fitted.Mul(a, &beta)
	b.beta = beta.RawMatrix().Data
	residual := floats.SubTo(make([]float64, len(y)), y, fitted.RawMatrix().Data)
	b.rss = floats.Dot(residual, residual)
	b.objective = b.rss
	for k, p := range e.penalties {
		b.objective += lambdas[k] * mat.Inner(beta.ColView(0), p, beta.ColView(0))
	}
	return b
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g within a share of %.2g", what, got, want, relative)
	}
}

func allNear(t *testing.T, what string, got, want []float64, relative float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= relative*floats.Norm(want, 2)) {
		t.Errorf("%s is\n%.12g, want\n%.12g", what, got, want)
	}
}

// eachKind runs a test on a tall and a wide problem of each kind.
func eachKind(t *testing.T, test func(t *testing.T, e *example)) {
	for k, kind := range kinds {
		t.Run(kind+"/tall", func(t *testing.T) { test(t, newKind(kind, uint64(k), 60)) })
		t.Run(kind+"/wide", func(t *testing.T) { test(t, newKind(kind, uint64(k), 16)) })
	}
}
