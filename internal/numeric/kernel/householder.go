package kernel

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Householder reflections (Golub and Van Loan, Matrix Computations, §5.1).

// A Reflector is the orthogonal matrix I − τ·[1; v][1; v]ᵀ.
type Reflector struct {
	Tau float64
	V   []float64
}

// Reflect returns the reflector that maps [head; tail] to [top; 0]. It keeps
// tail's memory as its v.
func Reflect(head float64, tail []float64) (h Reflector, top float64) {
	squares := Dot(tail, tail)
	if squares == 0 {
		clear(tail)
		return Reflector{V: tail}, head
	}
	// The sign opposite to head's keeps head − top from cancelling.
	top = -math.Copysign(math.Sqrt(head*head+squares), head)
	Scale(tail, 1/(head-top))
	return Reflector{Tau: (top - head) / top, V: tail}, top
}

// ApplySplit reflects the vector [*head; tail].
func (h Reflector) ApplySplit(head *float64, tail []float64) {
	w := h.Tau * (*head + Dot(h.V, tail))
	*head -= w
	Axpy(tail[:len(h.V)], -w, h.V)
}

// Apply reflects the leading elements of x.
func (h Reflector) Apply(x []float64) { h.ApplySplit(&x[0], x[1:]) }

// ApplyColumns reflects the leading elements of every column of m, using
// scratch as long as a row.
func (h Reflector) ApplyColumns(m Matrix, scratch []float64) {
	if h.Tau == 0 || m.Cols == 0 {
		return
	}
	w := scratch[:m.Cols]
	tail := m.Slice(1, 1+len(h.V), 0, m.Cols)
	copy(w, m.Row(0))
	Combine(w, h.V, tail)
	Scale(w, h.Tau)
	Axpy(m.Row(0), -1, w)
	tail.SubtractOuter(h.V, w)
}

// ApplyBothSides replaces the symmetric matrix in a's upper triangle by HaH, in both triangles.
func (h Reflector) ApplyBothSides(a Matrix) {
	scratch := New(2, a.Rows)
	a.mirror()
	reflectSymmetric(a, h.Tau, h.whole(scratch.Row(0)), scratch.Row(1))
}

// reflectSymmetric replaces the symmetric matrix a, of which both triangles are
// held, by HAH, where H = I − τuuᵀ. That is the rank-2 update
//
//	HAH = A − uyᵀ − yuᵀ,   y = p − (τ/2)(pᵀu)·u,   p = τAu.
func reflectSymmetric(a Matrix, tau float64, u, scratch []float64) {
	y := scratch[:len(u)]
	a.mulVecTo(y, u)
	Scale(y, tau)
	Axpy(y, -tau/2*Dot(y, u), u)
	a.subtractRankTwo(u, y, y, u)
}

// whole returns the reflector's vector [1; v], in scratch.
func (h Reflector) whole(scratch []float64) []float64 {
	scratch[0] = 1
	return append(scratch[:1], h.V...)
}

// A Chain is the product H₀H₁… of reflectors that all end at the last element.
type Chain []Reflector

// Apply multiplies x by the chain.
func (c Chain) Apply(x []float64) {
	for i := len(c) - 1; i >= 0; i-- {
		c[i].Apply(x[len(x)-len(c[i].V)-1:])
	}
}

// ApplyT multiplies x by the chain's transpose.
func (c Chain) ApplyT(x []float64) {
	for _, h := range c {
		h.Apply(x[len(x)-len(h.V)-1:])
	}
}

// ApplyColumns multiplies m by the chain.
func (c Chain) ApplyColumns(m Matrix) {
	inColumnStrips(m, func(strip Matrix, scratch []float64) {
		for _, h := range slices.Backward(c) {
			h.ApplyColumns(strip.Slice(m.Rows-len(h.V)-1, m.Rows, 0, strip.Cols), scratch)
		}
	})
}

// ApplyTColumns multiplies m by the chain's transpose.
func (c Chain) ApplyTColumns(m Matrix) {
	inColumnStrips(m, func(strip Matrix, scratch []float64) {
		for _, h := range c {
			h.ApplyColumns(strip.Slice(m.Rows-len(h.V)-1, m.Rows, 0, strip.Cols), scratch)
		}
	})
}

// inColumnStrips works on strips of m's columns, on all cores. A strip stays in the
// cache while one reflector after another passes over it. scratch is as long as its rows.
func inColumnStrips(m Matrix, work func(strip Matrix, scratch []float64)) {
	const width = 48
	parallel.Ranges(m.Cols, width, parallel.Workers(), func(_, lo, hi int) {
		work(m.Slice(0, m.Rows, lo, hi), make([]float64, hi-lo))
	})
}
