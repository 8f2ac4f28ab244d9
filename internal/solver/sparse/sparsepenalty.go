package sparse

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A sparsePenalty multiplies by P without forming it.
type sparsePenalty struct {
	solver.Penalty
	times    func(v []float64) []float64 // over the span
	diagonal []float64                   // P's, roughly
}

// newSparsePenalty checks the penalty's definiteness, by a factorisation unless
// the solver is iterative.
func (p *problem) newSparsePenalty(ctx context.Context, f solver.Penalty, iterative bool) (s sparsePenalty, err error) {
	s.Penalty = f
	switch {
	case f.Kind == solver.Ridge:
		s.times, s.diagonal = slices.Clone, slices.Repeat([]float64{1}, len(f.Span))
	case f.Kind == solver.Matrix:
		s.times, s.diagonal = f.Entries.MulVec, diagonalOf(f.Entries)
		err = p.checkSemidefinite(ctx, f.Entries, iterative)
	case f.Kind == solver.FEM:
		inverse, err := p.invert(ctx, f.Mass, iterative)
		if errors.Is(err, cholesky.ErrPivot) {
			return s, solver.ErrMass
		} else if err != nil {
			return s, err
		}
		s.times = func(v []float64) []float64 { return f.Entries.MulVecT(inverse(f.Entries.MulVec(v))) }
		s.diagonal = make([]float64, len(f.Span))
		mass := diagonalOf(f.Mass)
		f.Entries.Each(func(i, j int, v float64) { s.diagonal[j] += v * v / mass[i] })
	case f.Free != nil && iterative:
		l := f.Free
		s.times, s.diagonal = func(v []float64) []float64 { return l.MulVecT(l.MulVec(v)) }, estimateSquares(l, l.Rows)
	default:
		l := f.Explicit()
		s.times, s.diagonal = func(v []float64) []float64 { return l.MulVecT(l.MulVec(v)) }, l.ColumnSquares()
	}
	return s, err
}

// addTo adds λP·v to sum.
func (s sparsePenalty) addTo(sum []float64, lambda float64, v []float64) {
	for k, value := range s.times(solver.Pick(v, s.Span)) {
		sum[s.Span[k]] += lambda * value
	}
}

// part returns what λ multiplies in the matrix that is factorised, which has size
// rows. A finite-element penalty would be dense, so it brings unknowns of its own,
// from row aux on, whose elimination leaves it:
//
//	[ 0   R1ᵀ ]
//	[ R1  −R0 ]
func (s sparsePenalty) part(size, aux int, proceed func(entries int) bool) *csr.Matrix {
	p := s.Explicit()
	if s.Kind == solver.Diff || s.Kind == solver.Operator {
		if p = p.Gram(proceed); p == nil {
			return nil
		}
	}
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		if s.Kind != solver.FEM {
			p.Each(func(i, j int, v float64) { add(s.Span[i], s.Span[j], v) })
			return
		}
		p.Each(func(i, j int, v float64) {
			add(aux+i, s.Span[j], v)
			add(s.Span[j], aux+i, v)
		})
		s.Mass.Each(func(i, j int, v float64) { add(aux+i, aux+j, -v) })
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
		if raise[i] = solver.DefiniteTolerance * d; !slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			raise[i] = 1
		}
	}
	_, err := p.invert(ctx, cholesky.Pattern(m.Rows, m, csr.Diagonal(raise)), iterative)
	if errors.Is(err, cholesky.ErrPivot) {
		return solver.ErrIndefinite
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
		if _, err := conjugateGradients(ctx, m.MulVec, diagonal, irregular(m.Rows), finite.Epsilon); errors.Is(err, cholesky.ErrPivot) {
			return nil, err
		}
		return func(b []float64) []float64 {
			x, err := conjugateGradients(context.Background(), m.MulVec, diagonal, b, finite.Epsilon)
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
	return p.Memory.Afford("the sparse factor, which solver iterative does without,", bytes)
}
