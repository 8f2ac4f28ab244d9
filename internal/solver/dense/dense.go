package dense

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Method is a way to reduce a dense problem.
type Method int

// The methods, from the fastest to the most accurate.
const (
	// Gram squares X, and finds eigenvalues.
	Gram Method = iota

	// SVD only rotates X, and finds singular values. Their errors are relative to the largest column.
	SVD

	// QR factorises anew for each λ. Its errors are relative to each column's own size.
	QR
)

// Reduce does all the work that the responses share. It reads the rows, or takes
// them from accumulated if that is not nil.
func Reduce(ctx context.Context, p *solver.Problem, method Method, accumulated *Accumulator) (solver.Reduction, error) {
	if method == Gram {
		reduction, err := reduceInPlace(ctx, p)
		if reduction != nil || err != nil {
			return reduction, err
		}
	}
	rows, err := accumulate(ctx, p, method, accumulated)
	if err != nil {
		return nil, err
	}
	data, err := centre(ctx, p, rows)
	if err != nil {
		return nil, err
	}
	var m kernel.Multiplier
	form, err := newStandardForm(ctx, &m, p, data)
	if err != nil {
		return nil, err
	}
	if method == QR || len(p.Penalties) > 1 {
		return newStacked(ctx, &m, form, method)
	}
	return newSpectral(ctx, &m, form, method)
}

// accumulate returns an accumulator that holds all the rows, and may be overwritten.
func accumulate(ctx context.Context, p *solver.Problem, method Method, accumulated *Accumulator) (*Accumulator, error) {
	if err := Afford(p); err != nil {
		return nil, err
	}
	if accumulated != nil {
		return accumulated.clone(), nil
	}
	a := &Accumulator{
		Orthogonal:   method != Gram,
		Responses:    p.Responses,
		expectedRows: p.Rows,
		keepRows:     p.LeaveOneOut,
	}
	if p.InMemory != nil {
		added, err := a.addInPlace(ctx, *p.InMemory)
		if added || err != nil {
			return a, err
		}
	}
	afford := func(rows int) error { return affordRows(p, rows) }
	err := p.Scan(ctx, func(piece solver.Piece, first int) error {
		return a.add(ctx, piece, first, afford)
	})
	return a, err
}
