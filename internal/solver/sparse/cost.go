package sparse

// Costs are counted in a dense solver's operations, of which two cores do about
// 2·10¹¹ a second, so that the two can be compared.

import (
	"cmp"
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Minute is the budget of a search that takes about a minute.
const Minute = 1.2e13

const (
	millisecond = Minute / 60000

	// scalarCost is that of a multiplication in a sparse product, which no vector instruction helps.
	scalarCost = 100
)

// factorizationCost is that of one plain factorisation, with its share of the solves.
func factorizationCost(size ordering.Size) float64 {
	const perEntry = 500 // assembly and solves, which are bound by memory
	return 2*size.Multiplications + perEntry*size.Entries
}

// searchCost is that of a whole search.
func searchCost(size ordering.Size) float64 {
	const factorizations = 100 // counting each series as the plain ones that it costs
	return factorizations * factorizationCost(size)
}

// fitCost is that of fitting one response, once there is a factor.
func (r *reduction) fitCost() float64 {
	const (
		passes     = 8    // over the factor and over X
		perUnknown = 2000 // the fit's vectors, and the fixed costs of a supernode
	)
	entries := r.factor.numeric.Size().Entries/4 + float64(len(r.X.Explicit.Index)) // the factor's are read as vectors
	return passes*scalarCost*entries + perUnknown*float64(len(r.factor.order)+r.Info.N)
}

// cheap reports whether an evaluation takes about a millisecond or less.
func (r *reduction) cheap() bool {
	const (
		plainInSeries = 3   // factorisations that a series of two terms costs
		perPivot      = 3e4 // its fixed costs
	)
	cost := plainInSeries*factorizationCost(r.factor.numeric.Size()) + perPivot*float64(len(r.factor.order)) + r.fitCost()
	if r.LeaveOneOut {
		cost *= 2
	}
	return cost <= millisecond && !r.Stochastic
}

// allow is the [ordering.Limit] of the budget and the memory.
func (f *factor) allow(size ordering.Size) error {
	if searchCost(size) > f.budget {
		return solver.ErrOverBudget
	}
	return f.afford(cholesky.Bytes(size))
}

func (f *factor) afford(bytes float64) error {
	if f.inverts {
		return f.memory.Afford("the sparse factor, with its inverse,", 2*bytes)
	}
	return f.memory.Afford(`the sparse factor, which Settings.Solver = "iterative" does without,`, bytes)
}

// gram returns mᵀm, unless its factor is seen to be over the budget or the memory
// limit. A large product takes seconds and gigabytes, so it is judged before it is formed.
func (f *factor) gram(ctx context.Context, m *csr.Matrix) (*csr.Matrix, error) {
	const (
		quick     = 1e7     // multiplications that take less time than judging them
		lookEvery = 1 << 16 // entries
	)
	var multiplications float64
	for i := range m.Rows {
		length := float64(m.Start[i+1] - m.Start[i])
		multiplications += length * length
	}
	if multiplications > quick {
		if err := f.foresee(ctx, m, multiplications); err != nil {
			return nil, err
		}
	}

	var refusal error
	nextLook := 0
	product := m.Gram(func(entries int) bool {
		if entries >= nextLook {
			nextLook = entries + lookEvery
			refusal = cmp.Or(ctx.Err(), f.allowGram(float64(entries), m.Cols))
		}
		return refusal == nil
	})
	return product, refusal
}

// foresee judges mᵀm, which takes so many multiplications to form, without forming it.
func (f *factor) foresee(ctx context.Context, m *csr.Matrix, multiplications float64) error {
	if scalarCost*multiplications > f.budget {
		return solver.ErrOverBudget
	}
	entries := m.GramEntries()
	if err := f.allowGram(entries, m.Cols); err != nil {
		return err
	}
	return ordering.ScreenGram(ctx, m, func(size ordering.Size) error {
		return cmp.Or(f.allow(size), f.afford(cholesky.Bytes(size)+bytesPerGramEntry*entries))
	})
}

// bytesPerGramEntry covers the product, the pattern, the graph and the analysis.
const bytesPerGramEntry = 96

// allowGram judges a product of so many entries as if its factor had no fill.
func (f *factor) allowGram(entries float64, cols int) error {
	least := ordering.LeastSize(entries/2, cols)
	return cmp.Or(f.allow(least), f.afford(cholesky.Bytes(least)+bytesPerGramEntry*entries))
}
