package linsys_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
)

func random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// randomMatrix has the given share of nonzeros.
func randomMatrix(r *rand.Rand, rows, cols int, density float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 {
		if r.Float64() > density {
			return 0
		}
		return 0.5 + r.NormFloat64()
	}, m)
	return m
}

func randomRegression(r *rand.Rand, rows, cols int, density float64) linsys.Regression {
	x := randomMatrix(r, rows, cols, density)
	data := linsys.Regression{X: x, Y: make([]float64, rows), Weights: make([]float64, rows)}
	for i := range rows {
		data.Y[i], data.Weights[i] = 3+floats.Sum(x.RawRowView(i)[:(cols+1)/2])+r.NormFloat64(), 0.2+r.Float64()
	}
	data.Weights[1] = 0
	return data
}

func sparseOf(t *testing.T, m mat.Matrix) *linsys.Sparse {
	t.Helper()
	var is, js []int
	var values []float64
	rows, cols := m.Dims()
	for i := range rows {
		for j := range cols {
			if m.At(i, j) != 0 {
				is, js, values = append(is, i), append(js, j), append(values, m.At(i, j))
			}
		}
	}
	return must(linsys.NewSparse(rows, cols, is, js, values))(t)
}

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s is %.15g, want %.15g within %.2g", what, got, want, tol)
	}
}

func allNear(t *testing.T, what string, got, want []float64, relative float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= relative*floats.Norm(want, 2)) {
		t.Errorf("%s is\n%.12g, want\n%.12g", what, got, want)
	}
}

func count(n int) []float64 { return floats.Span(make([]float64, n), 0, float64(n-1)) }

// widened puts m's columns at the given places among cols.
func widened(m mat.Matrix, places []int, cols int) *mat.Dense {
	rows, _ := m.Dims()
	wide := mat.NewDense(rows, cols, nil)
	for k, j := range places {
		wide.SetCol(j, mat.Col(nil, k, m))
	}
	return wide
}

func identity(n int) mat.Matrix { return mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)) }

// A model is a problem both as linsys takes it and as the reference does.
type model struct {
	data     linsys.Regression
	settings linsys.Settings
	brute    reference.Problem
	ranks    []int // of the penalties, if they share no column
}

// newModel builds one of several kinds of problem on 9 columns and a covariate.
func newModel(kind string, rows int, intercept bool) model {
	const cols = 9
	r := random(uint64(rows))
	m := model{data: randomRegression(r, rows, cols, 0.7), settings: linsys.Settings{NoIntercept: !intercept}}
	m.data.Covariates = randomMatrix(r, rows, 1, 1)
	all, l := []int{0, 1, 2, 3, 4, 5, 6, 7, 8}, randomMatrix(r, 8, cols, 0.6)
	add := func(p linsys.Penalty, operator mat.Matrix, places []int) {
		rank, _ := operator.Dims()
		m.settings.Penalties, m.ranks = append(m.settings.Penalties, p), append(m.ranks, rank)
		m.brute.Operators = append(m.brute.Operators, widened(operator, places, cols+1+map[bool]int{true: 1}[intercept]))
	}
	switch kind {
	case "ridge":
		add(linsys.Ridge(), identity(cols), all)
	case "standardized":
		m.settings.Standardize = true
		deviations := make([]float64, cols)
		for j := range deviations {
			column := mat.Col(nil, j, m.data.X)
			floats.AddConst(-floats.Dot(column, m.data.Weights)/floats.Sum(m.data.Weights), column)
			floats.Mul(column, column)
			deviations[j] = math.Sqrt(floats.Dot(column, m.data.Weights) / floats.Sum(m.data.Weights))
		}
		add(linsys.Ridge(), mat.NewDiagDense(cols, deviations), all)
	case "diff":
		m.settings.Unpenalized = []int{3}
		add(linsys.Diff(1), reference.Differences(count(cols-1), 1), []int{0, 1, 2, 4, 5, 6, 7, 8})
	case "operator":
		add(linsys.Operator(l), l, all)
	case "matrix":
		var p mat.Dense
		p.Mul(l.T(), l)
		add(linsys.Matrix(&p), l, all)
	case "fem":
		d := reference.Differences(count(cols), 1)
		var stiffness, operator mat.Dense
		stiffness.Mul(d.T(), d)
		mass := mat.NewSymDense(cols, nil)
		for i := range cols - 1 {
			mass.SetSym(i, i, mass.At(i, i)+2)
			mass.SetSym(i+1, i+1, 2)
			mass.SetSym(i, i+1, 1)
		}
		var factor mat.Cholesky
		if !factor.Factorize(mass) || operator.Solve(factor.RawU().T(), &stiffness) != nil {
			panic("the mass matrix is singular")
		}
		add(linsys.FEM(&stiffness, mass), &operator, all)
		m.ranks[0]--
	case "groups":
		add(linsys.Ridge(0, 1, 2, 3, 4, 5, 8), identity(7), []int{0, 1, 2, 3, 4, 5, 8})
		add(linsys.Ridge(7), identity(1), []int{7})
	case "overlapping":
		add(linsys.Diff(2), reference.Differences(count(cols), 2), all)
		add(linsys.Ridge(1, 2), identity(2), []int{1, 2})
		add(linsys.Operator(l.Slice(0, 3, 0, cols)), l.Slice(0, 3, 0, cols), all)
		m.ranks = nil
	}
	var x, full mat.Dense
	if x.Augment(m.data.X, m.data.Covariates); intercept {
		full.Augment(&x, mat.NewVecDense(rows, slices.Repeat([]float64{1}, rows)))
		x = full
	}
	m.brute.X, m.brute.Y, m.brute.Weights = &x, m.data.Y, m.data.Weights
	return m
}

// logDet is Point.LogDet, up to a constant.
func (m model) logDet(fit reference.Fit, lambdas []float64) float64 {
	if m.ranks == nil { // together the penalties hold all of X's columns
		bare := reference.Problem{X: mat.NewDense(1, 9, nil), Y: []float64{0}}
		for _, l := range m.brute.Operators {
			rows, _ := l.Dims()
			bare.Operators = append(bare.Operators, mat.DenseCopyOf(l).Slice(0, rows, 0, 9))
		}
		return fit.LogDeterminant - bare.At(lambdas...).LogDeterminant
	}
	for k, rank := range m.ranks {
		fit.LogDeterminant -= float64(rank) * math.Log(lambdas[k])
	}
	return fit.LogDeterminant
}

// checkTerms holds terms and their derivatives to brute-force values and their differences.
func checkTerms(t *testing.T, lambdas []float64, terms map[string]linsys.Term, brute func(lambdas []float64) map[string]float64) {
	t.Helper()
	const h = 2e-3
	shifted := func(i int, a float64, j int, b float64) map[string]float64 {
		moved := slices.Clone(lambdas)
		moved[i] *= math.Exp(a)
		moved[j] *= math.Exp(b)
		return brute(moved)
	}
	centre := brute(lambdas)
	for i := range lambdas {
		for j := range i + 1 {
			pp, mm, pm, mp := shifted(i, h/2, j, h/2), shifted(i, -h/2, j, -h/2), centre, centre
			if i != j {
				pm, mp = shifted(i, h/2, j, -h/2), shifted(i, -h/2, j, h/2)
			}
			for name, term := range terms {
				tol := 3e-6*floats.Norm(term.Grad, 1) + 1e-9*math.Abs(centre[name])
				for _, at := range []int{i*len(lambdas) + j, j*len(lambdas) + i} {
					near(t, fmt.Sprint(name, " Hessian ", i, j), term.Hess[at], (pp[name]-pm[name]-mp[name]+mm[name])/(h*h), tol)
				}
				if i == j {
					near(t, fmt.Sprint(name, " gradient ", i), term.Grad[i], (pp[name]-mm[name])/(2*h), tol)
				}
			}
		}
	}
	for name, term := range terms {
		if name != "LogDet" { // which has a constant of its own
			near(t, name, term.Value(), centre[name], 1e-10*centre[name])
		}
	}
}

func TestEverySolverAgreesWithTheHatMatrix(t *testing.T) {
	for _, kind := range []string{"ridge", "standardized", "diff", "operator", "matrix", "fem", "groups", "overlapping"} {
		for _, rows := range []int{7, 12, 30} {
			m := newModel(kind, rows, rows != 12 || kind == "ridge")
			lambdas, known := []float64{0.7, 3, 0.2}[:len(m.brute.Operators)], map[string]map[string]float64{}
			brute := func(at []float64) map[string]float64 {
				if known[fmt.Sprint(at)] == nil {
					fit := m.brute.At(at...)
					known[fmt.Sprint(at)] = map[string]float64{"RSS": fit.RSS, "RDF": fit.RDF, "PRESS": fit.PRESS, "Objective": fit.Objective, "LogDet": m.logDet(fit, at)}
				}
				return known[fmt.Sprint(at)]
			}
			for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, "svd loo", linsys.SolverSparse} {
				t.Run(fmt.Sprint(kind, "/", rows, "/", solver), func(t *testing.T) {
					s := m.settings
					if s.Solver, s.Likelihood = solver, solver != linsys.SolverSparse || m.ranks != nil; solver == "svd loo" {
						s.Solver, s.LeaveOneOut = linsys.SolverSVD, true
					}
					system := must(linsys.New(t.Context(), m.data, &s))(t)
					p := must(system.Evaluate(t.Context(), lambdas, 2))(t)
					terms := map[string]linsys.Term{"RSS": p.RSS, "RDF": p.RDF}
					if s.LeaveOneOut {
						terms["PRESS"] = p.PRESS
					}
					if s.Likelihood {
						terms["Objective"], terms["LogDet"] = p.Objective, p.LogDet
						other := []float64{5, 0.1, 2}[:len(lambdas)]
						change := must(system.Evaluate(t.Context(), other, 0))(t).LogDet.Value() - p.LogDet.Value()
						near(t, "the change in LogDet", change, brute(other)["LogDet"]-brute(lambdas)["LogDet"], 1e-9)
					}
					checkTerms(t, lambdas, terms, brute)
					allNear(t, "the gradient alone", must(system.Evaluate(t.Context(), lambdas, 1))(t).RDF.Grad, p.RDF.Grad, 1e-12)

					want, got := m.brute.At(lambdas...), must(system.Solve(t.Context(), lambdas))(t)
					near(t, "EDF", must(system.Evaluate(t.Context(), lambdas, 0))(t).EDF, want.EDF, 1e-10)
					allNear(t, "the coefficients", append(got.Coefficients, got.Intercept)[:len(want.Beta)], want.Beta, 1e-10)
				})
			}
		}
	}
}

func TestDenseAndSparseAgreeOnRandomSparseProblems(t *testing.T) {
	for seed := range uint64(40) {
		r := random(seed)
		rows, cols := 10+r.IntN(120), 5+r.IntN(80)
		data := randomRegression(r, rows, cols, 0.15)
		data.X = sparseOf(t, data.X)
		penalty := []linsys.Penalty{linsys.Ridge(), linsys.Diff(1), linsys.Diff(2), linsys.Operator(randomMatrix(r, 2*cols, cols, 0.3))}[seed%4]
		lambdas := []float64{math.Exp(2 * r.NormFloat64())}
		var numbers, coefficients [][]float64
		for _, solver := range []linsys.Solver{linsys.SolverSVD, linsys.SolverSparse} {
			system := must(linsys.New(t.Context(), data, &linsys.Settings{Solver: solver, NoIntercept: seed%3 == 0, Penalties: []linsys.Penalty{penalty}}))(t)
			p, fit := must(system.Evaluate(t.Context(), lambdas, 2))(t), must(system.Solve(t.Context(), lambdas))(t)
			numbers = append(numbers, slices.Concat([]float64{p.RSS.Value(), p.RDF.Value()}, p.RSS.Grad, p.RSS.Hess, p.RDF.Grad, p.RDF.Hess))
			coefficients = append(coefficients, append(fit.Coefficients, fit.Intercept))
		}
		allNear(t, fmt.Sprint("seed ", seed, ": the sums"), numbers[1], numbers[0], 1e-10)
		allNear(t, fmt.Sprint("seed ", seed, ": the coefficients"), coefficients[1], coefficients[0], 1e-9)
	}
}

func TestLeaveOneOutEqualsRefits(t *testing.T) {
	for _, rows := range []int{6, 25} {
		data := randomRegression(random(3), rows, 8, 1)
		lambdas, want := []float64{0.4}, 0.0
		for i, w := range data.Weights {
			without := data
			without.Weights = slices.Clone(data.Weights)
			without.Weights[i] = 0
			fit := must(must(linsys.New(t.Context(), without, nil))(t).Solve(t.Context(), lambdas))(t)
			want += w * math.Pow(data.Y[i]-fit.Intercept-floats.Dot(mat.Row(nil, i, data.X), fit.Coefficients), 2)
		}
		system := must(linsys.New(t.Context(), data, &linsys.Settings{LeaveOneOut: true}))(t)
		near(t, "PRESS", must(system.Evaluate(t.Context(), lambdas, 0))(t).PRESS.Value(), want, 1e-11*want)
	}
}

func TestZeroLambdaGivesTheShortestSolution(t *testing.T) {
	data := randomRegression(random(5), 6, 10, 1)
	system := must(linsys.New(t.Context(), data, &linsys.Settings{NoIntercept: true, Solver: linsys.SolverSVD}))(t)
	want := reference.Problem{X: data.X, Y: data.Y, Weights: data.Weights, Operators: []mat.Matrix{identity(10)}}.At(1e-40)
	allNear(t, "the coefficients", must(system.Solve(t.Context(), []float64{0}))(t).Coefficients, want.Beta, 1e-12)
	near(t, "EDF", must(system.Evaluate(t.Context(), []float64{0}, 0))(t).EDF, 5, 0)
}

var directSolvers = []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse}

func TestASpannedInterceptCountsOnceAndIsZero(t *testing.T) {
	const rows = 20
	r := random(8)
	smoothing := randomRegression(r, rows, rows, 1)
	smoothing.X = identity(rows)
	levels := randomRegression(r, rows, 4, 1)
	indicators := mat.NewDense(rows, 3, nil)
	for i := range rows {
		indicators.Set(i, i%3, 1)
	}
	levels.Covariates = indicators
	for name, c := range map[string]struct {
		data    linsys.Regression
		penalty linsys.Penalty
	}{"the penalty leaves constants free": {smoothing, linsys.Diff(2)}, "the covariates sum to one": {levels, linsys.Ridge()}} {
		for _, solver := range append(directSolvers, linsys.SolverIterative) {
			t.Run(name+"/"+string(solver), func(t *testing.T) {
				s, lambdas := linsys.Settings{Solver: solver, Penalties: []linsys.Penalty{c.penalty}}, []float64{2}
				with := must(linsys.New(t.Context(), c.data, &s))(t)
				s.NoIntercept = true
				without := must(linsys.New(t.Context(), c.data, &s))(t)
				got := must(with.Solve(t.Context(), lambdas))(t)
				near(t, "the intercept", got.Intercept, 0, 0)
				allNear(t, "the coefficients", got.Coefficients, must(without.Solve(t.Context(), lambdas))(t).Coefficients, 1e-10)
				near(t, "EDF", must(with.Evaluate(t.Context(), lambdas, 0))(t).EDF, must(without.Evaluate(t.Context(), lambdas, 0))(t).EDF, 1e-10)
			})
		}
	}
}

func matrixFree(m mat.Matrix) *linsys.MatrixFree {
	rows, cols := m.Dims()
	times := func(m mat.Matrix) func(dst, x []float64) {
		return func(dst, x []float64) { mat.NewVecDense(len(dst), dst).MulVec(m, mat.NewVecDense(len(x), x)) }
	}
	return &linsys.MatrixFree{Rows: rows, Cols: cols, Apply: times(m), ApplyT: times(m.T())}
}

func TestStochasticEDF(t *testing.T) {
	data, l, lambdas := randomRegression(random(2), 90, 40, 0.2), reference.Differences(count(40), 1), []float64{1.5}
	s := linsys.Settings{Penalties: []linsys.Penalty{linsys.Operator(l)}}
	exactSystem := must(linsys.New(t.Context(), data, &s))(t)
	exact := must(exactSystem.Evaluate(t.Context(), lambdas, 0))(t)
	s.Stochastic = true
	factored := must(linsys.New(t.Context(), data, &s))(t)
	p := must(factored.Evaluate(t.Context(), lambdas, 2))(t)
	if near(t, "EDF", p.EDF, exact.EDF, 3*p.EDFError); p.EDFError <= 0 || p.EDFError > 1 {
		t.Errorf("the standard error is %g", p.EDFError)
	}

	// The probes are the same at every λ, so the estimate has exact derivatives.
	checkTerms(t, lambdas, map[string]linsys.Term{"RDF": p.RDF}, func(at []float64) map[string]float64 {
		return map[string]float64{"RDF": must(factored.Evaluate(t.Context(), at, 0))(t).RDF.Value()}
	})

	data.X, s.Penalties[0] = matrixFree(data.X), linsys.Operator(matrixFree(l))
	free := must(linsys.New(t.Context(), data, &s))(t)
	q := must(free.Evaluate(t.Context(), lambdas, 2))(t)
	allNear(t, "the matrix-free sums", []float64{q.EDF, q.RSS.Value(), q.RDF.Hess[0], q.RSS.Hess[0]}, []float64{p.EDF, exact.RSS.Value(), p.RDF.Hess[0], p.RSS.Hess[0]}, 1e-8)
	allNear(t, "the matrix-free coefficients", must(free.Solve(t.Context(), lambdas))(t).Coefficients, must(exactSystem.Solve(t.Context(), lambdas))(t).Coefficients, 1e-9)
	if info := free.Info(); info.Solver != linsys.SolverIterative || info.Factorizations != 0 {
		t.Errorf("a matrix-free problem ran as %+v", info)
	}
}

func TestAutoChoosesBySizeAndFill(t *testing.T) {
	r := random(1)
	for _, c := range []struct {
		rows, cols int
		density    float64
		want       linsys.Solver
	}{{60, 20, 0.1, linsys.SolverGram}, {1500, 1500, 0.0005, linsys.SolverSparse}, {1300, 1300, 0.02, linsys.SolverGram}} {
		data := randomRegression(r, c.rows, c.cols, c.density)
		data.X = sparseOf(t, data.X)
		if got := must(linsys.New(t.Context(), data, nil))(t).Info().Solver; got != c.want {
			t.Errorf("%d×%d at density %g went to %s, want %s", c.rows, c.cols, c.density, got, c.want)
		}
	}
}
