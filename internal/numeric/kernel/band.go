package kernel

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/parallel"
)

// The first stage of tridiagonalisation. A panel of rows is made triangular, right
// of its diagonal block, by reflectors whose product is I − UVᵀ. The rest of the
// matrix, A, then takes them all from both sides at once:
//
//	A ← A − VWᵀ − WVᵀ,   W = X − ½·V(UᵀX),   X = AU.

// bandwidth is the number of diagonals that the first stage leaves above the main
// one. A wider band would speed this stage a little, and slow the second.
const bandwidth = widestTile

// newBand returns a matrix of order n that holds only the diagonals from bandwidth
// under the main one to twice that above it. Other elements must not be touched.
func newBand(n int) Matrix {
	const stride = 3 * bandwidth
	return Matrix{Rows: n, Cols: n, Stride: stride, Data: make([]float64, n*(stride+1))}
}

// reduceToBand returns the upper half of a band matrix, and the reflectors that
// lead to it from a's upper triangle, where their vectors are kept.
func (m *Multiplier) reduceToBand(ctx context.Context, a Matrix) (Matrix, Chain, error) {
	n := a.Rows
	band := newBand(n)
	chain := make(Chain, 0, n)
	scratch := newBandScratch(n)

	// The first panel is the short one, so that what follows it is whole tiles.
	lo := 0
	for hi := (n-1)%bandwidth + 1; hi <= n; hi += bandwidth {
		if err := ctx.Err(); err != nil {
			return Matrix{}, nil, err
		}
		if hi < n {
			reflectors := triangulateRows(a.Slice(lo, hi, hi, n), scratch.v)
			m.reflectBothSides(ctx, a.Slice(hi, n, hi, n), reflectors, scratch)
			chain = append(chain, reflectors...)
		}
		for i := lo; i < hi; i++ {
			end := min(i+hi-lo+1, n)
			copy(band.Data[i*band.Stride+i:], a.Row(i)[i:end])
		}
		lo = hi
	}
	return band, chain, nil
}

// bandScratch holds the matrices of one panel's update.
type bandScratch struct {
	v, ut Matrix // Vᵀ and Uᵀ
	u     Matrix
	vwv   Matrix // [V W V], so that [V W] and [W V] are both views of it
}

func newBandScratch(n int) bandScratch {
	return bandScratch{v: New(bandwidth, n), ut: New(bandwidth, n), u: New(n, bandwidth), vwv: New(n, 3*bandwidth)}
}

// triangulateRows makes panel lower triangular by reflections from the right. It
// writes their whole vectors to the rows of v, and zeros to the rows that are left.
func triangulateRows(panel, v Matrix) []Reflector {
	reflectors := make([]Reflector, panel.Rows)
	var products [bandwidth]float64
	for i := range v.Rows {
		clear(v.Row(i)[:panel.Cols])
	}
	for i := range reflectors {
		row := panel.Row(i)
		reflectors[i], row[i] = Reflect(row[i], row[i+1:])
		u := reflectors[i].whole(v.Row(i)[i:])
		below := panel.Slice(i+1, panel.Rows, i, panel.Cols)
		below.mulVecTo(products[:], u)
		Scale(products[:below.Rows], reflectors[i].Tau)
		below.SubtractOuter(products[:], u)
	}
	return reflectors
}

// reflectBothSides applies the reflectors, whose vectors are in s.v, to the upper triangle a.
func (m *Multiplier) reflectBothSides(ctx context.Context, a Matrix, reflectors []Reflector, s bandScratch) {
	n := a.Rows
	vt := s.v.Slice(0, bandwidth, 0, n)
	ut := s.ut.Slice(0, bandwidth, 0, n)
	u := s.u.Slice(0, n, 0, bandwidth)
	part := func(from, to int) Matrix { return s.vwv.Slice(0, n, from*bandwidth, to*bandwidth) }
	v, w := part(0, 1), part(1, 2)

	// uⱼ = τⱼ·(vⱼ − Σ vⱼᵀvᵢ·uᵢ), summed over i < j.
	var products [bandwidth]float64
	for j := range bandwidth {
		copy(ut.Row(j), vt.Row(j))
		if j < len(reflectors) {
			vt.Slice(0, j, 0, n).mulVecTo(products[:], vt.Row(j))
			Scale(products[:j], -1)
			Combine(ut.Row(j), products[:j], ut)
			Scale(ut.Row(j), reflectors[j].Tau)
		}
	}
	u.setTransposed(ut)
	v.setTransposed(vt)
	for i := range n {
		clear(w.Row(i))
		copy(s.vwv.Row(i)[2*bandwidth:], v.Row(i))
	}

	e := m.engine()
	e.addSymmetricProduct(w, a, u)
	utx := New(bandwidth, bandwidth)
	e.addUnpacked(utx, 1, Rows(ut), w)
	e.addUnpacked(w, -0.5, Rows(v), utx)
	m.addByRows(ctx, walk{c: a, alpha: -1, upper: true}, Rows(part(0, 2)), Rows(part(1, 3)))
}

// addSymmetricProduct adds a·u to x, for the symmetric matrix in a's upper triangle.
// A block of rows of a is read down to its diagonal, and then across.
func (e *engine) addSymmetricProduct(x, a, u Matrix) {
	n := a.Rows
	workers := affordable(parallel.Workers(), n, n, u.Cols)
	parallel.Ranges(n, widestTile, workers, func(_, lo, hi int) {
		a.Slice(lo, hi, lo, hi).mirror()
		rows := x.Slice(lo, hi, 0, x.Cols)
		e.addUnpacked(rows, 1, Columns(a.Slice(0, lo, lo, hi)), u.Slice(0, lo, 0, u.Cols))
		e.addUnpacked(rows, 1, Rows(a.Slice(lo, hi, lo, n)), u.Slice(lo, n, 0, u.Cols))
	})
}

// addUnpacked adds alpha·Product(a, Columns(b)) to c, whose shape must be whole tiles.
// It reads the factors where they lie: with so few columns in b, packing a would
// take as long as the product.
func (e *engine) addUnpacked(c Matrix, alpha float64, a Factor, b Matrix) {
	const span = 96 // steps for which b's rows, and a's, stay in the first-level cache
	t := tile{panels: tilePanels, alpha: alpha, bStep: b.Stride, bPanel: e.width, cStride: c.Stride}
	t.aStep, t.aLane = a.m.Stride, 1
	if a.byRows {
		t.aStep, t.aLane = 1, a.m.Stride
	}
	for lo := 0; lo < b.Rows; lo += span {
		t.depth = min(span, b.Rows-lo)
		for i := 0; i < c.Rows; i += e.width {
			t.a = a.m.Data[lo*t.aStep+i*t.aLane:]

			// The processor foresees a walk along rows, but not one down columns.
			t.ahead = nil
			if !a.byRows && lo+span < b.Rows {
				t.ahead = t.a[span*t.aStep+e.width-1:]
				t.aheadBytes = 8 * t.aStep
			}
			for j := 0; j < c.Cols; j += tilePanels * e.width {
				t.b = b.Data[lo*b.Stride+j:]
				t.c = c.Data[i*c.Stride+j:]
				e.run(&t)
			}
		}
	}
}
