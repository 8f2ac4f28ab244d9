// Package dense holds the solvers for a dense X.
package dense

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// Method is a way to reduce a dense problem.
type Method int

// The methods, from the fastest to the most accurate.
const (
	Gram Method = iota
	SVD
	QR
)

type problem struct {
	*solver.Problem
	accumulator *Accumulator
}

// Reduce reads the rows, or takes them from accumulated if that is not nil.
func Reduce(ctx context.Context, posed *solver.Problem, method Method, accumulated *Accumulator) (solver.Reduction, error) {
	p := &problem{posed, accumulated}
	r, err := p.reduce(ctx, method)
	if err != nil {
		return nil, err
	}
	s, err := p.toStandard(ctx, r)
	if err != nil {
		return nil, err
	}
	var only solver.Solver
	if method == QR || len(p.Penalties) > 1 {
		only, err = newStacked(ctx, s)
	} else {
		only, err = newSpectral(ctx, s, method)
	}
	return solver.Only{Solver: only}, err
}

// Afford refuses a problem that the dense solvers cannot hold.
func Afford(p *solver.Problem) error { return (&problem{Problem: p}).affordDense(p.Rows) }

// Cost estimates a search on a dense solver, in operations of the Gram kernel.
func Cost(p *solver.Problem) float64 {
	n, cols := float64(p.Rows), float64(p.Cols)
	short := min(n, cols)
	cost := n*cols*(short+100) + 12*short*short*short
	if !p.OnlyRidge() {
		cost += 4*n*cols*short + 150*cols*cols*cols
	}
	if count := float64(len(p.Penalties)); count > 1 {
		side := min(cols, count*n)
		cost += 200 * count * side * side * side
	}
	return cost
}
