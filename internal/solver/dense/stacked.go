package dense

import (
	"context"
	"math"
	"slices"
	"sync"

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
// as in Wood (2004). This file does what all λ share: it makes a a square triangle,
// and finds each Bₖ.

const (
	// cheapCols is the most columns for which a factorisation costs little beside the reduction.
	cheapCols = 100

	// cheapLeverages is the same for the size of the matrix that leave-one-out solves with.
	cheapLeverages = 1e5

	// mostUnnarrowed is the most columns that one penalty is solved with as they
	// are. Narrowing is faster, but mixes the columns' units.
	mostUnnarrowed = 1000
)

// stacked is the reduction for that route.
type stacked struct {
	*standardForm
	bt        []kernel.Matrix // each Bₖᵀ
	at        kernel.Matrix   // aᵀ, without a's zero rows
	ranges    []solver.Range
	leverages *stackedLeverages

	workspaces sync.Pool // of *workspace
}

func newStacked(ctx context.Context, m *kernel.Multiplier, s *standardForm) (*stacked, error) {
	f := &stacked{standardForm: s}
	for k := range s.Penalties {
		f.ranges = append(f.ranges, f.lambdaRange(k))
	}
	if s.OnlyRidge() {
		if err := f.setRidgeRoots(ctx, m); err != nil {
			return nil, err
		}
	}
	for _, r := range s.basis.roots {
		b := s.basis.timesT(m, r.over(s.basis.held, s.Cols, 1))
		f.bt = append(f.bt, b.Transposed())
	}
	if s.LeaveOneOut {
		var err error
		f.leverages, err = f.newLeverages()
		if err != nil {
			return nil, err
		}
	}
	if s.a.Rows < s.a.Cols {
		return f, f.padToSquare(ctx)
	}
	if err := s.triangulate(ctx, m); err != nil {
		return nil, err
	}
	f.at = s.a.Transposed()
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
	return solver.Range{
		Low:    least / (large * large) * finite.Epsilon * finite.Epsilon,
		Center: sum / count / (large * large),
		High:   sum / (small * small) / solver.CeilingEDF,
	}
}

// A ridgeGroup is the columns of a that lie under the same ridge penalties.
type ridgeGroup struct{ columns, penalties []int }

func (f *stacked) ridgeGroups() []ridgeGroup {
	at := positions(f.basis.held, f.Cols)
	under := make([][]int, f.a.Cols) // each column's penalties
	for k, penalty := range f.Penalties {
		for _, j := range penalty.Span {
			if at[j] < len(under) {
				under[at[j]] = append(under[at[j]], k)
			}
		}
	}
	var groups []ridgeGroup
	for j, penalties := range under {
		g := slices.IndexFunc(groups, func(group ridgeGroup) bool { return slices.Equal(group.penalties, penalties) })
		if g < 0 {
			g = len(groups)
			groups = append(groups, ridgeGroup{penalties: penalties})
		}
		groups[g].columns = append(groups[g].columns, j)
	}
	return groups
}

// setRidgeRoots sets each Bₖ, which picks the penalty's columns. If there are many,
// each group of them is first narrowed.
func (f *stacked) setRidgeRoots(ctx context.Context, m *kernel.Multiplier) error {
	groups := f.ridgeGroups()
	wide := f.a.Cols > f.a.Rows
	if wide && (len(f.Penalties) > 1 || f.a.Cols > mostUnnarrowed) {
		var columns [][]int
		for _, group := range groups {
			columns = append(columns, group.columns)
		}
		if err := f.narrow(ctx, m, columns); err != nil {
			return err
		}
		for g, narrowed := range f.narrowing.groups {
			groups[g].columns = narrowed.after
		}
	}

	side := float64(f.a.Cols)
	squares := float64(4 + 2*len(f.Penalties))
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

// padToSquare makes the wide a a square triangle. Each row of its echelon form goes
// where its first element is on the diagonal, and the other rows are exactly zero.
func (f *stacked) padToSquare(ctx context.Context) error {
	const dependent = 16 * finite.Epsilon
	e, err := newEchelon(ctx, f.a.Clone(), f.sizes, scaled(f.sizes, dependent))
	if err != nil {
		return err
	}
	side := f.a.Cols
	f.a = kernel.New(side, side)
	for i, j := range e.kept {
		copy(f.a.Row(j), e.r.Row(i))
	}
	f.at = e.r.Transposed()
	for k := range f.responses {
		r := &f.responses[k]
		e.q.ApplyT(r.y)
		r.keep(r.y, e.rank())
		padded := make([]float64, side)
		solver.Place(padded, e.kept, r.y)
		r.y = padded
	}
	return nil
}

// Response returns the solver for response k.
func (f *stacked) Response(_ context.Context, k int) (solver.Solver, error) {
	r := &f.responses[k]
	if r.err != nil {
		return nil, r.err
	}
	return &stackedSolver{stacked: f, response: r, index: k, factorizations: 1}, nil
}

// A stackedSolver answers for one response.
type stackedSolver struct {
	*stacked
	response       *response
	index          int
	factorizations int
}

func (f *stackedSolver) Info() solver.Info {
	info := f.describe(f.response)
	info.Ranges = f.ranges
	info.Factorizations = f.factorizations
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
