package krylov

// Conjugate gradients solve with M = XᵀX + Σ λₖPₖ. The preconditioner is
//
//	C = diag(XᵀX) + Σ λₖPₖ,
//
// whose factor is as sparse as the penalties' own, and which is M itself where X
// only samples the coefficients. Where a factor would cost more than it saves, C is M's diagonal.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// method is preconditioned conjugate gradients as a [normal.Method].
type method struct {
	x         operator
	penalties []blockPenalty
	factors   factorizer
	steps     stepCounter

	longestSolve atomic.Int64 // in steps; right only while one solve runs at a time, as in setting up

	factorsC bool    // C has entries off its diagonal
	order    []int   // of its factor, once that has been made
	declined float64 // the most work that its factor is known to exceed
}

// A blockPenalty is a P over all the design's columns.
type blockPenalty struct {
	multiplier

	// entries is P, or a sparse matrix like it, over its span. It is nil if the
	// diagonal is P or must do for it.
	entries *csr.Matrix
}

func newMethod(p *solver.Problem) *method {
	return &method{factors: factorizer{memory: p.Memory}, steps: stepCounter{tell: p.Step}}
}

func (*method) Direct() bool { return false }

func (c *method) Plan(ctx context.Context, e *normal.Equations) error {
	const blocks = 12 // of a length of rows and columns together: conjugate gradients' and a fit's
	length := float64(e.Info.N) + float64(e.Cols)
	bytes := bytesPerPackedEntry*float64(len(e.X.Explicit.Index)) + blocks*bytesPerBlockRow*length
	if err := e.Memory.Afford("the iterative solver", bytes); err != nil {
		return err
	}
	var err error
	c.x, err = designOperator(e.X)
	if err != nil {
		return err
	}
	c.penalties = nil
	for _, p := range e.Penalties {
		penalty, err := c.newBlockPenalty(ctx, p, e.X.Dropped)
		if err != nil {
			return err
		}
		c.penalties = append(c.penalties, penalty)
		c.factorsC = c.factorsC || penalty.entries != nil
	}
	return nil
}

const (
	bytesPerBlockRow    = 8 * csr.Width
	bytesPerPackedEntry = 32 // in the design, and in its packed transpose
)

func (c *method) newBlockPenalty(ctx context.Context, p normal.Penalty, dropped []bool) (blockPenalty, error) {
	cols := len(dropped)
	times := func(v []float64) []float64 {
		product := make([]float64, cols)
		solver.Place(product, p.Span, p.Times(solver.Pick(v, p.Span)))
		for j := range product {
			if dropped[j] {
				product[j] = 0
			}
		}
		return product
	}
	penalty := blockPenalty{multiplier: byLanes(times)}
	var err error
	switch {
	case p.Free != nil:
		err = checkTranspose(p.Free, p.Free.Rows, p.Free.Cols)
	case p.Kind == solver.Ridge:
		penalty.multiplier = placed(p.Explicit(), p.Span, cols).Pack()
	case p.Kind == solver.FEM:
		penalty.entries, err = c.factors.gramOf(ctx, lumped(p.Entries, p.Mass))
	case p.Kind == solver.Matrix:
		penalty.entries = p.Entries
	default:
		penalty.entries, err = c.factors.gramOf(ctx, p.Entries)
	}
	if penalty.entries != nil {
		penalty.entries = decoupled(penalty.entries, p.Span, dropped)
	}
	if penalty.entries != nil && p.Kind != solver.FEM {
		penalty.multiplier = placed(penalty.entries, p.Span, cols).Pack()
	}
	if errors.Is(err, errFills) {
		err = nil
	}
	return penalty, err
}

// decoupled leaves only the diagonal in the rows and columns of dropped coefficients,
// which then stay 0.
func decoupled(m *csr.Matrix, span []int, dropped []bool) *csr.Matrix {
	if !anyDropped(span, dropped) {
		return m
	}
	return csr.Build(m.Rows, m.Cols, func(add func(i, j int, v float64)) {
		m.Each(func(i, j int, v float64) {
			if !dropped[span[i]] && !dropped[span[j]] {
				add(i, j, v)
			}
		})
		for i, j := range span {
			if dropped[j] {
				add(i, i, cmp.Or(m.At(i, i), 1))
			}
		}
	})
}

func anyDropped(span []int, dropped []bool) bool {
	return slices.ContainsFunc(span, func(j int) bool { return dropped[j] })
}

// placed returns the square matrix m at the given rows and columns of a larger one.
func placed(m *csr.Matrix, places []int, size int) *csr.Matrix {
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		m.Each(func(i, j int, v float64) { add(places[i], places[j], v) })
	})
}

// lumped returns the L for which LᵀL is R1ᵀR0⁻¹R1 with R0's diagonal in place of R0.
func lumped(stiffness, mass *csr.Matrix) *csr.Matrix {
	masses := diagonalOf(mass)
	return csr.Build(stiffness.Rows, stiffness.Cols, func(add func(i, j int, v float64)) {
		stiffness.Each(func(i, j int, v float64) { add(i, j, v/math.Sqrt(masses[i])) })
	})
}

// Invert factorises m. If that would fill in, it tests m's definiteness by one
// iterative solve, and leaves the others to be iterative too.
func (c *method) Invert(ctx context.Context, m *csr.Matrix) (func(b []float64) []float64, error) {
	f, err := c.factors.factorize(ctx, m, nil)
	if err == nil {
		return f.solveVector, nil
	}
	if !errors.Is(err, errFills) {
		return nil, err
	}
	packed := m.Pack()
	system := definiteSystem{
		times:        func(y, x csr.Block) { packed.Multiply(y, zeros, ones, x) },
		precondition: jacobi(diagonalOf(m)),
	}
	_, err = system.solve(ctx, blockOf(m.Rows, normal.Irregular(m.Rows)), finite.Epsilon)
	if errors.Is(err, cholesky.ErrPivot) {
		return nil, err
	}
	solve := func(b []float64) []float64 {
		block, err := system.solve(context.Background(), blockOf(m.Rows, b), finite.Epsilon)
		x := block.Lane(0)
		if err != nil {
			kernel.Scale(x, math.NaN()) // which the outer iteration then meets
		}
		return x
	}
	return solve, ctx.Err()
}

// RaisedInverse need raise nothing: the iteration solves a singular system that has a solution.
func (c *method) RaisedInverse(ctx context.Context, m normal.Matrix) (normal.Inverse, error) {
	return c.Inverse(ctx, m)
}

func (c *method) Inverse(ctx context.Context, m normal.Matrix) (normal.Inverse, error) {
	v := inverse{method: c, matrix: m}
	const worthTryingAgain = 4
	worth := max(usualFactorWork, c.workWithDiagonal(m))
	if !c.factorsC || worth <= worthTryingAgain*c.declined {
		return v, nil
	}
	var err error
	v.factor, err = c.factors.factorizeWithin(ctx, c.preconditioner(m), c.order, worth)
	switch {
	case err == nil:
		c.order = v.factor.order
	case errors.Is(err, errFills):
		c.declined = worth
	case !cannotFactorize(err):
		return nil, err
	}
	return v, nil
}

// workWithDiagonal estimates the work of an evaluation if C were only M's diagonal, or
// returns +Inf if that would run out of steps. Steps grow as the root of the condition number.
func (c *method) workWithDiagonal(m normal.Matrix) float64 {
	const stepsPerRoot, solves = 15, 3
	condition := 1.0
	stepWork := 2 * c.x.work
	for k, p := range c.penalties {
		if p.entries != nil {
			condition += 2 * m.Lambdas[k] / m.Info.Ranges[k].Center
			stepWork += float64(len(p.entries.Index))
		}
	}
	steps := stepsPerRoot * math.Sqrt(condition)
	if steps > maxConjugateSteps {
		return math.Inf(1)
	}
	return solves * steps * stepWork
}

// preconditioner returns C.
func (c *method) preconditioner(m normal.Matrix) *csr.Matrix {
	const raise = 1e-13 // of M's diagonal: keeps C definite where a penalty's rounding swamps the data
	size := len(m.Diagonal)
	return csr.Build(size, size, func(add func(i, j int, v float64)) {
		for j, square := range m.X.Squares {
			add(j, j, square+raise*m.Diagonal[j])
		}
		for k, p := range m.Penalties {
			entries := c.penalties[k].entries
			if entries == nil {
				entries = csr.Diagonal(p.Diagonal)
			}
			entries.Each(func(i, j int, v float64) { add(p.Span[i], p.Span[j], m.Lambdas[k]*v) })
		}
	})
}

// inverse solves with M at one λ.
type inverse struct {
	*method
	matrix normal.Matrix
	factor *factor // of C, or nil
}

func (v inverse) Solve(ctx context.Context, tolerance float64, rhs ...[]float64) ([][]float64, error) {
	system := v.system()
	var xs [][]float64
	var failure error
	for group := range slices.Chunk(rhs, csr.Width) {
		before := v.steps.count()
		x, err := system.solve(ctx, blockOf(v.x.cols, group...), tolerance)
		v.longestSolve.Store(max(v.longestSolve.Load(), int64(v.steps.count()-before)))
		for lane := range group {
			xs = append(xs, x.Lane(lane))
		}
		if errors.Is(err, errSlow) {
			err = fmt.Errorf("%w: %w in %d steps", solver.PrecisionError(v.matrix.Asked), err, maxConjugateSteps)
		}
		if failure == nil {
			failure = err
		}
	}
	return xs, failure
}

// system returns M and C, with scratch space of their own.
func (v inverse) system() definiteSystem {
	fitted := make(csr.Block, v.x.rows)
	times := func(y, x csr.Block) {
		v.x.plain.Multiply(fitted, zeros, ones, x)
		v.x.transpose.Multiply(y, zeros, ones, fitted)
		for k, p := range v.penalties {
			p.Multiply(y, ones, csr.All(v.matrix.Lambdas[k]), x)
		}
	}
	system := definiteSystem{times: times, precondition: jacobi(v.matrix.Diagonal), onStep: v.steps.step}
	if v.factor != nil {
		scratch := make(csr.Block, v.x.cols)
		system.precondition = func(y, x csr.Block) { v.factor.solve(y, x, scratch) }
	}
	return system
}
