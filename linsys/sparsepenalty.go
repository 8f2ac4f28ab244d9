package linsys

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// A sparsePenalty multiplies by P without forming it.
type sparsePenalty struct {
	form
	times    func(v []float64) []float64 // over the span
	diagonal []float64                   // P's, roughly
}

// newSparsePenalty checks the penalty's definiteness, by a factorisation unless
// the solver is iterative.
func (p *problem) newSparsePenalty(ctx context.Context, f form, iterative bool) (s sparsePenalty, err error) {
	s.form = f
	switch {
	case f.kind == ridgeKind:
		s.times, s.diagonal = slices.Clone, slices.Repeat([]float64{1}, len(f.span))
	case f.kind == matrixKind:
		s.times, s.diagonal = f.entries.MulVec, diagonalOf(f.entries)
		err = p.checkSemidefinite(ctx, f.entries, iterative)
	case f.kind == femKind:
		inverse, err := p.invert(ctx, f.mass, iterative)
		if errors.Is(err, cholesky.ErrPivot) {
			return s, errMass
		} else if err != nil {
			return s, err
		}
		s.times = func(v []float64) []float64 { return f.entries.MulVecT(inverse(f.entries.MulVec(v))) }
		s.diagonal = make([]float64, len(f.span))
		mass := diagonalOf(f.mass)
		f.entries.Each(func(i, j int, v float64) { s.diagonal[j] += v * v / mass[i] })
	case f.free != nil && iterative:
		l := products{f.free}
		s.times, s.diagonal = func(v []float64) []float64 { return l.MulVecT(l.MulVec(v)) }, estimateSquares(l, l.Rows)
	default:
		l := f.operator()
		s.times, s.diagonal = func(v []float64) []float64 { return l.MulVecT(l.MulVec(v)) }, l.ColumnSquares()
	}
	return s, err
}

// addTo adds λP·v to sum.
func (s sparsePenalty) addTo(sum []float64, lambda float64, v []float64) {
	for k, value := range s.times(pick(v, s.span)) {
		sum[s.span[k]] += lambda * value
	}
}

// part returns what λ multiplies in the matrix that is factorised, which has size
// rows. A finite-element penalty would be dense, so it brings unknowns of its own,
// from row aux on, whose elimination leaves it:
//
//	[ 0   R1ᵀ ]
//	[ R1  −R0 ]
func (s sparsePenalty) part(size, aux int, proceed func(entries int) bool) *csr.Matrix {
	p := s.operator()
	if s.kind == diffKind || s.kind == operatorKind {
		if p = p.Gram(proceed); p == nil {
			return nil
		}
	}
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		if s.kind != femKind {
			p.Each(func(i, j int, v float64) { add(s.span[i], s.span[j], v) })
			return
		}
		p.Each(func(i, j int, v float64) {
			add(aux+i, s.span[j], v)
			add(s.span[j], aux+i, v)
		})
		s.mass.Each(func(i, j int, v float64) { add(aux+i, aux+j, -v) })
	})
}

func diagonalOf(m *csr.Matrix) []float64 {
	d := make([]float64, m.Rows)
	for i := range d {
		d[i] = m.At(i, i)
	}
	return d
}

func (p *problem) checkSemidefinite(ctx context.Context, m *csr.Matrix, iterative bool) error {
	raise := diagonalOf(m)
	for i, d := range raise {
		_, row := m.Row(i)
		if raise[i] = definiteTolerance * d; !slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			raise[i] = 1
		}
	}
	_, err := p.invert(ctx, cholesky.Pattern(m.Rows, m, csr.Diagonal(raise)), iterative)
	if errors.Is(err, cholesky.ErrPivot) {
		return errIndefinite
	}
	return err
}

// invert returns a function that solves with the symmetric matrix m, or
// cholesky.ErrPivot if m is found not to be positive definite.
func (p *problem) invert(ctx context.Context, m *csr.Matrix, iterative bool) (func(b []float64) []float64, error) {
	diagonal := diagonalOf(m)
	if slices.Min(diagonal) <= 0 {
		return nil, cholesky.ErrPivot
	}
	if iterative {
		if _, err := conjugateGradients(ctx, m.MulVec, diagonal, irregular(m.Rows), epsilon); errors.Is(err, cholesky.ErrPivot) {
			return nil, err
		}
		return func(b []float64) []float64 {
			x, err := conjugateGradients(context.Background(), m.MulVec, diagonal, b, epsilon)
			if err != nil { // which the outer iteration then meets
				kernel.Scale(x, math.NaN())
			}
			return x
		}, ctx.Err()
	}
	order, err := ordering.Best(ctx, m)
	if err != nil {
		return nil, err
	}
	analysis, err := cholesky.Analyze([]*csr.Matrix{m}, order, m.Rows, p.affordFactor)
	if err != nil {
		return nil, err
	}
	factor := analysis.NewFactor()
	_, err = factor.Factorize(ctx, []float64{1}, nil, 1)
	return func(b []float64) []float64 { return factor.Solve(b)[0] }, err
}

func (p *problem) affordFactor(bytes float64) error {
	return p.afford("the sparse factor, which solver iterative does without,", bytes)
}
