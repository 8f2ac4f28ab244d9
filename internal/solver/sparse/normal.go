package sparse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// normal is the matrix M of a sparse problem's normal equations at one λ.
type normal struct {
	*sparse
	asked, lambdas []float64 // the second has a tiny λ in place of 0, for auxiliary unknowns
	scale          []float64 // M's diagonal
}

func (s *sparse) at(asked []float64) normal {
	lambdas := s.centre(1e-60)
	for k, lambda := range asked {
		lambdas[k] = cmp.Or(lambda, lambdas[k])
	}
	return normal{s, asked, lambdas, s.diagonal(lambdas)}
}

// explain turns a failure of the arithmetic into ErrPrecision.
func (m normal) explain(err error) error {
	switch {
	case errors.Is(err, errSlow):
		return fmt.Errorf("%w: %w in %d steps; solver sparse may", solver.PrecisionError(m.asked), err, maxConjugateSteps)
	case !errors.Is(err, cholesky.ErrPivot):
		return err
	case slices.Contains(m.asked, 0):
		return fmt.Errorf("%w, where the data alone may leave it undetermined; solver svd gives the shortest solution", solver.PrecisionError(m.asked))
	}
	return solver.PrecisionError(m.asked)
}

func (m normal) factorize(ctx context.Context) error {
	if m.factor == nil {
		return nil
	}
	_, err := m.factor.factorize(ctx, m.lambdas, nil, 0, 1)
	return m.explain(err)
}

// penalty returns λₖPₖ·v.
func (m normal) penalty(k int, v []float64) []float64 {
	product := make([]float64, len(v))
	m.penalties[k].addTo(product, m.lambdas[k], v)
	return product
}

// times returns M·v, from X and the penalties themselves.
func (m normal) times(v []float64) []float64 {
	product := m.x.MulVecT(m.x.MulVec(v))
	for k, p := range m.penalties {
		p.addTo(product, m.lambdas[k], v)
	}
	return product
}

// norm measures coefficients in a way that their units do not affect.
func (m normal) norm(v []float64) float64 { return combinedNorm(v, m.scale) }

// probe returns a fixed irregular vector, times M's diagonal to the given power.
func (m normal) probe(power float64) []float64 {
	v := irregular(len(m.scale))
	for j, d := range m.scale {
		if v[j] *= math.Pow(d, power); m.dropped[j] {
			v[j] = 0
		}
	}
	return v
}

// approximate solves with M once. tol is for conjugate gradients.
func (m normal) approximate(ctx context.Context, tol float64, rhs ...[]float64) ([][]float64, error) {
	if m.factor != nil {
		return m.factor.Solve(rhs...), ctx.Err()
	}
	xs := make([][]float64, len(rhs))
	for k, b := range rhs {
		var err error
		if xs[k], err = conjugateGradients(ctx, m.times, m.scale, b, tol); err != nil {
			return xs, m.explain(err)
		}
	}
	return xs, nil
}

// A response is the fit of one right-hand side.
type response struct {
	beta, residual []float64
	rss, objective solver.Term
	unrefined      float64 // the relative error of a single solve
}

// respond minimises ‖y − X·δ‖² + βᵀΛβ over δ, where β = anchor + δ and Λ = ΣλₖPₖ.
// With gⱼ = λⱼPⱼβ, g = Σgⱼ, ∂ⱼβ = −M⁻¹gⱼ and b = Σ∂ⱼβ,
//
//	∂ⱼRSS = −2gᵀ∂ⱼβ,   ∂ᵢ∂ⱼRSS = δᵢⱼ∂ⱼRSS + 2(X∂ᵢβ)ᵀX∂ⱼβ − 2bᵀ(λᵢPᵢ∂ⱼβ + λⱼPⱼ∂ᵢβ).
//
// If careful, the solution is refined from the residual, and its error measured.
func (m normal) respond(ctx context.Context, y, anchor []float64, order int, careful bool) (r response, err error) {
	count, cols := len(m.penalties), m.Cols+1
	delta, g, total := make([]float64, cols), make([][]float64, count), make([]float64, cols)
	// update sets all that follows from delta, and returns the normal equations' residual.
	update := func() []float64 {
		r.beta, r.residual = slices.Clone(delta), m.x.MulVec(delta)
		kernel.Axpy(r.beta[:len(anchor)], 1, anchor)
		kernel.Affine(r.residual, -1, r.residual, y)
		clear(total)
		for k := range g {
			g[k] = m.penalty(k, r.beta)
			kernel.Axpy(total, 1, g[k])
		}
		left := m.x.MulVecT(r.residual)
		kernel.Axpy(left, -1, total)
		return left
	}
	tol := 1e-9
	if careful {
		tol = 1e-13
	}
	var remaining float64 // in RSS, after the last correction
	var probe, guess []float64
	for round, left := 0, update(); ; round++ {
		rhs := [][]float64{left}
		if measure := careful && m.factor != nil; measure && round == 0 {
			probe = m.probe(0.5)
			rhs = append(rhs, probe)
		} else if measure && round == 1 {
			kernel.Axpy(probe, -1, m.times(guess))
			rhs = append(rhs, probe)
		}
		xs, err := m.approximate(ctx, tol, rhs...)
		if err != nil {
			return r, err
		}
		if len(xs) > 1 && round == 0 {
			guess = xs[1]
		} else if len(xs) > 1 {
			r.unrefined = m.norm(xs[1]) / m.norm(guess)
			// One probe can be lucky, so count on no less than rounding times its growth.
			// Auxiliary unknowns avoid that growth.
			if len(m.factor.order) == cols {
				r.unrefined = max(r.unrefined, finite.Epsilon*m.norm(guess)/math.Sqrt(float64(cols))/2)
			}
		}
		if !(r.unrefined <= solver.MaxRelativeError/3) {
			return r, m.explain(cholesky.ErrPivot)
		}
		kernel.Axpy(delta, 1, xs[0])
		left = update()
		if remaining = 2 * math.Abs(kernel.Dot(total, xs[0])) * r.unrefined; probe == nil {
			remaining = 10 * tol * kernel.Norm(y) * kernel.Norm(r.residual)
			break
		}
		if round > 0 && (m.norm(xs[0])*r.unrefined <= finite.Epsilon*m.norm(delta) || round == 6) {
			break
		}
	}

	rss, rows := sumOfSquares(r.residual), float64(len(y))
	r.rss = solver.Term{Change: rss, Noise: remaining + 4*finite.Epsilon*(rss+math.Sqrt(rss/rows)*(kernel.Norm(y)+combinedNorm(delta, m.x.squares)))}
	if anchor != nil { // β is itself a difference
		r.rss.Noise += 4 * finite.Epsilon * math.Sqrt(rss/rows) * min(combinedNorm(anchor, m.x.squares), 1e3*combinedNorm(delta, m.x.squares))
	}
	penalty := kernel.Dot(r.beta, total)
	r.objective = solver.Term{Change: rss + penalty, Noise: r.rss.Noise + 4*finite.Epsilon*(penalty+math.Sqrt(math.Abs(penalty)/float64(cols))*m.norm(r.beta))}

	var slopes, fitted, penalised [][]float64 // ∂ⱼβ, X∂ⱼβ and λⱼPⱼb
	if !careful {
		tol = 1e-5 // its error enters the curvature squared
	}
	if order > 1 || order > 0 && careful {
		if slopes, err = m.refined(ctx, tol, g, r.unrefined > 1e-11); err != nil {
			return r, err
		}
	}
	b := make([]float64, cols)
	for _, slope := range slopes {
		kernel.Scale(slope, -1)
		kernel.Axpy(b, 1, slope)
	}
	for k := 0; k < count && order > 1 && careful; k++ {
		fitted, penalised = append(fitted, m.x.MulVec(slopes[k])), append(penalised, m.penalty(k, b))
	}
	r.objective.Derive(count, order, func(j int) float64 { return kernel.Dot(r.beta, g[j]) }, func(i, j int) float64 { return 2 * kernel.Dot(g[i], slopes[j]) })
	if careful {
		r.rss.Derive(count, order, func(j int) float64 { return -2 * kernel.Dot(total, slopes[j]) }, func(i, j int) float64 {
			return 2 * (kernel.Dot(fitted[i], fitted[j]) - kernel.Dot(penalised[i], slopes[j]) - kernel.Dot(penalised[j], slopes[i]))
		})
	}
	return r, nil
}

// fit factorises M and fits y itself.
func (m normal) fit(ctx context.Context) (response, error) {
	if err := m.factorize(ctx); err != nil {
		return response{}, err
	}
	return m.respond(ctx, m.x.y, nil, 0, true)
}

// refined solves with M, and then, if again is set, once more for what is left.
func (m normal) refined(ctx context.Context, tol float64, rhs [][]float64, again bool) ([][]float64, error) {
	xs, err := m.approximate(ctx, tol, rhs...)
	if err != nil || !again {
		return xs, err
	}
	left := make([][]float64, len(xs))
	for k, x := range xs {
		left[k] = m.times(x)
		kernel.Affine(left[k], -1, left[k], rhs[k])
	}
	corrections, err := m.approximate(ctx, tol, left...)
	for k := 0; k < len(xs) && err == nil; k++ {
		kernel.Axpy(xs[k], 1, corrections[k])
	}
	return xs, err
}

// estimateFreedom is Hutchinson's estimator of n − edf, with its standard error:
// the mean over ±1 vectors z of zᵀ(I − H)z, which is the objective for y = z.
func (m normal) estimateFreedom(ctx context.Context, order int) (rdf solver.Term, standardError float64, err error) {
	probes, workers := cmp.Or(m.Probes, 100), parallel.Workers()
	if m.MatrixFree() {
		workers = 1
	}
	terms, failures := make([]solver.Term, probes), make([]error, workers)
	parallel.For(probes, workers, func(worker, k int) {
		if failures[worker] == nil {
			var r response
			r, failures[worker] = m.respond(ctx, signs(m.about.N, m.Seed, uint64(k)), nil, order, false)
			terms[k] = r.objective
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return rdf, 0, err
	}
	values := make([]float64, probes)
	rdf.Grad, rdf.Hess = make([]float64, len(terms[0].Grad)), make([]float64, len(terms[0].Hess))
	for k, t := range terms {
		values[k] = t.Change
		kernel.Axpy(rdf.Grad, 1/float64(probes), t.Grad)
		kernel.Axpy(rdf.Hess, 1/float64(probes), t.Hess)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	rdf.Change, rdf.Noise = mean, 64*finite.Epsilon*math.Sqrt(mean*float64(m.about.N)) // an error in solving enters squared
	return rdf, deviation / math.Sqrt(float64(probes)), nil
}

// sumOfSquares sums in blocks, so that rounding grows slowly with the length.
func sumOfSquares(x []float64) float64 {
	if len(x) <= 256 {
		return kernel.Dot(x, x)
	}
	return sumOfSquares(x[:len(x)/2]) + sumOfSquares(x[len(x)/2:])
}

// combinedNorm is combinedSize for squared sizes.
func combinedNorm(beta, squares []float64) float64 {
	var sum float64
	for j, v := range beta {
		sum += squares[j] * v * v
	}
	return math.Sqrt(sum)
}
