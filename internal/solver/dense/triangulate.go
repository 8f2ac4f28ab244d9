package dense

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// Rotating the rows changes no sum of squares. So an a with more rows than columns
// can be replaced by the triangle of a = Q·R, and each y by Qᵀy.

// triangulate replaces a, which is not wide, by the triangle of its QR factorisation.
// What that puts beyond the reach of a's columns moves from y to rest.
func (s *standardForm) triangulate(ctx context.Context, m *kernel.Multiplier) error {
	if s.LeaveOneOut {
		return s.triangulateKeepingRotation(ctx, m)
	}
	cols := s.a.Cols

	// Summed rows are a triangle over a row of zeros already, unless free columns have mixed them.
	alreadyDone := s.a.Rows == cols+1 && isUpperTriangle(s.a.Slice(0, cols, 0, cols)) && allZero(s.a.Row(cols))
	if alreadyDone {
		s.a = s.a.Slice(0, cols, 0, cols)
		for k, r := range s.responses {
			s.responses[k].keep(r.y, cols)
		}
		return nil
	}
	rows := beside(s.a, s.responseColumns())
	r := kernel.New(cols+1, rows.Cols)

	// Rows that came from a triangle may still have its shape, and need no work.
	ready := 0
	for ready < cols && allZero(rows.Row(ready)[:ready]) {
		copy(r.Row(ready), rows.Row(ready))
		ready++
	}
	if err := absorb(ctx, m, r, rows.Slice(ready, rows.Rows, 0, rows.Cols)); err != nil {
		return err
	}
	s.a = r.Slice(0, cols, 0, cols)
	for k := range s.responses {
		s.responses[k].keep(r.Column(cols+k), cols)
	}
	return nil
}

// triangulateKeepingRotation is triangulate with all the rows at once, so that there is a way back to them.
func (s *standardForm) triangulateKeepingRotation(ctx context.Context, m *kernel.Multiplier) error {
	r, q, err := reduceRows(ctx, m, s.a.Transposed())
	if err != nil {
		return err
	}
	s.a = r
	return s.rotateResponses(ctx, m, q, r.Rows)
}

// rotateResponses applies Qᵀ to every y, as it has been to a, and keeps so many rows.
func (s *standardForm) rotateResponses(ctx context.Context, m *kernel.Multiplier, q kernel.Chain, rows int) error {
	ys := s.responseRows()
	if err := applyTToRows(ctx, m, q, ys); err != nil {
		return err
	}
	for k := range s.responses {
		s.responses[k].keep(ys.Row(k), rows)
	}
	s.rotations = slices.Insert(s.rotations, 0, q)
	return nil
}
