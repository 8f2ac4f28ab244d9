package sparse

// The limit f(∞) of determinant.go cannot be had by factorising at a huge λ: what a
// penalty leaves free would be lost in its rounding. There are two ways round that.
//
// Where the null space is known, let its basis be the columns of N, which hold an
// identity in the last rows, and let P₁ be the penalty without those rows and columns.
// With X₀ for the unpenalised columns and Π for the projection away from them,
//
//	f(∞) = log det P₁ + log det X₀ᵀX₀ + log det (ΠXN)ᵀ(ΠXN).
//
// Otherwise λ is raised until the fit keeps only a small share a of each penalised
// direction. Then
//
//	f(λ) − f(∞) = −Σ log(1 − a) = Σa + Σa²/2 + Σa³/3 + …,
//
// and those sums follow from the traces of S, whose eigenvalues are 1 − a.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A limit describes the problem at infinite λ.
type limit struct {
	ranks  []int   // of each penalty
	logDet float64 // f(∞)
}

func (r *reduction) findLimit(ctx context.Context) (limit, error) {
	first := r.Penalties[0]
	noneDropped := r.Held() == len(first.Span)
	switch {
	case r.OnlyRidge():
		return r.ridgeLimit(ctx)
	case first.Kind == solver.Diff && noneDropped:
		return r.differenceLimit(ctx, first)
	}
	return r.extrapolatedLimit(ctx)
}

// ridgeLimit has P₁ = I and no null space.
func (r *reduction) ridgeLimit(ctx context.Context) (limit, error) {
	logDet, err := r.factorizeUnpenalized(ctx)
	l := limit{logDet: logDet}
	for _, p := range r.Penalties {
		l.ranks = append(l.ranks, len(p.Span))
	}
	return l, err
}

// factorizeUnpenalized holds the penalised coefficients at 0, by a diagonal beside
// which the rest of M is rounding. It returns log det X₀ᵀX₀.
func (r *reduction) factorizeUnpenalized(ctx context.Context) (float64, error) {
	const stiffness = 1e20 // times M's diagonal at the centre
	m := r.At(r.Centre(1))
	logDet, err := r.factor.factorize(ctx, m.Lambdas, raising{penalized: stiffness})
	for j, penalized := range r.Penalized() {
		if penalized {
			logDet -= math.Log(stiffness * m.Diagonal[j])
		}
	}
	return logDet, m.Explain(err)
}

// differenceLimit uses that L begins with a triangle L₁, so that P₁ = L₁ᵀL₁ and N
// follows by back substitution.
func (r *reduction) differenceLimit(ctx context.Context, p normal.Penalty) (limit, error) {
	logDet, err := r.factorizeUnpenalized(ctx)
	if err != nil {
		return limit{}, err
	}
	l := p.Entries
	for i := range l.Rows {
		logDet += 2 * math.Log(math.Abs(l.At(i, i)))
	}

	// N is ill-conditioned, so it is made orthonormal before X blurs it further.
	null := nullBasis(l)
	logDet += orthonormalize(null)
	images := make([][]float64, len(null))
	for k, v := range null {
		beta := make([]float64, r.Cols+1)
		solver.Place(beta, p.Span, v)
		images[k] = r.X.MulVec(beta)
		for range 2 { // the second removes what the first one's rounding left
			fitted := r.X.MulVec(r.factor.numeric.Solve(r.X.MulVecT(images[k]))[0])
			kernel.Axpy(images[k], -1, fitted)
		}
	}
	logDet += orthonormalize(images)
	return limit{ranks: []int{l.Rows}, logDet: logDet}, nil
}

// nullBasis returns a basis of the null space of differences, whose row i begins in
// column i. Its last rows hold Pascal's triangle, whose determinant is that of an
// identity. On even steps vector k is then a polynomial of degree k, and so far from the others.
func nullBasis(l *csr.Matrix) [][]float64 {
	basis := make([][]float64, l.Cols-l.Rows)
	for k := range basis {
		v := make([]float64, l.Cols)
		for steps := k; steps < len(basis); steps++ {
			v[l.Cols-1-steps] = float64(combin.Binomial(steps, k))
		}
		for i := l.Rows - 1; i >= 0; i-- {
			index, value := l.Row(i)
			for at, j := range index[1:] {
				v[i] -= value[1+at] * v[j]
			}
			v[i] /= value[0]
		}
		basis[k] = v
	}
	return basis
}

// orthonormalize is modified Gram–Schmidt. It returns the log determinant of the
// Gram matrix that the vectors had.
func orthonormalize(vectors [][]float64) (logDet float64) {
	for k, v := range vectors {
		for _, q := range vectors[:k] {
			kernel.Axpy(v, -kernel.Dot(q, v), q)
		}
		norm := kernel.Norm(v)
		kernel.Scale(v, 1/norm)
		logDet += 2 * math.Log(norm)
	}
	return logDet
}

var errUnknownRank = errors.New(`Settings.Criterion = "reml" needs the penalty's rank, which the sparse solver cannot tell here. ` +
	`Use Settings.Solver = "svd"`)

// An approach is the traces at one λ on the way to the limit.
type approach struct {
	powers
	lambdas    []float64
	solveError float64
}

// extrapolatedLimit raises all λ together until tr S has settled on a whole number,
// which is the sum of the ranks.
func (r *reduction) extrapolatedLimit(ctx context.Context) (limit, error) {
	const (
		first, step, last = 1e4, 30, 1e20 // times the centre
		nearlyWhole       = 0.01
		nearBefore        = 0.2 // so that tr S is not merely passing a whole number
	)
	previous := approach{powers: powers{first: math.Inf(-1)}}
	for factor := first; factor <= last; factor *= step {
		current, err := r.approachAt(ctx, factor)
		if errors.Is(err, solver.ErrPrecision) {
			break
		}
		if err != nil {
			return limit{}, err
		}
		rank := math.Round(current.first)
		if math.Abs(rank-current.first) < nearlyWhole && rank-previous.first < nearBefore {
			return r.limitFrom(ctx, previous, current)
		}
		previous = current
	}
	return limit{}, errUnknownRank
}

func (r *reduction) approachAt(ctx context.Context, factor float64) (approach, error) {
	m := r.At(r.Centre(factor))
	all := slices.Repeat([]float64{1}, len(r.Penalties))
	p, err := r.factor.along(ctx, m.Lambdas, all, 2)
	if err != nil {
		return approach{}, m.Explain(err)
	}
	solveError, err := m.With(r.factor).SolveError(ctx)
	return approach{powers: p, lambdas: m.Lambdas, solveError: solveError}, err
}

// limitFrom takes the ranks from the last approach. It takes f(∞) from the one before
// if rounding costs the last more than the terms left out cost that one.
func (r *reduction) limitFrom(ctx context.Context, before, last approach) (limit, error) {
	rank := math.Round(last.first)
	ranks := make([]int, len(last.lambdas))
	ranks[0] = int(rank)
	for k := 1; k < len(ranks); k++ {
		own, err := r.factor.along(ctx, last.lambdas, direction(len(ranks), []int{k}, nil), 0)
		if err != nil {
			return limit{}, err
		}
		ranks[k] = int(math.Round(own.first))
		ranks[0] -= ranks[k]
	}

	best := last
	leftOut := math.Pow(rank-before.first, 4) / 4
	if leftOut < last.solveError {
		best = before
	}
	sum := rank - best.first
	squares := rank - 2*best.first + best.second
	cubes := rank - 3*best.first + 3*best.second - best.third
	remainder := sum + squares/2 + cubes/3
	return limit{ranks: ranks, logDet: r.lessPowers(best.logDet, best.lambdas, ranks) - remainder}, nil
}
