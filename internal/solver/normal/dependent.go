package normal

// M is singular where some direction changes neither the fit nor a penalty, as when
// two spline bases both span the constant. Columns are then dropped until no such
// direction is left, which changes no fitted value. The first to go is the
// intercept, then the unpenalised columns from the last, then the penalised ones
// from the last, as in the dense solvers.
//
// The directions are found without a rank-revealing factorisation: for a slightly
// raised M̃, the step v ← v − M̃⁻¹M·v leaves v's part in M's null space, and all but
// removes the rest.

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// settleDesign makes the design, and makes it again while it has columns to drop.
// Each round looks for more directions at once, so that many take few rounds.
func (e *Equations) settleDesign(ctx context.Context) error {
	const growth, mostDirections = 4, 64
	dropped := make([]bool, e.Cols+1)
	dropped[e.Cols] = e.NoIntercept
	var unreached []bool
	for directions := 1; ; directions = min(growth*directions, mostDirections) {
		e.X = newDesign(e.Problem, e.rows, dropped)
		if unreached == nil {
			unreached = e.unreachedColumns()
		}
		if err := e.findRanges(); err != nil {
			return err
		}
		columns, err := e.dependentColumns(ctx, directions)
		if err != nil || len(columns) == 0 {
			return err
		}
		if slices.ContainsFunc(columns, func(j int) bool { return unreached[j] }) {
			if err := e.checkDetermined(ctx, unreached); err != nil {
				return err
			}
			clear(unreached) // once is enough
		}
		for _, j := range columns {
			dropped[j] = true
		}
	}
}

// unreachedColumns marks the penalised columns that are 0 in every row.
func (e *Equations) unreachedColumns() []bool {
	unreached := append(e.Penalized(), false)
	for j, centre := range e.X.Centres {
		unreached[j] = unreached[j] && e.X.Squares[j] == 0 && centre == 0
	}
	return unreached
}

// checkDetermined refuses a null direction that lies wholly in unreached columns.
// The data say nothing of it, so any value for those coefficients would be invented.
// The design and the method's plan are spoilt.
func (e *Equations) checkDetermined(ctx context.Context, unreached []bool) error {
	others := make([]bool, len(unreached))
	for j := range others {
		others[j] = !unreached[j]
	}
	e.X = newDesign(e.Problem, e.rows, others)
	columns, err := e.dependentColumns(ctx, 1)
	if err == nil && len(columns) > 0 {
		return solver.ErrNoUniqueSolution
	}
	return err
}

// dependentColumns plans the method for the design, and returns a column to drop
// for each of up to count null directions of M.
func (e *Equations) dependentColumns(ctx context.Context, count int) ([]int, error) {
	if err := e.method.Plan(ctx, e); err != nil || e.RidgeOnAll() {
		return nil, err
	}
	m := e.At(e.Centre(1))
	candidates, err := e.projectOnNullSpace(ctx, m, count)
	if err != nil {
		return nil, err
	}

	// This is Gaussian elimination: each direction is cleared of the columns chosen so far.
	var columns []int
	for k, v := range candidates {
		if !m.isNull(v) {
			break
		}
		j := m.firstToDrop(v)
		columns = append(columns, j)
		pivot := e.uncentred(v, j)
		for _, later := range candidates[k+1:] {
			kernel.Axpy(later, -e.uncentred(later, j)/pivot, v)
		}
	}
	return columns, nil
}

// survives is the least that a null direction keeps of a vector whose elements are about 1.
const survives = 1e-6

// projectOnNullSpace returns what is left of count irregular vectors, or of fewer if one leaves nothing.
func (e *Equations) projectOnNullSpace(ctx context.Context, m Matrix, count int) ([][]float64, error) {
	const tolerance = 1e-14 // for an iteration, which needs only one step
	inverse, err := e.method.RaisedInverse(ctx, m)
	if err != nil {
		return nil, err
	}
	e.atCentre = inverse

	steps := 1
	if e.method.Direct() {
		steps = 6 // enough to remove a mode that is only ten times the raise
	}
	var vs [][]float64
	for k := range count {
		v := m.irregular(k, -0.5)
		for range steps {
			back, err := m.With(inverse).solve(ctx, tolerance, m.Times(v))
			if err != nil && !errors.Is(err, solver.ErrPrecision) {
				return nil, err
			}
			kernel.Axpy(v, -1, back[0])
			if m.norm(v) <= survives {
				return vs, nil
			}
		}
		vs = append(vs, v)
	}
	return vs, nil
}

// isNull reports whether M·v = 0 but for rounding, and v is more than rounding itself.
func (m Matrix) isNull(v []float64) bool {
	size := m.norm(v)
	return size > survives && kernel.Dot(v, m.Times(v)) < 16*finite.Epsilon*size*size
}

// uncentred returns element j of v as it would be had no column been centred.
func (e *Equations) uncentred(v []float64, j int) float64 {
	if j < e.Cols {
		return v[j]
	}
	return v[j] - kernel.Dot(v[:j], e.X.Centres)
}

// firstToDrop chooses among the columns that take part in the null direction v.
func (m Matrix) firstToDrop(v []float64) int {
	const takesPart = 1e-4 // of the largest element; less may be the error in finding v
	sizes := make([]float64, len(v))
	for j := range v {
		if !m.X.Dropped[j] {
			sizes[j] = math.Abs(m.uncentred(v, j)) * math.Sqrt(m.Diagonal[j])
		}
	}
	least := takesPart * slices.Max(sizes)
	penalized := append(m.Penalized(), false)
	lastPenalized := -1
	for j, size := range slices.Backward(sizes) {
		switch {
		case size < least:
		case !penalized[j]:
			return j
		default:
			lastPenalized = max(lastPenalized, j)
		}
	}
	return lastPenalized
}
