package kernel

import "math"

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
	copy(w, m.Row(0))
	Combine(w, h.V, m.Slice(1, m.Rows, 0, m.Cols))
	Axpy(m.Row(0), -h.Tau, w)
	for i, v := range h.V {
		Axpy(m.Row(i+1), -h.Tau*v, w)
	}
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
