package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A tall X that lies in memory need not be staged. The matrix kernel shifts and
// weights its rows as it packs them, and the diagonal of their Gram matrix shows
// whether every value was in range. So X is read once, and never copied.

// addInPlace adds the piece to an empty accumulator, if it can. Otherwise it leaves
// a empty, and staging must do the work, or find what is wrong with the rows.
func (a *Accumulator) addInPlace(ctx context.Context, piece solver.Piece) (added bool, err error) {
	if a.Orthogonal || a.keepRows || a.responses() > 1 {
		return false, nil
	}
	rows, ok := newShiftedRows(piece)
	if !ok {
		return false, nil
	}
	width, _ := rows.Dims()
	n, leading := positiveRows(piece, shiftRows)
	if n <= width {
		return false, nil
	}
	leadingAreSound := a.checkRows(piece, leading, 0) == nil
	if !leadingAreSound {
		return false, nil
	}
	rows.shift = a.meanOf(piece, leading)

	sum := kernel.New(width, width)
	if err := a.multiplier.AddGramContext(ctx, sum, rows); err != nil {
		return false, err
	}
	for j := range width {
		if !finite.InRange(sum.At(j, j)) {
			return false, nil
		}
	}
	a.n = n
	a.shift = rows.shift
	a.sum = sum
	return true, nil
}

// positiveRows counts the rows of positive weight, and lists the first so many of them.
func positiveRows(piece solver.Piece, most int) (count int, leading []int) {
	rows, _ := piece.Dims()
	if piece.Weights == nil {
		return rows, solver.Sequence(0, min(rows, most))
	}
	for i, w := range piece.Weights {
		if w > 0 {
			count++
			if len(leading) < most {
				leading = append(leading, i)
			}
		}
	}
	return count, leading
}

// viewOf returns m as the kernel reads it, if it is stored row by row.
func viewOf(m mat.Matrix) (kernel.Matrix, bool) {
	stored, ok := m.(mat.RawMatrixer)
	if !ok {
		return kernel.Matrix{}, false
	}
	return kernel.Matrix(stored.RawMatrix()), true
}

// shiftedRows is the kernel's source of the columns √w·[1, x − shift, y − shift].
// A negative weight gives NaN.
type shiftedRows struct {
	blocks  []kernel.Matrix // X, any covariates, and y
	weights []float64
	shift   []float64
}

// newShiftedRows reports whether the piece, which has one response, is stored row by row.
func newShiftedRows(piece solver.Piece) (*shiftedRows, bool) {
	s := &shiftedRows{weights: piece.Weights}
	for _, m := range []mat.Matrix{piece.X, piece.Covariates} {
		if m == nil {
			continue
		}
		block, ok := viewOf(m)
		if !ok {
			return nil, false
		}
		s.blocks = append(s.blocks, block)
	}
	s.blocks = append(s.blocks, asColumn(piece.Y))
	return s, true
}

func (s *shiftedRows) Dims() (lanes, depth int) {
	lanes = 1
	for _, block := range s.blocks {
		lanes += block.Cols
	}
	return lanes, s.blocks[0].Rows
}

func (s *shiftedRows) Reads(lo, hi int) kernel.Matrix {
	x := s.blocks[0]
	return x.Slice(lo, hi, 0, x.Cols)
}

func (s *shiftedRows) Pack(p *kernel.Panels, lo, hi int) {
	var room [kernel.LongestSpan]float64
	roots := room[:hi-lo]
	for k := range roots {
		roots[k] = 1
	}
	if s.weights != nil {
		for k, w := range s.weights[lo:hi] {
			roots[k] = math.Sqrt(w)
		}
	}
	p.SetLane(0, roots)
	done := 0
	for _, block := range s.blocks {
		p.SetColumns(1+done, block.Slice(lo, hi, 0, block.Cols), s.shift[done:], roots)
		done += block.Cols
	}
}
