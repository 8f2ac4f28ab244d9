package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// standard is a dense problem with all that is unpenalised projected out:
//
//	minimise  rest + ‖y − a·z‖² + Σ λₖ‖Bₖz‖²,
//
// where a single penalty has B = I.
type standard struct {
	*problem
	kernel.Multiplier
	basis *basis

	a    kernel.Matrix
	y    []float64
	rest float64
	// expand turns z into the solution. Each change of variables wraps it.
	expand func(z []float64) solver.Solution

	n, free int
	ratio   float64   // Info.ScaleRatio
	sizes   []float64 // what the rounding errors in a's columns are relative to
	ySize   float64
	xSizes  []float64 // the same for the columns of X
	squared bool      // the rows came through a Gram matrix
	doubt   float64   // error from the projection, at every λ
	flat    bool

	chains []kernel.Chain // from a's rows back to the data's, if those were kept
}

// toStandard overwrites r.
func (p *problem) toStandard(ctx context.Context, r *reduction) (s *standard, err error) {
	s = &standard{problem: p, n: r.n, ratio: p.ScaleRatio(r.deviations), squared: r.squared, y: r.Column(p.Cols), ySize: r.sizes[p.Cols]}
	scale := p.standardize(r)
	if s.basis, err = p.newBasis(ctx, &s.Multiplier, r.sizes); err != nil {
		return nil, err
	}
	s.xSizes, s.sizes = r.sizes, s.basis.heldSizes(r.sizes)
	a, free := s.basis.split(&s.Multiplier, r.Matrix)
	e, constant, err := s.factorFree(ctx, free, r)
	if err != nil {
		return nil, err
	}
	scratch := make([]float64, a.Cols)
	for i, h := range e.chain {
		h.ApplyColumns(a.Slice(i, a.Rows, 0, a.Cols), scratch)
	}
	e.chain.ApplyT(s.y)
	q, b := len(e.kept), s.basis
	topA, topY := a.Slice(0, q, 0, a.Cols).Clone(), s.y[:q]
	s.a, s.y, s.chains = a.Slice(q, a.Rows, 0, a.Cols), s.y[q:], []kernel.Chain{e.chain, r.chain}

	means := r.means
	s.expand = func(z []float64) solver.Solution {
		left := slices.Clone(topY)
		kernel.Axpy(left, -1, topA.MulVec(z))
		beta := b.join(z, e.solve(left), p.Cols)
		var intercept float64
		if !p.NoIntercept {
			intercept = means[p.Cols] - kernel.Dot(beta, means)
		}
		if constant != nil {
			kernel.Axpy(beta, intercept, constant)
			intercept = 0
		}
		if scale != nil {
			floats.Mul(beta, scale)
		}
		return solver.Solution{Intercept: intercept, Coefficients: beta}
	}

	// y is fitted by the free columns alone if no more than rounding is left of it.
	left, noise := kernel.Norm(s.y), 16*finite.Epsilon*(s.ySize/e.margin+math.Abs(means[p.Cols])*math.Sqrt(r.weight)/16)
	if s.flat = left <= noise; s.flat {
		clear(s.y)
		s.ySize = 0
	}
	if !s.visible() {
		s.flat = true
		clear(s.sizes)
		for i := range s.a.Rows {
			clear(s.a.Row(i))
		}
	}
	return s, nil
}

// visible reports whether the projection left more than rounding of the penalised columns.
func (s *standard) visible() bool {
	for i := range s.a.Rows {
		for j, v := range s.a.Row(i) {
			if math.Abs(v) > 64*finite.Epsilon*s.sizes[j] {
				return true
			}
		}
	}
	return false
}

// standardize divides r's penalised columns by their standard deviations, if that
// is asked for, and returns the factors. A constant column's is 0.
func (p *problem) standardize(r *reduction) []float64 {
	if !p.Standardize {
		return nil
	}
	scale := slices.Repeat([]float64{1}, p.Cols)
	for j, penalised := range p.Penalized() {
		if penalised {
			scale[j] = solver.InverseDeviation(r.deviations[j], r.means[j])
		}
		r.means[j], r.sizes[j] = r.means[j]*scale[j], r.sizes[j]*scale[j]
	}
	scaleColumns(r.Slice(0, r.Rows, 0, p.Cols), scale)
	return scale
}

// factorFree factorises the free columns X·N and counts them. If they span the
// intercept, constant is the β with X·β = 1.
func (s *standard) factorFree(ctx context.Context, free kernel.Matrix, r *reduction) (e *echelon, constant []float64, err error) {
	b, raw := s.basis, make([]float64, s.Cols)
	for j := range raw {
		raw[j] = math.Hypot(r.sizes[j], r.means[j]*math.Sqrt(r.weight))
	}
	sizes, tolerances, relative := make([]float64, free.Cols), make([]float64, free.Cols), 1e-11
	if s.squared {
		relative = gramResolution
	}
	for k := range sizes {
		unit := make([]float64, free.Cols)
		unit[k] = 1
		direction := b.join(nil, unit, s.Cols)
		sizes[k] = combinedSize(direction, r.sizes)
		tolerances[k] = relative*sizes[k] + 4*finite.Epsilon*combinedSize(direction, raw)
		if k < len(b.null) { // which is itself known only to rounding
			tolerances[k] += 1e-9 * sizes[k]
		}
	}
	if e, err = newEchelon(ctx, free, sizes, tolerances); err != nil {
		return nil, nil, err
	}
	if s.free = len(e.kept); !s.NoIntercept {
		s.free++
	}
	if s.n <= s.free {
		return nil, nil, solver.TooFewRows(s.n, s.free+len(e.skipped))
	}
	if s.doubt = finite.Epsilon / e.margin; s.squared {
		s.doubt = gramError / (e.margin * e.margin)
		if len(e.skipped) > 0 {
			s.doubt += 1e-8 // squares cannot tell a dependent column from one that nearly is
		}
	}
	for _, k := range e.skipped {
		beta := b.join(nil, e.null(k), s.Cols)
		level := kernel.Dot(beta, r.means)
		switch {
		case !s.NoIntercept && constant == nil && math.Abs(level)*math.Sqrt(r.weight) > 1e-6*combinedSize(beta, raw):
			kernel.Scale(beta, 1/level)
			constant = beta
		case k < len(b.null):
			return nil, nil, solver.ErrNoUniqueSolution
		}
	}
	return e, constant, nil
}

// triangulate replaces a by a square upper triangle.
func (s *standard) triangulate(ctx context.Context) error {
	k := s.a.Cols
	r, triangular := kernel.New(k+1, k+1), min(k, s.a.Rows)
	for i := range triangular {
		if slices.ContainsFunc(s.a.Row(i)[:i], func(v float64) bool { return v != 0 }) {
			triangular = i
			break
		}
		copy(r.Row(i), s.a.Row(i))
		r.Set(i, k, s.y[i])
	}
	others := beside(s.a.Slice(triangular, s.a.Rows, 0, k), asColumn(s.y[triangular:]))
	if err := absorb(ctx, &s.Multiplier, r, others); err != nil {
		return err
	}
	s.a, s.y, s.rest = r.Slice(0, k, 0, k), r.Column(k)[:k], s.rest+r.At(k, k)*r.At(k, k)
	return nil
}

// narrow rotates each group of columns that outnumbers the rows into as many as
// there are rows, and returns the groups as they then stand. Every penalty must
// treat a group's columns alike.
func (s *standard) narrow(ctx context.Context, groups [][]int) ([][]int, error) {
	parts, factors := make([]kernel.Matrix, len(groups)), make([]lq, len(groups))
	narrowed, cols := make([][]int, len(groups)), s.a.Cols
	var sizes []float64
	for g, group := range groups {
		parts[g] = gather(s.a, group)
		own := solver.Pick(s.sizes, group)
		if len(group) > s.a.Rows {
			var err error
			if factors[g], err = newLQ(ctx, &s.Multiplier, parts[g]); err != nil {
				return nil, err
			}
			parts[g] = factors[g].upper.Transposed()
			own = slices.Repeat([]float64{max(slices.Max(own), kernel.Norm(own)/math.Sqrt(float64(s.a.Rows)))}, s.a.Rows)
		}
		narrowed[g], sizes = solver.Sequence(len(sizes), len(own)), append(sizes, own...)
	}
	expand := s.expand
	s.a, s.sizes, s.expand = beside(parts...), sizes, func(w []float64) solver.Solution {
		z := make([]float64, cols)
		for g, group := range groups {
			own := solver.Pick(w, narrowed[g])
			if factors[g].reflectors != nil {
				own = factors[g].widen(own)
			}
			solver.Place(z, group, own)
		}
		return expand(z)
	}
	return narrowed, nil
}

// rounding estimates the relative errors of a solution: that which the system's
// condition number causes, and all of it. The residual, of squared norm rss, is
// a difference of terms of the given magnitude.
func (s *standard) rounding(squared bool, condition, magnitude, rss float64) (system, total float64) {
	var cancellation float64
	if magnitude > 0 {
		cancellation = magnitude / math.Sqrt(rss)
	}
	if squared {
		system, cancellation = gramError*condition*condition, gramError*cancellation*cancellation
	} else {
		system, cancellation = 4*finite.Epsilon*condition, 2*finite.Epsilon*cancellation
	}
	return system, min(1, system+cancellation+s.doubt)
}

// unevenColumns reports whether a solver that is blind to the columns' units could do better.
func (s *standard) unevenColumns() bool {
	return len(s.sizes) > 0 && slices.Max(s.sizes) > 1e3*slices.Min(s.sizes)
}

func (s *standard) describe() solver.Info {
	return solver.Info{N: s.n, Free: s.free, Flat: s.flat, ScaleRatio: s.ratio}
}
