package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// overlapping reports whether the penalties' determinant is more than a product of powers of the λ.
func (p *problem) overlapping() bool {
	spans := 0
	for _, f := range p.Penalties {
		spans += len(f.Span)
	}
	return len(p.Penalties) > 1 && (!p.OnlyRidge() || spans > solver.Count(p.Penalized()))
}

// ridgeOnAll reports whether the penalties leave only the intercept free.
func (p *problem) ridgeOnAll() bool { return p.OnlyRidge() && solver.Count(p.Penalized()) == p.Cols }

type problem struct{ *solver.Problem }

// HasDeterminant reports whether this solver can give the likelihood.
func HasDeterminant(p *solver.Problem) bool { return !(&problem{p}).overlapping() }

// Reduce returns errDenseIsCheaper if the search would cost more than budget.
func Reduce(ctx context.Context, p *solver.Problem, budget float64) (solver.Reduction, error) {
	s, err := newSparse(ctx, &problem{p}, budget, false)
	return solver.Only{Solver: s}, err
}

// ReduceIterative is Reduce without a factor.
func ReduceIterative(ctx context.Context, p *solver.Problem) (solver.Reduction, error) {
	s, err := newSparse(ctx, &problem{p}, math.Inf(1), true)
	return solver.Only{Solver: s}, err
}

func newSparse(ctx context.Context, p *problem, budget float64, iterative bool) (*sparse, error) {
	if p.Likelihood && (iterative || p.overlapping()) {
		return nil, errors.New("criterion reml needs a determinant that only solver svd gives for a matrix-free problem or for penalties that share columns")
	}
	rows, err := p.readSparse(ctx, iterative)
	if err != nil {
		return nil, err
	}
	s := &sparse{problem: p, dropped: make([]bool, p.Cols+1), about: solver.Info{Estimated: iterative || p.Stochastic, N: len(rows.y), ScaleRatio: p.ScaleRatio(rows.deviations)}}
	if !iterative {
		s.factor = &factored{}
	}
	for _, f := range p.Penalties {
		penalty, err := p.newSparsePenalty(ctx, f, iterative)
		if err != nil {
			return nil, err
		}
		s.penalties = append(s.penalties, penalty)
	}
	for s.dropped[p.Cols] = p.NoIntercept; ; budget = math.Inf(1) {
		s.x = p.newDesign(rows, s.dropped)
		if err := s.setRanges(); err != nil {
			return nil, err
		}
		if !iterative {
			if err := s.analyze(ctx, budget); err != nil {
				return nil, err
			}
		}
		if dropped, err := s.dropDependent(ctx); err != nil {
			return nil, err
		} else if !dropped {
			break
		}
	}
	if s.about.Free = s.unknowns() - solver.Count(p.Penalized()); s.about.N <= s.about.Free {
		return nil, solver.TooFewRows(s.about.N, s.about.Free)
	}
	if err := s.findFlat(ctx, kernel.Norm(rows.y)); err != nil {
		return nil, err
	}
	if s.stochastic() {
		s.about.Free = 0 // an estimate may fall below the true number
	}
	if err := s.findNullity(ctx); err != nil {
		return nil, err
	}
	return s, s.findAnchor(ctx)
}

func (s *sparse) setRanges() error {
	s.about.Ranges = nil
	for _, p := range s.penalties {
		squares := slices.DeleteFunc(solver.Pick(s.x.squares, p.Span), func(v float64) bool { return v == 0 })
		data, penalty, r := floats.Sum(squares), floats.Sum(p.diagonal), solver.Range{Low: 1, Center: 1, High: 1}
		if !(data+penalty < math.Inf(1)) {
			return fmt.Errorf("a product with a matrix-free operator is NaN or infinite; %s", finite.Rule)
		}
		if data > 0 && penalty > 0 {
			r = solver.Range{Low: slices.Min(squares) / slices.Max(p.diagonal) * 1e-24, Center: data / penalty, High: data / penalty * 1e20}
			if p.Kind == solver.Ridge {
				r.High = data / solver.CeilingEDF
			}
		}
		s.about.Ranges = append(s.about.Ranges, r)
	}
	return nil
}

// dropDependent looks for a direction that changes neither fit nor penalty. If
// an unpenalised column takes part in it, that column is dropped.
func (s *sparse) dropDependent(ctx context.Context) (bool, error) {
	if s.ridgeOnAll() {
		return false, nil
	}
	v, err := s.nullDirection(ctx)
	if v == nil {
		return false, err
	}
	diagonal, penalised := s.diagonal(s.centre(1)), s.Penalized()
	v[s.Cols] -= kernel.Dot(v[:s.Cols], s.x.centres) // the intercept's part, before centring
	for j := range v {
		v[j] = math.Abs(v[j]) * math.Sqrt(diagonal[j])
	}
	for j := s.Cols; j >= 0; j-- {
		if (j == s.Cols || !penalised[j]) && !s.dropped[j] && v[j] > 1e-4*slices.Max(v) {
			s.dropped[j] = true
			return true, nil
		}
	}
	return false, solver.ErrNoUniqueSolution
}

// nullDirection returns a v with M·v = 0 but for rounding, or nil. From a random
// vector it takes all that solving with M can give back.
func (s *sparse) nullDirection(ctx context.Context) ([]float64, error) {
	m, rounds := s.at(s.centre(1)), 1
	for jitter := 1e-13; s.factor != nil; jitter *= 100 {
		_, err := s.factor.factorize(ctx, m.lambdas, nil, jitter, 1)
		if rounds = 3; err == nil {
			break
		} else if !errors.Is(err, cholesky.ErrPivot) {
			return nil, err
		} else if jitter > 1e-6 {
			return nil, solver.PrecisionError(m.lambdas)
		}
	}
	v := m.probe(-0.5)
	for range rounds {
		back, err := m.approximate(ctx, 1e-14, m.times(v))
		if err != nil && !errors.Is(err, solver.ErrPrecision) {
			return nil, err
		}
		kernel.Axpy(v, -1, back[0])
	}
	// A null direction keeps a share of the start, which has unit elements.
	if size := m.norm(v); size > 1e-6 && kernel.Dot(v, m.times(v)) < 16*finite.Epsilon*size*size {
		return v, nil
	}
	return nil, nil
}

// findFlat sees whether y, of the given norm, is fitted exactly however large λ is.
func (s *sparse) findFlat(ctx context.Context, size float64) error {
	if !slices.ContainsFunc(s.about.Ranges, func(r solver.Range) bool { return r.Low < r.High }) {
		s.about.Flat = true
		return nil
	}
	exact := func(residual []float64) bool { return kernel.Norm(residual) <= 1e-13*size }
	if s.about.Flat = exact(s.x.y); s.about.Flat || s.ridgeOnAll() {
		return nil
	}
	fit, err := s.at(s.centre(1)).respond(ctx, s.x.y, nil, 0, true) // nullDirection has left this factor
	if err == nil && exact(fit.residual) {
		fit, err = s.at(s.centre(1e6)).fit(ctx)
	}
	if s.about.Flat = err == nil && exact(fit.residual); errors.Is(err, solver.ErrPrecision) {
		return nil
	}
	return err
}

// findNullity counts the directions that each penalty leaves free, which the
// likelihood needs. Where that is not known, it is what edf falls to.
func (s *sparse) findNullity(ctx context.Context) error {
	s.nullity = make([]int, len(s.penalties))
	first := s.penalties[0]
	if !s.Likelihood || first.Kind == solver.Ridge {
		return nil
	}
	found := first.Kind == solver.Diff
	if found {
		s.nullity[0] = len(first.Span) - first.Entries.Rows
	}
	for factor, previous := 1e4, math.Inf(1); !found; factor *= 30 {
		p, err := s.Evaluate(ctx, s.centre(factor), 0)
		if errors.Is(err, solver.ErrPrecision) || factor > 1e20 {
			return errors.New("criterion reml needs the penalty's rank, which solver sparse cannot tell here; use solver svd")
		} else if err != nil {
			return err
		}
		whole := math.Round(p.EDF)
		if found, previous = math.Abs(p.EDF-whole) < 0.01 && previous-whole < 0.2, p.EDF; found {
			s.nullity[0] = int(whole) - s.about.Free
		}
	}
	s.about.Free += s.nullity[0]
	return nil
}

func (s *sparse) findAnchor(ctx context.Context) error {
	if s.factor == nil || s.about.Flat || s.about.N <= s.unknowns() {
		return nil
	}
	fit, err := s.at(make([]float64, len(s.penalties))).fit(ctx)
	if err == nil && fit.unrefined < 1e-7 {
		s.anchor, s.rest = fit.beta, fit.rss.Value()
	}
	if errors.Is(err, solver.ErrPrecision) {
		return nil
	}
	return err
}
