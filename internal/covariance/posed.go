package covariance

import (
	"context"
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/squareroot"
)

// The root of a penalty other than ridge is a triangle with a row for each held
// column, however few rows the data has. So a wide problem stores what the triangles
// were made from, which is no larger than the problem itself. Opening it makes one
// triangle R, the QR factor of the rows stacked on each √λₖ·Lₖ, which takes the
// place of both root and core.

// Posed is the penalised system over the held columns: RowsᵀRows + ΣλₖPₖ.
type Posed struct {
	Rows      Array     `json:"rows"`
	Penalties []Penalty `json:"penalties"`
}

// A Penalty is Pₖ in one of three ways:
//
//	Operator            LᵀL
//	Operator and Mass   Lᵀ·Mass⁻¹·L
//	Matrix              itself
type Penalty struct {
	Operator *Nonzeros `json:"operator,omitempty"`
	Mass     *Nonzeros `json:"mass,omitempty"`
	Matrix   *Nonzeros `json:"matrix,omitempty"`

	// Columns has the place in Held of each of the penalty's columns, or −1 if it has none.
	Columns Ints `json:"columns"`
}

// rows returns the most that the penalty's root can have, or −1 if it is damaged.
func (p Penalty) rows(held int) int {
	cols := len(p.Columns)
	switch {
	case !p.Columns.within(-1, held):
		return -1
	case p.Operator == nil && cols > 0 && p.Matrix.fits(cols) && p.Matrix.rows() == cols:
		return cols
	case !p.Operator.fits(cols):
		return -1
	case p.Mass != nil && (!p.Mass.fits(p.Operator.rows()) || p.Mass.rows() != p.Operator.rows()):
		return -1
	}
	return p.Operator.rows()
}

// root returns an L with LᵀL = P.
func (p Penalty) root(ctx context.Context, m *kernel.Multiplier) (kernel.Matrix, error) {
	if p.Operator == nil {
		l, _ := squareroot.Semidefinite(m, p.Matrix.matrix(len(p.Columns)))
		return l, nil
	}
	l := p.Operator.matrix(len(p.Columns))
	if p.Mass != nil {
		mass := p.Mass.matrix(l.Rows)
		if err := cholesky.Dense(ctx, mass); err != nil {
			return l, damaged("its mass matrix is not positive definite")
		}
		m.SolveUpperT(mass, l)
	}
	return l, nil
}

// check refuses a system that is damaged, or too large to factorise here.
func (p *Posed) check(held int, lambdas []float64) error {
	if held == 0 || !p.Rows.fits(held, held) || len(p.Penalties) != len(lambdas) {
		return damaged("its system has the wrong size")
	}
	side := float64(held)
	for _, penalty := range p.Penalties {
		rows := penalty.rows(held)
		if rows < 0 {
			return damaged("a penalty has the wrong size")
		}
		side = max(side, float64(len(penalty.Columns)))
		if penalty.Mass != nil {
			side = max(side, float64(rows))
		}
		side = max(side, math.Sqrt(float64(rows)*side))
	}
	const squares = 5 // the triangle, twice, and a penalty on its way to being a root
	bytes := 8 * squares * side * side
	if bytes > float64(memory.Limit(0)) {
		return fmt.Errorf("the stored covariance needs about %s to be opened, which this machine lacks", memory.Format(bytes))
	}
	return nil
}

// solvePosed returns the matrix at the given λ, in a family of its own.
func (f *Family) solvePosed(lambdas []float64) (Matrix, error) {
	held := len(f.frame.Held)
	r, err := f.frame.Posed.factorize(context.Background(), held, lambdas)
	if err != nil {
		return nil, err
	}
	all := make(Ints, held)
	for k := range all {
		all[k] = k
	}
	frame := *f.stored
	frame.Blocks = []Block{{Columns: all}}
	solved := &Family{frame: &frame, stored: f.stored, coefficients: f.coefficients, divideByRoot: identity}
	return solved.At(lambdas, NewTriangle(r))
}

func (p *Posed) factorize(ctx context.Context, held int, lambdas []float64) (r kernel.Matrix, err error) {
	if err := p.check(held, lambdas); err != nil {
		return r, err
	}
	var m kernel.Multiplier
	r = kernel.New(held, held)
	for k, penalty := range p.Penalties {
		l, err := penalty.root(ctx, &m)
		if err != nil {
			return r, err
		}
		columns := kernel.New(held, l.Rows)
		for j, at := range penalty.Columns {
			if at >= 0 {
				kernel.Axpy(columns.Row(at), math.Sqrt(lambdas[k]), l.Column(j))
			}
		}
		if _, err := m.Absorb(ctx, r, columns); err != nil {
			return r, err
		}
	}
	_, err = m.Absorb(ctx, r, p.Rows.matrix().Transposed())
	if !finite.All(r.Data) {
		return r, damaged("its system cannot be factorised")
	}
	return r, err
}
