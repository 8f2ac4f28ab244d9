package solver

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
)

// PenaltyKind says how a penalty βᵀPβ is given.
type PenaltyKind int

// The kinds of penalty.
const (
	Ridge    PenaltyKind = iota // P = I
	Diff                        // P = LᵀL for differences L, whose rows are independent
	Operator                    // P = LᵀL for any L
	Matrix                      // P itself
	FEM                         // P = R1ᵀR0⁻¹R1
)

// A Penalty is a quadratic form that has been checked against the data.
type Penalty struct {
	Kind    PenaltyKind
	Span    []int          // the columns of X that it acts on, in rising order
	Entries *csr.Matrix    // L, P or R1, with a column for each of Span; nil for ridge
	Mass    *csr.Matrix    // R0
	Free    *matrices.Free // replaces Entries for an operator known only by its products
}

// DefiniteTolerance is how negative an eigenvalue of a penalty with a unit
// diagonal may be, and still be taken for rounding.
const DefiniteTolerance = 1e-9

// Explicit returns L for a penalty that is ‖Lβ‖², and else P or R1.
func (p Penalty) Explicit() *csr.Matrix {
	switch {
	case p.Kind == Ridge:
		return csr.Diagonal(slices.Repeat([]float64{1}, len(p.Span)))
	case p.Free != nil:
		return matrices.Compressed(p.Free)
	}
	return p.Entries
}

// Differences returns order! times the divided differences on the n points x,
// or on 0, 1, 2, … if x is nil. Row i holds, for j from i to i + order,
//
//	order! / Π (xⱼ − xₖ),   over the k ≠ j from i to i + order.
func Differences(x []float64, n, order int) *csr.Matrix {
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
