package linsys

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Penalty is a quadratic form βᵀPβ. It spans the columns of X that are not
// listed as unpenalised, in their order. The zero value is Ridge().
type Penalty struct {
	kind   solver.PenaltyKind
	cols   []int
	order  int
	matrix mat.Matrix // L, P or R1
	mass   mat.Matrix // R0
}

// Ridge is ‖β‖² over the given columns of X, counted from 0, or over all if none is given.
func Ridge(cols ...int) Penalty { return Penalty{kind: solver.Ridge, cols: slices.Clone(cols)} }

// Diff is the sum of squared differences, of the given order, of neighbouring coefficients.
// With Settings.Shape, they are neighbours along each axis of the grid.
func Diff(order int) Penalty { return Penalty{kind: solver.Diff, order: order} }

// Operator is ‖Lβ‖².
func Operator(l mat.Matrix) Penalty { return Penalty{kind: solver.Operator, matrix: l} }

// Matrix is βᵀPβ, for a symmetric positive semidefinite P.
func Matrix(p mat.Matrix) Penalty { return Penalty{kind: solver.Matrix, matrix: p} }

// FEM is βᵀR1ᵀR0⁻¹R1β, for a finite-element stiffness matrix R1 and a positive
// definite mass matrix R0.
func FEM(r1, r0 mat.Matrix) Penalty { return Penalty{kind: solver.FEM, matrix: r1, mass: r0} }

// maxOrder is the highest order of differences. Past it the binomial weights
// leave nothing of the data in double precision.
const maxOrder = 30

// validate reports what is wrong whatever the data.
func (p Penalty) validate() error {
	if p.kind == solver.Diff && (p.order < 1 || p.order > maxOrder) {
		return fmt.Errorf("the order of differences is %d, but must be from 1 to %d", p.order, maxOrder)
	}
	return nil
}

// bind checks p against X, which has cols columns, of which p may act on those in span.
// They are a grid if they have a shape.
func (p Penalty) bind(span []int, cols int, shape []int) (bound solver.Penalty, err error) {
	bound = solver.Penalty{Kind: p.kind, Span: span}
	switch {
	case p.kind == solver.Ridge:
		bound.Span, err = p.ridgeSpan(span, cols)
	case p.kind == solver.Diff && len(shape) > 0:
		bound.Kind = solver.Operator // since these differences are not independent
		bound.Entries, err = gridDifferences(shape, p.order)
	case p.kind == solver.Diff:
		bound.Entries, err = p.differences(len(span))
	default:
		err = p.bindMatrices(&bound)
	}
	return bound, err
}

// ridgeSpan returns the columns of span that the ridge penalty lists.
func (p Penalty) ridgeSpan(span []int, cols int) ([]int, error) {
	if len(p.cols) == 0 {
		return span, nil
	}
	listed, err := marked("the ridge penalty's", p.cols, cols)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(span), func(j int) bool { return !listed[j] }), nil
}

func (p Penalty) differences(width int) (*csr.Matrix, error) {
	if width <= p.order {
		return nil, fmt.Errorf("differences of order %d need more than the %d penalised columns that there are", p.order, width)
	}
	return solver.Differences(nil, width, p.order), nil
}

// bindMatrices checks the matrices that the caller gave, and puts them in bound.
func (p Penalty) bindMatrices(bound *solver.Penalty) (err error) {
	width := len(bound.Span)
	matrix := forSolvers(p.matrix)
	if err := p.checkSize(matrix, width); err != nil {
		return err
	}
	free, isFree := matrix.(*matrices.Free)
	if isFree && p.kind == solver.Operator {
		bound.Free = free
		return nil
	}
	bound.Entries, err = checkedEntries("the penalty matrix", matrix, p.kind == solver.Matrix)
	if err != nil || p.kind != solver.FEM {
		return err
	}

	mass := forSolvers(p.mass)
	rows, cols, err := matrices.Dims(mass)
	if err != nil {
		return fmt.Errorf("the mass matrix: %w", err)
	}
	if rows != width || cols != width {
		return fmt.Errorf("the mass matrix's size is %d×%d, but must be %d×%[3]d like the stiffness matrix's", rows, cols, width)
	}
	bound.Mass, err = checkedEntries("the mass matrix", mass, true)
	return err
}

func (p Penalty) checkSize(matrix mat.Matrix, width int) error {
	rows, cols, err := matrices.Dims(matrix)
	if err != nil {
		return fmt.Errorf("the penalty: %w", err)
	}
	fits := rows == width && cols == width
	rule := "must be square, with"
	if p.kind == solver.Operator {
		fits = cols == width
		rule = "must have"
	}
	if !fits || rows == 0 {
		return fmt.Errorf("the penalty's size is %d×%d, but it %s a column for each of the %d penalised columns", rows, cols, rule, width)
	}
	return nil
}

// An entry of a symmetric matrix may differ from its mirror image by these
// shares of itself and of the largest entry, as it does after printing or assembly.
const (
	asymmetryOfEntry   = 1e-10
	asymmetryOfLargest = 1e-14
)

// checkedEntries returns m's nonzeros, which must be finite and, if asked,
// symmetric but for rounding.
func checkedEntries(name string, m mat.Matrix, symmetric bool) (entries *csr.Matrix, err error) {
	entries = matrices.Compressed(m)
	var largest float64
	entries.Each(func(i, j int, v float64) {
		largest = max(largest, math.Abs(v))
		if err == nil && !finite.InRange(v) {
			err = fmt.Errorf("%s has %g in row %d, column %d, counted from 1; %s", name, v, i+1, j+1, finite.Rule)
		}
	})
	if !symmetric || err != nil {
		return entries, err
	}
	entries.Each(func(i, j int, v float64) {
		mirror := entries.At(j, i)
		allowed := asymmetryOfEntry*math.Abs(v) + asymmetryOfLargest*largest
		if err == nil && math.Abs(v-mirror) > allowed {
			err = fmt.Errorf("%s is not symmetric: it has %g at (%d, %d) and %g at (%d, %d), counted from 1", name, v, i+1, j+1, mirror, j+1, i+1)
		}
	})
	return entries, err
}
