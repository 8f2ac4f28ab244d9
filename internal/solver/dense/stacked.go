package dense

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Several penalties have no common spectrum, and columns of very different sizes
// have none that is accurate. So each λ gets its own QR factorisation of
//
//	[    a    ]
//	[ √λ₁·B₁  ]
//	[    ⋮    ]
//
// as in Wood (2004). This file does what all λ share: it turns a into a square
// triangle, and finds each Bₖ.

const (
	// cheapCols is the most columns for which a factorisation costs little beside the reduction.
	cheapCols = 100

	// cheapLeverages is the same for the size of the matrix that leave-one-out solves with.
	cheapLeverages = 1e5
)

// stacked is the reduction for that route.
type stacked struct {
	*standardForm
	bt         []kernel.Matrix // each Bₖᵀ
	filledRows []int           // the rows of a that are not zero
	filledT    kernel.Matrix   // their transpose
	ranges     []solver.Range
	leverages  *rowBasis
	family     lazy[covariance.Family]

	workspaces sync.Pool // of *workspace
}

func newStacked(ctx context.Context, m *kernel.Multiplier, s *standardForm, method Method) (*stacked, error) {
	f := &stacked{standardForm: s}
	for k := range s.Penalties {
		f.ranges = append(f.ranges, f.lambdaRange(k))
	}
	if s.OnlyRidge() {
		if err := f.setRidgeRoots(ctx, m, method); err != nil {
			return nil, err
		}
	}
	for _, r := range s.basis.roots {
		b := s.basis.timesT(m, r.over(s.basis.held, s.Cols, 1))
		f.bt = append(f.bt, b.Transposed())
	}
	if err := f.makeSquare(ctx, m); err != nil {
		return nil, err
	}
	if s.LeaveOneOut {
		var err error
		f.leverages, err = s.newRowBasis(ctx, m, len(f.filledRows))
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// lambdaRange bounds penalty k's λ by the sizes of its columns and of its root.
func (f *stacked) lambdaRange(k int) solver.Range {
	penalty := f.Penalties[k]
	count := float64(len(penalty.Span))
	var sum float64      // of the columns' squared sizes
	least := math.Inf(1) // of those that are not zero
	for _, size := range solver.Pick(f.xSizes, penalty.Span) {
		sum += size * size
		if size > 0 {
			least = min(least, size*size)
		}
	}
	isZero := f.basis.roots != nil && f.basis.roots[k].Rows == 0
	if isZero || sum == 0 {
		return solver.Range{Low: 1, Center: 1, High: 1}
	}

	small, large := 1.0, 1.0 // bounds on the root's singular values
	if penalty.Kind != solver.Ridge {
		small = f.basis.roots[k].smallest() / math.Sqrt(count)
		large = f.basis.roots[k].largest()
	}

	// At Low the penalty is under the rounding of the smallest column. At High the
	// penalised part has at most CeilingEDF degrees of freedom.
	return solver.Range{
		Low:    least / (large * large) * finite.Epsilon * finite.Epsilon,
		Center: sum / count / (large * large),
		High:   sum / (small * small) / solver.CeilingEDF,
	}
}

// setRidgeRoots sets each Bₖ, which picks the penalty's columns. If a is wide,
// each group of them is first narrowed.
func (f *stacked) setRidgeRoots(ctx context.Context, m *kernel.Multiplier, method Method) error {
	groups := f.ridgeGroups(f.basis.held)
	if f.a.Cols > f.a.Rows {
		if method == QR {
			groups = f.splitBySize(groups)
		}
		if err := f.narrow(ctx, m, groups); err != nil {
			return err
		}
		for g, narrowed := range f.narrowing.groups {
			groups[g].columns = narrowed.after
		}
	}

	side := float64(f.a.Cols)
	squares := float64(4 + 2*len(f.Penalties)) // a, R, F and the reflectors, and each penalty's root and share
	if err := f.Memory.Afford("this many penalties", 8*side*side*squares); err != nil {
		return err
	}
	for k := range f.Penalties {
		var columns []int
		for _, group := range groups {
			if slices.Contains(group.penalties, k) {
				columns = append(columns, group.columns...)
			}
		}
		bt := kernel.New(f.a.Cols, len(columns))
		for i, j := range columns {
			bt.Set(j, i, 1)
		}
		f.bt = append(f.bt, bt)
	}
	return nil
}

// makeSquare turns a into a square triangle. If it is wide, each row of its echelon
// form goes where its first element is on the diagonal, and the other rows are exactly zero.
func (f *stacked) makeSquare(ctx context.Context, m *kernel.Multiplier) error {
	side := f.a.Cols
	if f.a.Rows >= side {
		err := f.triangulate(ctx, m)
		f.filledRows = solver.Sequence(0, side)
		f.filledT = f.a.Transposed()
		return err
	}

	const dependent = 16 * finite.Epsilon
	e, err := newEchelon(ctx, f.a.Clone(), f.sizes, scaled(f.sizes, dependent))
	if err != nil {
		return err
	}
	if err := f.rotateResponses(ctx, m, e.q, e.rank()); err != nil {
		return err
	}
	f.filledRows = e.kept
	f.filledT = e.r.Transposed()
	f.a = kernel.New(side, side)
	for i, j := range e.kept {
		copy(f.a.Row(j), e.r.Row(i))
	}
	for k, r := range f.responses {
		f.responses[k].y = make([]float64, side)
		solver.Place(f.responses[k].y, e.kept, r.y)
	}
	return nil
}

// hasZeroRows reports whether a was wide before it was made square.
func (f *stacked) hasZeroRows() bool { return len(f.filledRows) < f.a.Rows }

// Response returns the solver for response k.
func (f *stacked) Response(_ context.Context, k int) (solver.Solver, error) {
	r := &f.responses[k]
	if r.err != nil {
		return nil, r.err
	}
	one := &stackedSolver{stacked: f, response: r, factorizations: 1}
	if f.LeaveOneOut {
		one.e0 = f.leastSquaresResiduals(r, f.leverages.d0)
	}
	return one, nil
}

// A stackedSolver answers for one response.
type stackedSolver struct {
	*stacked
	response       *response
	e0             []float64 // the data's residuals at λ = 0, for leave-one-out
	factorizations int
}

func (f *stackedSolver) Info() solver.Info {
	info := f.describe(f.response)
	info.Ranges = f.ranges
	info.Factorizations = f.factorizations
	info.UnevenColumns = f.mixedUneven()
	costlyLeverages := f.LeaveOneOut && float64(f.n)*float64(f.a.Cols) >= cheapLeverages
	info.Cheap = f.a.Cols <= cheapCols && !costlyLeverages
	return info
}

func (f *stackedSolver) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	w := f.borrow()
	defer f.workspaces.Put(w)
	if err := f.factorize(ctx, w, lambdas); err != nil {
		return solver.Solution{}, err
	}
	z, _ := w.qr.rotate(f.response.y)
	kernel.SolveUpper(w.qr.r, z)
	return f.solution(f.response, z), nil
}
