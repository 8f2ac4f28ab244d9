package dense

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Both routes give the covariance in the form that package covariance describes in
// frame.go. Its frame is the way from the coefficients to the columns of a, and is
// made once for all responses. Its core is the triangle of a stacked on the penalties.

var errNoVariances = errors.New("the problem was not reduced with its variances in mind")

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
