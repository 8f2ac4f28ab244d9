package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

func random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

// allNear compares two lists by the norm of their difference.
func allNear(t *testing.T, what string, got, want []float64, relative float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= relative*floats.Norm(want, 2)) {
		t.Errorf("%s is\n%.12g, want\n%.12g", what, got, want)
	}
}

// eachNear compares two lists element by element.
func eachNear(t *testing.T, what string, got, want []float64, relative float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d elements, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= relative*math.Abs(want[i])) {
			t.Errorf("%s: element %d is %.12g, want %.12g", what, i, got[i], want[i])
			return
		}
	}
}

var methods = map[string]Method{"gram": Gram, "svd": SVD, "qr": QR}

// A table is the data of a test.
type table struct {
	x, y    *mat.Dense // y has a column for each response
	weights []float64
}

// randomTable has responses of different sizes and means, and a row of weight 0.
func randomTable(r *rand.Rand, rows, cols, responses int) table {
	data := table{mat.NewDense(rows, cols, nil), mat.NewDense(rows, responses, nil), make([]float64, rows)}
	for i := range rows {
		for j := range cols {
			data.x.Set(i, j, 0.5+r.NormFloat64())
		}
		for k := range responses {
			data.y.Set(i, k, float64(1+k*k)*(3+data.x.At(i, k%cols)+r.NormFloat64()))
		}
		data.weights[i] = 0.2 + r.Float64()
	}
	data.weights[1] = 0
	return data
}

// piece returns rows [lo, hi).
func (d table) piece(lo, hi int) solver.Piece {
	_, cols := d.x.Dims()
	_, responses := d.y.Dims()
	return solver.Piece{
		X:       d.x.Slice(lo, hi, 0, cols),
		Y:       d.y.RawMatrix().Data[lo*responses : hi*responses],
		Weights: d.weights[lo:hi],
	}
}

// only returns the table with response k alone.
func (d table) only(k int) table {
	y := mat.Col(nil, k, d.y)
	return table{d.x, mat.NewDense(len(y), 1, y), d.weights}
}

// problem poses the table with the given penalties, or with ridge on all columns.
func (d table) problem(penalties ...solver.Penalty) *solver.Problem {
	rows, cols := d.x.Dims()
	_, responses := d.y.Dims()
	if len(penalties) == 0 {
		penalties = []solver.Penalty{ridge(0, cols)}
	}
	piece := d.piece(0, rows)
	return &solver.Problem{
		Rows:      rows,
		Cols:      cols,
		Responses: responses,
		InMemory:  &piece,
		Penalties: penalties,
		Memory:    solver.NewMemoryLimit(0),
	}
}

// ridge acts on columns [lo, hi).
func ridge(lo, hi int) solver.Penalty {
	return solver.Penalty{Kind: solver.Ridge, Span: solver.Sequence(lo, hi-lo)}
}

// diff acts on columns [lo, hi).
func diff(order, lo, hi int) solver.Penalty {
	return solver.Penalty{
		Kind:    solver.Diff,
		Span:    solver.Sequence(lo, hi-lo),
		Entries: solver.Differences(nil, hi-lo, order),
	}
}

// someLambdas returns a moderate λ for each penalty.
func someLambdas(p *solver.Problem) []float64 { return []float64{0.7, 3, 0.2}[:len(p.Penalties)] }

func respond(t *testing.T, p *solver.Problem, method Method, rows *Accumulator, k int) solver.Solver {
	t.Helper()
	return must(must(Reduce(t.Context(), p, method, rows))(t).Response(t.Context(), k))(t)
}

// answers returns a solver's sums, their derivatives and its solution, by name.
func answers(t *testing.T, s solver.Solver, lambdas []float64) map[string][]float64 {
	t.Helper()
	sums := must(s.Evaluate(t.Context(), lambdas, 2))(t)
	fit := must(s.Solve(t.Context(), lambdas))(t)
	list := func(term solver.Term) []float64 { return slices.Concat([]float64{term.Value()}, term.Grad, term.Hess) }
	return map[string][]float64{
		"RSS":          list(sums.RSS),
		"RDF":          list(sums.RDF),
		"Objective":    list(sums.Objective),
		"PRESS":        list(sums.PRESS),
		"LogDet":       list(sums.LogDet),
		"coefficients": append(fit.Coefficients, fit.Intercept),
	}
}

func sameAnswers(t *testing.T, got, want solver.Solver, lambdas []float64, relative float64) {
	t.Helper()
	gotten := answers(t, got, lambdas)
	for name, wanted := range answers(t, want, lambdas) {
		allNear(t, name, gotten[name], wanted, relative)
	}
}
