package sparse

// M is kept as a sum of parts, so that it is ordered and analysed only once:
//
//	Σ λₖ·Pₖ  +  XᵀWX  +  a 1 on the diagonal for each dropped column  +  raise·D,
//
// where D is M's diagonal at the centre. It is two parts, one for the penalised columns
// and one for the others, and raise is 0 except while setting up.
//
// A finite-element penalty R1ᵀR0⁻¹R1 would be dense. It brings auxiliary unknowns
// instead, which follow the coefficients, and its part is
//
//	[ 0   R1ᵀ ]
//	[ R1  −R0 ].
//
// Eliminating them leaves the penalty. The whole is then quasi-definite (Vanderbei,
// 1995): the coefficients' pivots are positive and the others negative.

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// Plan analyses M for the current design. It gives up as soon as the search is seen
// to cost more than the budget.
func (f *factor) Plan(ctx context.Context, e *normal.Equations) error {
	if f.penalties == nil {
		if err := f.formPenalties(ctx, e); err != nil {
			return err
		}
	}
	gram, err := f.gram(ctx, e.X.Explicit)
	if err != nil {
		return err
	}
	parts := slices.Clone(f.penalties)
	if e.Held() < solver.Count(e.Penalized()) {
		for k, part := range parts {
			parts[k] = without(part, e.X.Dropped)
		}
	}
	parts = append(parts, gram)
	parts = append(parts, diagonalParts(e)...)

	if f.order == nil {
		f.order, err = f.eliminationOrder(ctx, e, parts)
		if err != nil {
			return err
		}
	}
	f.numeric = nil // so that two are never held
	analysis, err := cholesky.Analyze(parts, f.order, e.Cols+1, f.afford)
	if err != nil {
		return err
	}
	if searchCost(analysis.Size()) > f.budget {
		return solver.ErrOverBudget
	}
	f.numeric = analysis.NewFactor()
	f.budget = math.Inf(1) // dropping a column will not make it dearer
	return nil
}

// without empties a part's rows and columns for the dropped coefficients.
func without(part *csr.Matrix, dropped []bool) *csr.Matrix {
	kept := func(j int) bool { return j >= len(dropped) || !dropped[j] }
	return csr.Build(part.Rows, part.Cols, func(add func(i, j int, v float64)) {
		part.Each(func(i, j int, v float64) {
			if kept(i) && kept(j) {
				add(i, j, v)
			}
		})
	})
}

// diagonalParts returns the last three parts.
func diagonalParts(e *normal.Equations) []*csr.Matrix {
	units := make([]float64, e.Cols+1)
	for j, dropped := range e.X.Dropped {
		if dropped {
			units[j] = 1
		}
	}
	held := make([]float64, e.Cols+1)
	free := e.At(e.Centre(1)).Diagonal
	for j, penalized := range e.Penalized() {
		if penalized {
			held[j] = free[j]
			free[j] = 0
		}
	}
	return []*csr.Matrix{csr.Diagonal(units), csr.Diagonal(held), csr.Diagonal(free)}
}

// A raising is the shares of D that are added to M's diagonal.
type raising struct{ penalized, unpenalized float64 }

// partWeights returns what multiplies each part.
func partWeights(lambdas []float64, raise raising) []float64 {
	return append(slices.Clone(lambdas), 1, 1, raise.penalized, raise.unpenalized)
}

// auxiliaryUnknowns counts the unknowns of its own that a penalty brings.
func auxiliaryUnknowns(p normal.Penalty) int {
	if p.Kind == solver.FEM {
		return len(p.Span)
	}
	return 0
}

// formPenalties makes each penalty's part.
func (f *factor) formPenalties(ctx context.Context, e *normal.Equations) error {
	size := e.Cols + 1
	for _, p := range e.Penalties {
		f.auxiliary = append(f.auxiliary, auxiliaryUnknowns(p))
		size += auxiliaryUnknowns(p)
	}
	next := e.Cols + 1 // the first auxiliary unknown not yet taken
	for _, p := range e.Penalties {
		part, err := f.penaltyPart(ctx, p, size, next)
		if err != nil {
			return err
		}
		f.penalties = append(f.penalties, part)
		next += auxiliaryUnknowns(p)
	}
	return nil
}

// penaltyPart returns a part of at most size rows. Any auxiliary unknowns start at row first.
func (f *factor) penaltyPart(ctx context.Context, p normal.Penalty, size, first int) (*csr.Matrix, error) {
	entries := p.Explicit()
	switch p.Kind {
	case solver.FEM:
		return csr.Build(size, size, func(add func(i, j int, v float64)) {
			entries.Each(func(i, j int, v float64) {
				add(first+i, p.Span[j], v)
				add(p.Span[j], first+i, v)
			})
			p.Mass.Each(func(i, j int, v float64) { add(first+i, first+j, -v) })
		}), nil
	case solver.Diff, solver.Operator:
		var err error
		entries, err = f.gram(ctx, entries)
		if err != nil {
			return nil, err
		}
	}
	if len(p.Span) == 0 || p.Span[len(p.Span)-1] == len(p.Span)-1 { // the leading columns, as they stand
		return entries, nil
	}
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		entries.Each(func(i, j int, v float64) { add(p.Span[i], p.Span[j], v) })
	}), nil
}

// eliminationOrder orders the coefficients, and puts each auxiliary unknown just
// before its coefficient, which makes pivoting needless.
func (f *factor) eliminationOrder(ctx context.Context, e *normal.Equations, parts []*csr.Matrix) ([]int, error) {
	cols := e.Cols + 1
	coefficient := solver.Sequence(0, cols) // of each unknown
	auxiliary := make([][]int, cols)        // of each coefficient
	for _, p := range e.Penalties {
		for _, j := range p.Span[:auxiliaryUnknowns(p)] {
			auxiliary[j] = append(auxiliary[j], len(coefficient))
			coefficient = append(coefficient, j)
		}
	}
	if len(coefficient) > cols { // an auxiliary unknown's entries count as its coefficient's
		parts = []*csr.Matrix{csr.Build(cols, cols, func(add func(i, j int, v float64)) {
			for _, part := range parts {
				part.Each(func(i, j int, v float64) { add(coefficient[i], coefficient[j], v) })
			}
		})}
	}
	coefficients, err := ordering.BestWithin(ctx, cholesky.Union(cols, parts...), f.allow)
	if err != nil {
		return nil, err
	}
	order := make([]int, 0, len(coefficient))
	for _, j := range coefficients {
		order = append(order, auxiliary[j]...)
		order = append(order, j)
	}
	return order, nil
}
