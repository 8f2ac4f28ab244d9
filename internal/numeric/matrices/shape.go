package matrices

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/absent"
)

// ErrNil is the error for a matrix that a caller left nil or unfinished.
var ErrNil = errors.New("the matrix is nil")

// Dims is m.Dims for a matrix that may be nil, or of a size that cannot be.
func Dims(m mat.Matrix) (rows, cols int, err error) {
	if IsNil(m) {
		return 0, 0, ErrNil
	}
	rows, cols = m.Dims()
	return rows, cols, CheckShape(rows, cols)
}

// IsNil reports whether m is nil, a nil pointer of any type, the transpose of
// one, or a matrix-free one that lacks a product.
func IsNil(m mat.Matrix) bool {
	if absent.Is(m) {
		return true
	}
	switch m := m.(type) {
	case *Free:
		return m.Apply == nil || m.ApplyT == nil
	case mat.Untransposer:
		return IsNil(m.Untranspose())
	}
	return false
}

// CheckShape refuses sizes that are negative, or too large for a 32-bit index.
func CheckShape(rows, cols int) error {
	if min(rows, cols) < 0 || max(rows, cols) >= math.MaxInt32 {
		return fmt.Errorf("a matrix cannot be %d×%d: sizes run from 0 to %d", rows, cols, math.MaxInt32-1)
	}
	return nil
}
