package linsys

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// A Penalty is a quadratic form βᵀPβ. It spans the columns of X that are not
// listed as unpenalised, in their order. The zero value is Ridge().
type Penalty struct {
	kind   penaltyKind
	cols   []int
	order  int
	matrix mat.Matrix // L, P or R1
	mass   mat.Matrix // R0
}

type penaltyKind int

const (
	ridgeKind penaltyKind = iota
	diffKind
	operatorKind
	matrixKind
	femKind
)

// maxOrder is the highest order of differences. Past it the binomial weights
// leave nothing of the data in double precision.
const maxOrder = 30

// Ridge is ‖β‖² over the given columns of X, counted from 0, or over all if none is given.
func Ridge(cols ...int) Penalty { return Penalty{cols: slices.Clone(cols)} }

// Diff is the sum of squared differences, of the given order, of neighbouring coefficients.
func Diff(order int) Penalty { return Penalty{kind: diffKind, order: order} }

// Operator is ‖Lβ‖².
func Operator(l mat.Matrix) Penalty { return Penalty{kind: operatorKind, matrix: l} }

// Matrix is βᵀPβ, for a symmetric positive semidefinite P.
func Matrix(p mat.Matrix) Penalty { return Penalty{kind: matrixKind, matrix: p} }

// FEM is βᵀR1ᵀR0⁻¹R1β, for a finite-element stiffness matrix R1 and a positive
// definite mass matrix R0.
func FEM(r1, r0 mat.Matrix) Penalty { return Penalty{kind: femKind, matrix: r1, mass: r0} }

var (
	errIndefinite = errors.New("the penalty matrix is not positive semidefinite; if it is an operator L for ‖Lβ‖², give it as one")
	errMass       = errors.New("the mass matrix R0 is not positive definite; the stiffness matrix R1 comes first")
)

// validate reports what is wrong whatever the data.
func (p Penalty) validate() error {
	if p.kind == diffKind && (p.order < 1 || p.order > maxOrder) {
		return fmt.Errorf("the order of differences is %d, but must be from 1 to %d", p.order, maxOrder)
	}
	return nil
}

// A form is a penalty that has been checked against the data.
type form struct {
	kind    penaltyKind
	span    []int       // the columns of X that it acts on
	entries *csr.Matrix // L, P or R1, with a column for each of span; nil for ridge
	mass    *csr.Matrix
	free    *MatrixFree // replaces entries for an operator known by its products
}

// bind checks p against X, of which it may act on the columns in span.
func (p Penalty) bind(span []int, cols int) (f form, err error) {
	f = form{kind: p.kind, span: span}
	switch p.kind {
	case ridgeKind:
		chosen, err := marked("the ridge penalty's", p.cols, cols)
		if len(p.cols) > 0 && err == nil {
			f.span = slices.DeleteFunc(slices.Clone(span), func(j int) bool { return !chosen[j] })
		}
		return f, err
	case diffKind:
		if len(span) <= p.order {
			return f, fmt.Errorf("differences of order %d need more than the %d penalised columns that there are", p.order, len(span))
		}
		f.entries = differences(nil, len(span), p.order)
		return f, nil
	}
	rows, width, err := dims(p.matrix)
	switch {
	case err != nil:
		return f, fmt.Errorf("the penalty: %w", err)
	case width != len(span) || rows == 0 || p.kind != operatorKind && rows != width:
		shape := "must be square, with"
		if p.kind == operatorKind {
			shape = "must have"
		}
		return f, fmt.Errorf("the penalty's size is %d×%d, but it %s a column for each of the %d penalised columns", rows, width, shape, len(span))
	}
	if free, ok := p.matrix.(*MatrixFree); ok && p.kind == operatorKind {
		f.free = free
		return f, nil
	}
	if f.entries, err = checkedEntries("the penalty matrix", p.matrix, p.kind == matrixKind); err != nil || p.kind != femKind {
		return f, err
	}
	if rows, width, err = dims(p.mass); err != nil || rows != len(span) || width != rows {
		return f, fmt.Errorf("the mass matrix's size is %d×%d, but must be %d×%[3]d like the stiffness matrix's", rows, width, len(span))
	}
	f.mass, err = checkedEntries("the mass matrix", p.mass, true)
	return f, err
}

// operator returns L for a penalty that is ‖Lβ‖², and else P or R1.
func (f form) operator() *csr.Matrix {
	switch {
	case f.kind == ridgeKind:
		return csr.Diagonal(slices.Repeat([]float64{1}, len(f.span)))
	case f.free != nil:
		return compressed(f.free)
	}
	return f.entries
}

// marked returns which of cols columns are listed.
func marked(whose string, list []int, cols int) ([]bool, error) {
	is := make([]bool, cols)
	for _, j := range list {
		if j < 0 || j >= cols {
			return nil, fmt.Errorf("%s column %d is not among X's, which are 0 to %d", whose, j, cols-1)
		}
		is[j] = true
	}
	return is, nil
}

// checkedEntries returns m's nonzeros, which must be finite and, if asked,
// symmetric but for rounding.
func checkedEntries(name string, m mat.Matrix, symmetric bool) (c *csr.Matrix, err error) {
	c = compressed(m)
	var size float64
	c.Each(func(i, j int, v float64) {
		if size = max(size, math.Abs(v)); err == nil && !(math.Abs(v) <= largestValue) {
			err = fmt.Errorf("%s has %g in row %d, column %d, counted from 1; %s", name, v, i+1, j+1, finiteRule)
		}
	})
	if !symmetric || err != nil {
		return c, err
	}
	c.Each(func(i, j int, v float64) {
		if mirror := c.At(j, i); err == nil && math.Abs(v-mirror) > 1e-10*math.Abs(v)+1e-14*size {
			err = fmt.Errorf("%s is not symmetric: it has %g at (%d, %d) and %g at (%d, %d), counted from 1", name, v, i+1, j+1, mirror, j+1, i+1)
		}
	})
	return c, err
}

// differences returns order! times the divided differences on the n points x,
// or on 0, 1, 2, … if x is nil.
func differences(x []float64, n, order int) *csr.Matrix {
	at := func(i int) float64 {
		if x == nil {
			return float64(i)
		}
		return x[i]
	}
	factorial := math.Round(math.Gamma(float64(order + 1)))
	return csr.Build(n-order, n, func(add func(i, j int, v float64)) {
		for i := range n - order {
			for j := i; j <= i+order; j++ {
				product := 1.0
				for k := i; k <= i+order; k++ {
					if k != j {
						product *= at(j) - at(k)
					}
				}
				add(i, j, factorial/product)
			}
		}
	})
}
