package covariance

import "slices"

// The dense solvers' form holds C as the steps of their reduction, and gives aᵀCa
// as a sum of squares, so that nothing cancels. For a = [x, h]:
//
//  1. x̃ = Scale∘(x − h·Centre). Centring comes first, so a large mean costs no digits.
//  2. Pins move x̃ and h, if some columns depend on others.
//  3. f = Free·x̃ is its part in the unpenalised directions.
//  4. g = Root⁻ᵀ(x̃[Held] − Couplingᵀf) is the rest, in the units of the penalty.
//  5. Each block of g has coordinates w = V·g along its orthonormal Vectors.
//
// The data reach only those coordinates, and outside them the prior stands alone:
//
//	aᵀCa = h²/Weight + ‖f‖² + ‖Core⁻ᵀw‖² + Σ ‖g − Vᵀw‖²/λ,   summed over the blocks.
//
// A wide problem has no more vectors in a block than it has rows.

// A Frame is the part of that form that does not depend on λ.
type Frame struct {
	// Weight is Σw. It is 0, and Centre is nil, if there is no intercept.
	Weight float64 `json:"weight,omitempty"`
	Centre Floats  `json:"centre,omitempty"`
	Scale  Floats  `json:"scale,omitempty"` // nil is all ones
	Pins   []Pin   `json:"pins,omitempty"`

	Free     Array `json:"free"`
	Held     Ints  `json:"held"`
	Coupling Array `json:"coupling"`

	Root   *Triangle `json:"root,omitempty"` // nil is the identity
	Blocks []Block   `json:"blocks,omitempty"`

	// Posed is stored in place of Root, Blocks and the core, where those would be larger.
	Posed *Posed `json:"posed,omitempty"`
}

// A Pin is a coefficient that is held at 0, by moving along a direction that
// changes neither fit nor penalty. The direction is 1 there, and 0 at other pins.
type Pin struct {
	Column    int    `json:"column"`    // one past the last for the intercept
	Direction Floats `json:"direction"` // without the intercept's element
}

// A Block is some elements of g.
type Block struct {
	Columns Ints   `json:"columns"`           // their places in Held
	Vectors *Array `json:"vectors,omitempty"` // V, where nil is the identity

	// Penalties lists those whose λ add up outside the vectors. If that sum is 0, the
	// fit is the shortest of many, and has no part there.
	Penalties Ints `json:"penalties,omitempty"`
}

// rank returns the number of the block's coordinates.
func (b Block) rank() int {
	if b.Vectors == nil {
		return len(b.Columns)
	}
	return b.Vectors.Rows
}

// hasOutside reports whether the prior adds a part outside the vectors.
func (b Block) hasOutside() bool { return len(b.Penalties) > 0 && b.rank() < len(b.Columns) }

// rank returns the number of all the blocks' coordinates.
func (f *Frame) rank() int {
	total := 0
	for _, block := range f.Blocks {
		total += block.rank()
	}
	return total
}

// check reports what keeps f from being the frame of so many coefficients.
func (f *Frame) check(coefficients int) error {
	if f == nil || coefficients < 1 {
		return damaged("its frame is missing")
	}
	noIntercept := f.Weight == 0 && len(f.Centre) == 0
	switch {
	case !noIntercept && (!(f.Weight > 0) || len(f.Centre) != coefficients):
		return damaged("its centre does not match the coefficients")
	case len(f.Scale) != 0 && len(f.Scale) != coefficients:
		return damaged("its scale does not match the coefficients")
	case !f.Free.fits(coefficients, coefficients) || !distinct(f.Held, coefficients):
		return damaged("its columns do not match the coefficients")
	case !f.Coupling.fits(f.Free.Rows, len(f.Held)) || f.Coupling.Rows != f.Free.Rows:
		return damaged("its coupling has the wrong size")
	case f.Root != nil && !f.Root.fits(len(f.Held)):
		return damaged("the penalty's root is cut short or singular")
	}
	for _, pin := range f.Pins {
		isIntercept := pin.Column == coefficients && !noIntercept
		isColumn := pin.Column >= 0 && pin.Column < coefficients
		if !isIntercept && !isColumn || len(pin.Direction) != coefficients {
			return damaged("a pin does not match the coefficients")
		}
	}
	var columns Ints
	for _, block := range f.Blocks {
		size := len(block.Columns)
		if size == 0 || block.Vectors != nil && !block.Vectors.fits(size, size) {
			return damaged("a block has the wrong size")
		}
		columns = append(columns, block.Columns...)
	}
	if !distinct(columns, len(f.Held)) {
		return damaged("its blocks do not match its columns")
	}
	return nil
}

// distinct reports whether the list has no repeat, and lies in [0, count).
func distinct(list Ints, count int) bool {
	return list.within(0, count) && len(slices.Compact(slices.Sorted(slices.Values(list)))) == len(list)
}
