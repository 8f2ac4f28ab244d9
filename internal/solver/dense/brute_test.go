package dense

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A bruteForce is a problem as package reference takes it. Its columns are the
// table's and then the intercept, without those that are held at 0.
type bruteForce struct {
	reference.Problem
	kept []int
	cols int // the table's
}

// newBruteForce poses p for the table's response k, with some coefficients held at 0.
func newBruteForce(data table, p *solver.Problem, k int, zero ...int) bruteForce {
	b := bruteForce{cols: p.Cols}
	for j := range p.Cols + 1 {
		if !slices.Contains(zero, j) && (j < p.Cols || !p.NoIntercept) {
			b.kept = append(b.kept, j)
		}
	}
	b.X = b.design(data.x)
	b.Y = mat.Col(nil, k, data.y)
	b.Weights = data.weights
	for _, penalty := range p.Penalties {
		l := rootByDefinition(penalty)
		rows, _ := l.Dims()
		whole := mat.NewDense(rows, p.Cols+1, nil)
		for place, j := range penalty.Span {
			column := mat.Col(nil, place, l)
			if p.Standardize {
				floats.Scale(cmp.Or(data.deviation(j), 1), column)
			}
			whole.SetCol(j, column)
		}
		b.Operators = append(b.Operators, b.keep(whole))
	}
	return b
}

func (d table) deviation(j int) float64 {
	column := mat.Col(nil, j, d.x)
	floats.AddConst(-column[0], column)
	floats.AddConst(-floats.Dot(column, d.weights)/floats.Sum(d.weights), column)
	floats.Mul(column, column)
	return math.Sqrt(floats.Dot(column, d.weights) / floats.Sum(d.weights))
}

// keep returns the kept columns of m, whose last is the intercept's.
func (b bruteForce) keep(m mat.Matrix) *mat.Dense {
	rows, _ := m.Dims()
	kept := mat.NewDense(rows, len(b.kept), nil)
	for k, j := range b.kept {
		kept.SetCol(k, mat.Col(nil, j, m))
	}
	return kept
}

func (b bruteForce) design(x mat.Matrix) *mat.Dense {
	rows, _ := x.Dims()
	var whole mat.Dense
	whole.Augment(x, mat.NewVecDense(rows, slices.Repeat([]float64{1}, rows)))
	return b.keep(&whole)
}

// spread returns a value for every coefficient and the intercept, given the kept ones.
func (b bruteForce) spread(kept []float64) []float64 {
	all := make([]float64, b.cols+1)
	solver.Place(all, b.kept, kept)
	return all
}

// diagonal returns that of the covariance.
func (b bruteForce) diagonal(lambdas []float64) []float64 {
	units := mat.NewDiagDense(len(b.kept), slices.Repeat([]float64{1}, len(b.kept)))
	return b.spread(b.Variances(units, lambdas...))
}

func asDense(c *csr.Matrix) *mat.Dense {
	m := mat.NewDense(c.Rows, c.Cols, nil)
	c.Each(m.Set)
	return m
}

// rootByDefinition returns an L with LᵀL = P, for the penalties that these tests make.
func rootByDefinition(penalty solver.Penalty) mat.Matrix {
	switch penalty.Kind {
	case solver.Matrix:
		return asDense(solver.Differences(nil, len(penalty.Span), 2))
	case solver.FEM:
		var factor mat.Cholesky
		var l mat.Dense
		mass := mat.NewSymDense(penalty.Mass.Rows, asDense(penalty.Mass).RawMatrix().Data)
		if !factor.Factorize(mass) || l.Solve(factor.RawU().T(), asDense(penalty.Entries)) != nil {
			panic("the mass matrix is singular")
		}
		return &l
	}
	return asDense(penalty.Explicit())
}

// asOperator returns the penalty without the knowledge that its rows are independent.
func asOperator(penalty solver.Penalty) solver.Penalty {
	penalty.Kind = solver.Operator
	return penalty
}

// secondDifferenceMatrix is diff(2, lo, hi), given as P.
func secondDifferenceMatrix(lo, hi int) solver.Penalty {
	penalty := diff(2, lo, hi)
	penalty.Kind = solver.Matrix
	penalty.Entries = penalty.Entries.Gram(func(int) bool { return true })
	return penalty
}

// linearElements is the finite-element penalty of a line whose nodes are columns [lo, hi).
func linearElements(lo, hi int) solver.Penalty {
	penalty := diff(1, lo, hi)
	penalty.Kind = solver.FEM
	penalty.Entries = penalty.Entries.Gram(func(int) bool { return true })
	penalty.Mass = csr.Build(hi-lo, hi-lo, func(add func(i, j int, v float64)) {
		for i := range hi - lo - 1 {
			add(i, i, 2)
			add(i+1, i+1, 2)
			add(i, i+1, 1)
			add(i+1, i, 1)
		}
	})
	return penalty
}
