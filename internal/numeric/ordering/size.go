package ordering

import "math"

// Size says what a factor costs.
type Size struct {
	Entries         float64 // with the diagonal
	Multiplications float64 // in one factorisation
	Widest          float64 // the entries of its longest column
}

// A Limit returns an error for a factor that is too large. What it refuses, it
// must also refuse of any larger one.
type Limit func(Size) error

// LeastSize returns the smallest that a factor of so many entries and columns can
// be, which is when the columns are equally long.
func LeastSize(entries float64, cols int) Size {
	length := entries / float64(max(1, cols))
	return Size{Entries: entries, Multiplications: entries * length / 2, Widest: length}
}

// shrunk returns the size of a factor that takes the given share of the
// multiplications. A dense block's go with the cube of its width.
func (s Size) shrunk(share float64) Size {
	width := math.Cbrt(share)
	return Size{
		Entries:         s.Entries * width * width,
		Multiplications: s.Multiplications * share,
		Widest:          s.Widest * width,
	}
}

// judgeRough returns the limit's error for a rough order's size, but only if no
// better order could be expected to come within the limit.
func (limit Limit) judgeRough(size Size) error {
	// On blurs, word counts and random matrices, the rough orders took up to twice
	// the multiplications of the best.
	const hope = 1.0 / 3
	if limit(size.shrunk(hope)) == nil {
		return nil
	}
	return limit(size)
}
