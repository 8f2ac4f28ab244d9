package sparse

// The restricted likelihood needs −log det₊(I − H), where det₊ is the product of the
// nonzero eigenvalues. Where no two penalties share a column, that is
//
//	f(λ) − f(∞),   f(λ) = log det M − Σ rank(Pₖ)·log λₖ.
//
// Each factorisation gives f(λ). The ranks and f(∞) are found once, in limit.go.

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// HasDeterminant reports whether this solver can give the likelihood, which it can
// unless two penalties act on one column.
func HasDeterminant(p *solver.Problem) bool {
	taken := make([]bool, p.Cols)
	for _, penalty := range p.Penalties {
		for _, j := range actedOn(penalty) {
			if taken[j] {
				return false
			}
			taken[j] = true
		}
	}
	return true
}

// actedOn returns the columns in which the penalty may have a nonzero.
func actedOn(p solver.Penalty) []int {
	if p.Entries == nil {
		return p.Span
	}
	var columns []int
	for k, square := range p.Entries.ColumnSquares() {
		if square > 0 {
			columns = append(columns, p.Span[k])
		}
	}
	return columns
}

// lessPowers returns f(λ), given the log determinant of what was factorised. Each
// auxiliary unknown has put one more power of its λ in that.
func (r *reduction) lessPowers(logDet float64, lambdas []float64, ranks []int) float64 {
	for k, lambda := range lambdas {
		logDet -= float64(ranks[k]+r.factor.auxiliary[k]) * math.Log(lambda)
	}
	return logDet
}

// logDet returns Sums.LogDet. solveError is that of one solve with the factor.
func (r *reduction) logDet(t traces, lambdas []float64, order int, solveError float64) solver.Term {
	term := solver.Term{
		Base:   -r.limit.logDet,
		Change: r.lessPowers(t.logDet, lambdas, r.limit.ranks),
		Noise:  8*finite.Epsilon*(math.Abs(t.logDet)+float64(r.Cols)) + 4*solveError,
	}
	grad := func(j int) float64 { return t.one[j] - float64(r.limit.ranks[j]) }
	cross := func(i, j int) float64 {
		if i == j { // Derive adds the gradient, whose constant has no slope
			return float64(r.limit.ranks[j]) - t.two[j][j]
		}
		return -t.two[j][i]
	}
	term.Derive(len(lambdas), order, grad, cross)
	return term
}
