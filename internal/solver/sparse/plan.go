package sparse

// M is kept as a sum of parts, so that it is ordered and analysed only once:
//
//	Σ λₖ·Pₖ  +  XᵀWX  +  a 1 on the diagonal for each dropped column  +  raise·D,
//
// where D is M's diagonal at the centre, and raise is 0 but for a singular M.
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
	"errors"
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
	units := make([]float64, len(e.X.Dropped))
	for j, dropped := range e.X.Dropped {
		if dropped {
			units[j] = 1
		}
	}
	diagonal := e.At(e.Centre(1)).Diagonal
	parts := append(slices.Clone(f.penalties), gram, csr.Diagonal(units), csr.Diagonal(diagonal))

	if f.order == nil {
		f.order, err = eliminationOrder(ctx, e, parts)
		if err != nil {
			return err
		}
	}
	f.numeric = nil // so that two are never held
	analysis, err := cholesky.Analyze(parts, f.order, e.Cols+1, f.afford)
	if err != nil {
		return err
	}
	if searchCost(analysis.Cost()) > f.budget {
		return solver.ErrOverBudget
	}
	f.numeric = analysis.NewFactor()
	f.budget = math.Inf(1) // dropping a column will not make it dearer
	return nil
}

// partWeights returns what multiplies each part.
func partWeights(lambdas []float64, raise float64) []float64 {
	return append(slices.Clone(lambdas), 1, 1, raise)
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

// penaltyPart returns a part of size rows. Any auxiliary unknowns start at row first.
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
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		entries.Each(func(i, j int, v float64) { add(p.Span[i], p.Span[j], v) })
	}), nil
}

// gram returns mᵀm, unless its entries alone are over the budget or the memory limit.
func (f *factor) gram(ctx context.Context, m *csr.Matrix) (*csr.Matrix, error) {
	const (
		bytesPerEntry = 96      // in the product, the pattern, the graph and the analysis
		lookEvery     = 1 << 16 // entries
	)
	var refusal error
	nextLook := 0
	product := m.Gram(func(entries int) bool {
		if entries < nextLook {
			return true
		}
		nextLook = entries + lookEvery
		refusal = errors.Join(ctx.Err(), f.afford(bytesPerEntry*float64(entries)))
		if searchCost(float64(entries), 0) > f.budget {
			refusal = solver.ErrOverBudget
		}
		return refusal == nil
	})
	return product, refusal
}

// eliminationOrder orders the coefficients, and puts each auxiliary unknown just
// before its coefficient, which makes pivoting needless.
func eliminationOrder(ctx context.Context, e *normal.Equations, parts []*csr.Matrix) ([]int, error) {
	cols := e.Cols + 1
	coefficient := solver.Sequence(0, cols) // of each unknown
	auxiliary := make([][]int, cols)        // of each coefficient
	for _, p := range e.Penalties {
		for _, j := range p.Span[:auxiliaryUnknowns(p)] {
			auxiliary[j] = append(auxiliary[j], len(coefficient))
			coefficient = append(coefficient, j)
		}
	}
	pattern := csr.Build(cols, cols, func(add func(i, j int, v float64)) {
		for _, part := range parts {
			part.Each(func(i, j int, v float64) { add(coefficient[i], coefficient[j], v) })
		}
	})
	coefficients, err := ordering.Best(ctx, pattern)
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

// searchCost estimates a search on a factor of so many entries and multiplications,
// in a dense solver's operations.
func searchCost(entries, multiplications float64) float64 {
	const (
		factorizations = 100 // counting each series as the plain ones that it costs
		perEntry       = 500 // assembly and solves, which are bound by memory
	)
	return factorizations * (2*multiplications + perEntry*entries)
}

func (f *factor) afford(bytes float64) error {
	return f.memory.Afford("the sparse factor, which solver iterative does without,", bytes)
}
