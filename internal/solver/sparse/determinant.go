package sparse

// The restricted likelihood needs log det M − log det₊ ΣλₖPₖ, where det₊ is the
// product of the nonzero eigenvalues. Where no two penalties share a column, the
// second term is Σ rank(Pₖ)·log λₖ and a constant.

import (
	"context"
	"errors"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// HasDeterminant reports whether this solver can give the likelihood: for one
// penalty, or for ridge penalties on separate columns.
func HasDeterminant(p *solver.Problem) bool {
	spans := 0
	for _, penalty := range p.Penalties {
		spans += len(penalty.Span)
	}
	return len(p.Penalties) == 1 || p.OnlyRidge() && spans == solver.Count(p.Penalized())
}

// logDet returns Sums.LogDet. solveError is that of one solve with the factor.
func (r *reduction) logDet(t traces, lambdas []float64, order int, solveError float64) solver.Term {
	term := solver.Term{
		Change: t.logDet,
		Noise:  8*finite.Epsilon*(math.Abs(t.logDet)+float64(r.Cols)) + 4*solveError,
	}
	rank := func(k int) float64 { return float64(len(r.Penalties[k].Span) - r.nullity[k]) }
	for k, lambda := range lambdas {
		term.Change -= (rank(k) + float64(r.factor.auxiliary[k])) * math.Log(lambda)
	}
	grad := func(j int) float64 { return t.one[j] }
	cross := func(i, j int) float64 { return -t.two[j][i] }
	term.Derive(len(lambdas), order, grad, cross)
	for k := range term.Grad {
		term.Grad[k] -= rank(k)
	}
	return term
}

// findNullity counts the directions that each penalty leaves free.
func (r *reduction) findNullity(ctx context.Context) error {
	r.nullity = make([]int, len(r.Penalties))
	first := r.Penalties[0]
	switch {
	case !r.Likelihood || first.Kind == solver.Ridge:
		return nil
	case first.Kind == solver.Diff:
		r.nullity[0] = len(first.Span) - first.Entries.Rows
	default:
		limit, err := r.limitOfEDF(ctx)
		if err != nil {
			return err
		}
		r.nullity[0] = limit - r.free
	}
	r.free += r.nullity[0]
	return nil
}

var errUnknownRank = errors.New("criterion reml needs the penalty's rank, which solver sparse cannot tell here; use solver svd")

// limitOfEDF raises λ until edf has settled on a whole number.
func (r *reduction) limitOfEDF(ctx context.Context) (int, error) {
	const (
		first, step, last = 1e4, 30, 1e20 // times the centre
		nearlyWhole       = 0.01
		nearBefore        = 0.2 // so that edf is not merely passing a whole number
	)
	zero := &response{Response: r.Zero(), shared: r}
	previous := math.Inf(1)
	for factor := first; factor <= last; factor *= step {
		sums, _, err := zero.evaluate(ctx, r.Centre(factor), 0)
		if errors.Is(err, solver.ErrPrecision) {
			break
		}
		if err != nil {
			return 0, err
		}
		whole := math.Round(sums.EDF)
		if math.Abs(sums.EDF-whole) < nearlyWhole && previous-whole < nearBefore {
			return int(whole), nil
		}
		previous = sums.EDF
	}
	return 0, errUnknownRank
}
