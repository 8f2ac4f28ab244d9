package normal

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Penalty multiplies by P without forming it. Its vectors run over the Span.
type Penalty struct {
	solver.Penalty
	Times    func(v []float64) []float64
	Diagonal []float64 // P's, roughly

	operator *csr.Matrix // an explicit L, with X's own column numbers
}

// newPenalty also checks that the penalty is semidefinite, as far as the method can tell.
func newPenalty(ctx context.Context, given solver.Penalty, method Method) (Penalty, error) {
	p := Penalty{Penalty: given}
	switch {
	case p.Kind == solver.Ridge:
		p.Times = slices.Clone
		p.Diagonal = slices.Repeat([]float64{1}, len(p.Span))
	case p.Kind == solver.Matrix:
		p.Times = p.Entries.MulVec
		p.Diagonal = diagonalOf(p.Entries)
		return p, checkSemidefinite(ctx, p.Entries, method)
	case p.Kind == solver.FEM:
		return newFEM(ctx, given, method)
	case p.Free != nil && !method.Direct():
		p.Times = timesGram(p.Free)
		p.Diagonal = estimateSquares(p.Free, p.Free.Rows)
	default:
		l := p.Explicit()
		p.Times = timesGram(l)
		p.Diagonal = l.ColumnSquares()
		p.operator = overAllColumns(l, p.Span)
	}
	return p, nil
}

// timesGram returns a function that multiplies by LᵀL.
func timesGram(l Linear) func(v []float64) []float64 {
	return func(v []float64) []float64 { return l.MulVecT(l.MulVec(v)) }
}

// newFEM returns R1ᵀR0⁻¹R1. Its diagonal is taken with R0's diagonal in place of R0.
func newFEM(ctx context.Context, given solver.Penalty, method Method) (Penalty, error) {
	solveMass, err := invert(ctx, given.Mass, method)
	if errors.Is(err, cholesky.ErrPivot) {
		return Penalty{}, solver.ErrMass
	}
	if err != nil {
		return Penalty{}, err
	}
	stiffness := given.Entries
	times := func(v []float64) []float64 {
		return stiffness.MulVecT(solveMass(stiffness.MulVec(v)))
	}
	mass := diagonalOf(given.Mass)
	diagonal := make([]float64, len(given.Span))
	stiffness.Each(func(i, j int, v float64) { diagonal[j] += v * v / mass[i] })
	return Penalty{Penalty: given, Times: times, Diagonal: diagonal}, nil
}

// addTo adds λP·v to sum. Both run over all the columns, and are 0 in the dropped ones.
// The common kinds need no vectors of their own.
func (p Penalty) addTo(sum []float64, lambda float64, v []float64, dropped []bool) {
	switch {
	case p.Kind == solver.Ridge:
		for _, j := range p.Span {
			sum[j] += lambda * v[j]
		}
	case p.operator != nil:
		addGramProduct(sum, lambda, p.operator, v)
	default:
		for k, value := range p.Times(solver.Pick(v, p.Span)) {
			sum[p.Span[k]] += lambda * value
		}
	}
	for j, isDropped := range dropped {
		if isDropped {
			sum[j] = 0
		}
	}
}

// overAllColumns returns l with its columns numbered as X's are.
func overAllColumns(l *csr.Matrix, span []int) *csr.Matrix {
	if len(span) == 0 || span[len(span)-1] == len(span)-1 {
		return l
	}
	wide := *l
	wide.Cols = span[len(span)-1] + 1
	wide.Index = make([]int, len(l.Index))
	for k, j := range l.Index {
		wide.Index[k] = span[j]
	}
	return &wide
}

// checkSemidefinite sees whether m is definite once its diagonal is raised a little.
func checkSemidefinite(ctx context.Context, m *csr.Matrix, method Method) error {
	raise := diagonalOf(m)
	for i := range raise {
		_, row := m.Row(i)
		if slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			raise[i] *= solver.DefiniteTolerance
		} else {
			raise[i] = 1
		}
	}
	_, err := invert(ctx, cholesky.Pattern(m.Rows, m, csr.Diagonal(raise)), method)
	if errors.Is(err, cholesky.ErrPivot) {
		return solver.ErrIndefinite
	}
	return err
}

// invert is Method.Invert for a matrix whose diagonal may not be positive.
func invert(ctx context.Context, m *csr.Matrix, method Method) (func(b []float64) []float64, error) {
	if slices.Min(diagonalOf(m)) <= 0 {
		return nil, cholesky.ErrPivot
	}
	return method.Invert(ctx, m)
}

func diagonalOf(m *csr.Matrix) []float64 {
	d := make([]float64, m.Rows)
	for i := range d {
		d[i] = m.At(i, i)
	}
	return d
}
