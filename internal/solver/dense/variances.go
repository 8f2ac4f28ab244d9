package dense

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Both routes give the covariance in the form that package covariance describes in
// frame.go. Its frame is the way from the coefficients to the columns of a, and is
// made once for all responses. Its core is the triangle of a stacked on the penalties.

// sharingResponses is the number of responses from which a is first made bidiagonal.
// That costs several factorisations, but then a core is only two lines of numbers.
const sharingResponses = 8

var errNoVariances = errors.New("the problem was not reduced with its variances in mind")

// lazy is a value that is made when it is first needed, and is safe to share. A
// failure, such as a cancelled context, is not kept.
type lazy[T any] struct {
	lock  sync.Mutex
	value *T
}

func (l *lazy[T]) get(build func() (*T, error)) (*T, error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.value == nil {
		value, err := build()
		if err != nil {
			return nil, err
		}
		l.value = value
	}
	return l.value, nil
}

// newFrame returns the frame whose blocks, over the held columns, are the given ones.
func (s *standardForm) newFrame(m *kernel.Multiplier, blocks []covariance.Block) *covariance.Frame {
	frame := &covariance.Frame{
		Scale:  s.scale,
		Free:   covariance.NewArray(s.freeRows(m)),
		Held:   slices.Clone(s.basis.held),
		Blocks: slices.DeleteFunc(blocks, func(b covariance.Block) bool { return len(b.Columns) == 0 }),
	}
	if !s.NoIntercept {
		frame.Weight = s.weight
		frame.Centre = s.dataMeans
	}
	for _, pin := range s.free.pins {
		frame.Pins = append(frame.Pins, covariance.Pin{Column: pin.column, Direction: pin.direction[:s.Cols]})
	}

	// The ridge columns that the basis left out have their prior alone.
	var leftOut []int
	at := positions(slices.Concat(s.basis.held, s.basis.free()), s.Cols)
	for j := range s.Cols {
		if at[j] == s.Cols {
			leftOut = append(leftOut, j)
		}
	}
	for _, group := range s.ridgeGroups(leftOut) {
		frame.Blocks = append(frame.Blocks, covariance.Block{
			Columns:   solver.Sequence(len(frame.Held), len(group.columns)),
			Vectors:   &covariance.Array{Cols: len(group.columns)},
			Penalties: group.penalties,
		})
		for _, k := range group.columns {
			frame.Held = append(frame.Held, leftOut[k])
		}
	}

	coupling := s.free.topA
	if !s.basis.selects() {
		coupling = s.heldColumns.Slice(0, s.free.rank(), 0, s.heldColumns.Cols)
		frame.Root = covariance.NewTriangle(s.basis.r1)
		frame.Posed = s.posed()
	}
	frame.Coupling = covariance.NewArray(beside(coupling, kernel.New(coupling.Rows, len(leftOut))))
	return frame
}

// freeRows returns R⁻ᵀNᵀ, where R is the triangle of the free columns X·N that were kept.
func (s *standardForm) freeRows(m *kernel.Multiplier) kernel.Matrix {
	rows := kernel.New(s.free.rank(), s.Cols)
	for i, k := range s.free.kept {
		copy(rows.Row(i), s.basis.join(nil, unitVector(k, s.free.r.Cols)))
	}
	m.SolveUpperT(gather(s.free.r, s.free.kept), rows)
	return rows
}

// posed returns the system over the held columns if it is wide, and else nil.
func (s *standardForm) posed() *covariance.Posed {
	rows := s.heldColumns.Slice(s.free.rank(), s.heldColumns.Rows, 0, s.heldColumns.Cols)
	if rows.Rows >= rows.Cols {
		return nil
	}
	posed := &covariance.Posed{Rows: covariance.NewArray(rows)}
	at := positions(s.basis.held, s.Cols)
	for _, penalty := range s.Penalties {
		entries := covariance.NewNonzeros(penalty.Explicit())
		stored := covariance.Penalty{Operator: entries}
		switch penalty.Kind {
		case solver.Matrix:
			stored = covariance.Penalty{Matrix: entries}
		case solver.FEM:
			stored.Mass = covariance.NewNonzeros(penalty.Mass)
		}
		for _, j := range penalty.Span {
			place := at[j]
			if place == s.Cols {
				place = -1
			}
			stored.Columns = append(stored.Columns, place)
		}
		posed.Penalties = append(posed.Penalties, stored)
	}
	return posed
}

// newBlock returns the block of the given columns, with vectors unless they are nil.
func newBlock(columns []int, vectors *kernel.Matrix, penalties []int) covariance.Block {
	if vectors == nil {
		return covariance.Block{Columns: columns}
	}
	array := covariance.NewArray(*vectors)
	return covariance.Block{Columns: columns, Vectors: &array, Penalties: penalties}
}

// vectorsOf returns the V of a factorisation, or nil if there is none.
func vectorsOf(ctx context.Context, m *kernel.Multiplier, f *lq) (*kernel.Matrix, error) {
	if f == nil {
		return nil, nil
	}
	v, err := f.vectors(ctx, m)
	return &v, err
}

// Covariance returns (AᵀWA + ΣλₖPₖ)⁻¹.
func (f *stackedSolver) Covariance(ctx context.Context, lambdas []float64) (covariance.Matrix, error) {
	if !f.Variances {
		return nil, errNoVariances
	}
	w := f.borrow()
	defer f.workspaces.Put(w)
	family, err := f.family.get(func() (*covariance.Family, error) { return f.newFamily(ctx, &w.Multiplier) })
	if err != nil {
		return nil, err
	}
	if err := f.factorize(ctx, w, lambdas); err != nil {
		return nil, err
	}
	return family.At(lambdas, covariance.NewTriangle(w.qr.r))
}

func (f *stacked) newFamily(ctx context.Context, m *kernel.Multiplier) (*covariance.Family, error) {
	if f.narrowing == nil {
		all := newBlock(solver.Sequence(0, f.a.Cols), nil, nil)
		return covariance.NewFamily(f.newFrame(m, []covariance.Block{all}), f.Cols)
	}
	var blocks []covariance.Block
	for _, group := range f.narrowing.groups {
		vectors, err := vectorsOf(ctx, m, group.factor)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, newBlock(group.before.columns, vectors, group.before.penalties))
	}
	return covariance.NewFamily(f.newFrame(m, blocks), f.Cols)
}

// spectralVariances is what the responses share on the spectral route. In the
// family's coordinates a is square, or else bidiagonal.
type spectralVariances struct {
	family     *covariance.Family
	square     kernel.Matrix
	bidiagonal *bidiagonal
}

// Covariance returns (AᵀWA + λP)⁻¹. Where that is singular at λ = 0, it returns the
// covariance of the shortest solution, which is the one that Solve gives.
func (f *spectralSolver) Covariance(ctx context.Context, lambdas []float64) (covariance.Matrix, error) {
	if !f.Variances {
		return nil, errNoVariances
	}
	var m kernel.Multiplier
	shared, build := &f.variances, f.newVariances
	if lambdas[0] == 0 {
		shared, build = &f.leastSquaresVariances, f.newLeastSquaresVariances
	}
	v, err := shared.get(func() (*spectralVariances, error) { return build(ctx, &m) })
	if err != nil {
		return nil, err
	}

	mu := math.Sqrt(lambdas[0])
	if v.bidiagonal != nil {
		core := v.bidiagonal.damped(mu, make([]float64, len(v.bidiagonal.diagonal)))
		return v.family.At(lambdas, covariance.NewBidiagonal(core.diagonal, core.above))
	}
	core := kernel.New(v.square.Cols, v.square.Cols)
	for i := range core.Rows {
		core.Set(i, i, mu)
	}
	if _, err := m.Absorb(ctx, core, v.square.Transposed()); err != nil {
		return nil, err
	}
	return v.family.At(lambdas, covariance.NewTriangle(core))
}

// narrowedBy returns the factorisation by which a was narrowed, if it was.
func (f *spectral) narrowedBy() *lq {
	if f.narrowing == nil {
		return nil
	}
	return f.narrowing.groups[0].factor
}

// oneBlock returns the frame in which all the held columns are one block.
func (f *spectral) oneBlock(m *kernel.Multiplier, vectors *kernel.Matrix) *covariance.Frame {
	all := newBlock(solver.Sequence(0, len(f.basis.held)), vectors, []int{0})
	return f.newFrame(m, []covariance.Block{all})
}

func (f *spectral) newVariances(ctx context.Context, m *kernel.Multiplier) (v *spectralVariances, err error) {
	v = &spectralVariances{square: f.a}
	factor := f.narrowedBy()
	if f.a.Cols > f.a.Rows { // the Gram matrix needed no narrowing
		factor, err = newLQ(ctx, m, f.a)
		if err != nil {
			return nil, err
		}
		v.square = factor.lower()
	}
	vectors, err := vectorsOf(ctx, m, factor)
	if err != nil {
		return nil, err
	}

	if len(f.responses) >= sharingResponses && v.square.Rows > 0 {
		d, e, _, p, err := kernel.Bidiagonalize(ctx, v.square.Clone())
		if err != nil {
			return nil, err
		}
		if vectors == nil {
			identity := kernel.Identity(len(d))
			vectors = &identity
		}
		p.ApplyTColumns(*vectors)
		v.bidiagonal = &bidiagonal{d, e}
	}
	v.family, err = covariance.NewFamily(f.oneBlock(m, vectors), f.Cols)
	return v, err
}

func (f *spectral) newLeastSquaresVariances(ctx context.Context, m *kernel.Multiplier) (*spectralVariances, error) {
	d, err := f.completeDecomposition(ctx)
	if err != nil {
		return nil, err
	}
	v := &spectralVariances{square: d.r}
	if d.rows != nil {
		v.square = d.rows.lower()
	}
	vectors, err := vectorsOf(ctx, m, d.rows)
	if err != nil {
		return nil, err
	}
	outer, err := vectorsOf(ctx, m, f.narrowedBy())
	switch {
	case err != nil:
		return nil, err
	case vectors == nil:
		vectors = outer
	case outer != nil:
		*vectors = m.Product(kernel.Rows(*vectors), kernel.Columns(*outer))
	}

	// A wide system is singular here, so it cannot be posed. But nothing lies outside
	// the vectors, so they can take the root into themselves.
	frame := f.oneBlock(m, vectors)
	if frame.Posed != nil {
		for i := range vectors.Rows {
			kernel.SolveUpper(f.basis.r1, vectors.Row(i))
		}
		frame.Blocks[0] = newBlock(frame.Blocks[0].Columns, vectors, nil)
		frame.Root = nil
		frame.Posed = nil
	}
	v.family, err = covariance.NewFamily(frame, f.Cols)
	return v, err
}
