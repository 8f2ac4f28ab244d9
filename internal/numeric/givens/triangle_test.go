package givens

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// With a prior x ~ N(0, I) and equations A·x = y of variances 1 + s, y has the
// covariance K + (1+s)·I, where K = A·Aᵀ. Its eigenvalues give every sum.
func TestATriangleAgreesWithDenseAlgebra(t *testing.T) {
	const unknowns, equations, lane = 3, 7, 2
	r := rand.New(rand.NewPCG(3, 4))
	triangle := NewTriangle(Batch{Terms: 4, Lanes: lane + 1}, unknowns)
	for k := range unknowns {
		triangle.SetPrior(k, 1)
	}
	a, y := mat.NewDense(equations, unknowns, nil), mat.NewVecDense(equations, nil)
	tally := NewTally()
	for i := range equations {
		e := triangle.Spare()
		clear(e)
		for j := range unknowns {
			a.Set(i, j, r.NormFloat64())
			triangle.Coefficient(e, j)[0][lane] = a.At(i, j)
		}
		y.SetVec(i, r.NormFloat64())
		triangle.Value(e)[0][lane] = y.AtVec(i)
		triangle.Variance(e)[0] = Ones // the other lanes say 0 = 0, which adds nothing
		triangle.Variance(e)[1][lane] = 1
		triangle.Absorb(e, 0)
		triangle.Count(tally, e)
	}
	near := func(what string, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("%s is %v, not %v", what, got, want)
		}
	}

	var kernel mat.SymDense
	kernel.SymOuterK(1, a)
	var eigen mat.EigenSym
	eigen.Factorize(&kernel, true)
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var want Sums
	for i, value := range eigen.Values(nil) {
		c := mat.Dot(vectors.ColView(i), y)
		want.Log += math.Log(1 + value)
		for k := range 4 {
			term := math.Pow(-1/(1+value), float64(k)) / (1 + value) // of 1/(1 + value + s)
			want.Squares[k] += c * c * term
			if k < len(want.LogSlope) {
				want.LogSlope[k] += term
			}
		}
	}
	got := triangle.Drain(tally)
	near("Σ log S", got.Log+float64(got.Exponent)*math.Ln2, want.Log)
	for k := range want.Squares {
		near("a term of the squares", got.Squares[k], want.Squares[k])
	}
	for k := range want.LogSlope {
		near("a term of the slope", got.LogSlope[k], want.LogSlope[k])
	}

	var precision, covariance mat.Dense
	precision.Mul(a.T(), a)
	precision.Add(&precision, mat.NewDiagDense(unknowns, []float64{1, 1, 1}))
	if err := covariance.Inverse(&precision); err != nil {
		t.Fatal(err)
	}
	var aty, mean mat.VecDense
	aty.MulVec(a.T(), y)
	mean.MulVec(&covariance, &aty)
	x, origin, gradient := make([]Lanes, unknowns), make([]Lanes, unknowns), make([]Lanes, unknowns)
	first, other := make([]Lanes, unknowns), make([]Lanes, unknowns)
	triangle.Solve(x)
	triangle.Gradient(gradient, origin)
	triangle.Influence(first, 0)
	for k := range unknowns {
		triangle.Influence(other, k)
		near("the solution", x[k][lane], mean.AtVec(k))
		near("the gradient at 0", gradient[k][lane], -aty.AtVec(k))
		near("a covariance", triangle.Covariance(first, other, lane), covariance.At(0, k))
	}
}
