package dense

import (
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// lift returns a vector over the standard form's first rows as one over the data's.
func (s *standard) lift(x []float64) []float64 {
	lifted := make([]float64, s.n)
	copy(lifted[s.n-len(x):], x)
	for _, chain := range s.chains {
		chain.Apply(lifted)
	}
	return lifted
}

// liftRows lifts each row of m.
func (s *standard) liftRows(m kernel.Matrix) kernel.Matrix {
	lifted := kernel.New(m.Rows, s.n)
	for i := range m.Rows {
		copy(lifted.Row(i), s.lift(m.Row(i)))
	}
	return lifted
}

// room returns 1 − Hᵢᵢ for each row when only the free columns are fitted.
func (s *standard) room() ([]float64, error) {
	room := make([]float64, s.n)
	for k := range s.free {
		unit := make([]float64, s.n)
		unit[k] = 1
		kernel.AddSquares(room, s.lift(unit))
	}
	for i, leverage := range room {
		if room[i] = 1 - leverage; room[i] < 1e-12 {
			return nil, errors.New("criterion loo is undefined here: an unpenalised term rests on a single row, which cannot be left out; use gcv")
		}
	}
	return room, nil
}

// rowTerms is a quantity for each row: a base, which may be nil, a change, and
// the change's derivatives as in a Term.
type rowTerms struct {
	base, change []float64
	grad, hess   [][]float64
}

// press returns Σ(e/d)² for the residuals e and d = 1 − Hᵢᵢ.
func press(e, d rowTerms) solver.Term {
	count := len(e.grad)
	t := solver.Term{Grad: make([]float64, count), Hess: make([]float64, len(e.hess))}
	split := e.base != nil && slices.Min(d.base) > 1e-3
	slopes, lost := make([]float64, count), 0.0
	for i, numerator := range e.change {
		denominator := d.change[i]
		if e.base != nil {
			numerator, denominator = numerator+e.base[i], denominator+d.base[i]
		}
		if !(denominator > 0) {
			t.Change = math.Inf(1)
			return t
		}
		r := numerator / denominator
		change := r * r
		if split {
			r0 := e.base[i] / d.base[i]
			t.Base, change = t.Base+r0*r0, (e.change[i]-r0*d.change[i])/denominator*(r+r0)
		}
		sum := t.Change + (change - lost) // compensated, since the rows are many
		t.Change, lost, t.Noise = sum, (sum-t.Change)-(change-lost), t.Noise+8*finite.Epsilon*math.Abs(change)
		for j := range slopes {
			slopes[j] = (e.grad[j][i] - r*d.grad[j][i]) / denominator
			t.Grad[j] += 2 * r * slopes[j]
		}
		for at := range t.Hess {
			j, k := at/count, at%count
			bend := (e.hess[at][i] - r*d.hess[at][i] - slopes[j]*d.grad[k][i] - slopes[k]*d.grad[j][i]) / denominator
			t.Hess[at] += 2 * (slopes[j]*slopes[k] + r*bend)
		}
	}
	return t
}

// leverages gives the rows' residuals e = e₀ + U(b∘c) and 1 − Hᵢᵢ = d₀ + (U∘U)b
// from a spectrum.
type leverages struct {
	ut, squares kernel.Matrix // a row for each singular value that is not rounding
	e0, d0      []float64
}

// newLeverages takes the standard form before its rows were reduced.
func (f *spectral) newLeverages(a kernel.Matrix, y []float64) (*leverages, error) {
	room, err := f.room()
	if err != nil {
		return nil, err
	}
	rank := 0
	for rank < len(f.s2) && math.Sqrt(f.s2[rank]) > 64*finite.Epsilon*f.reference {
		rank++
	}
	l := &leverages{e0: f.lift(y), d0: room, squares: kernel.New(rank, f.n)}
	l.ut = f.liftRows(f.Product(kernel.Rows(f.vt.Slice(0, rank, 0, a.Cols)), kernel.Rows(a)))
	for k := range rank {
		u := l.ut.Row(k)
		kernel.Scale(u, 1/kernel.Norm(u))
		kernel.AddSquares(l.squares.Row(k), u)
		kernel.Axpy(l.e0, -f.c[k], u)
		kernel.Axpy(l.d0, -1, l.squares.Row(k))
	}
	for i, d := range l.d0 {
		if rank == f.n-f.free || d < 1e-13 { // least squares fits this row exactly
			l.e0[i], l.d0[i] = 0, 0
		}
	}
	return l, nil
}

func (l *leverages) press(sp spectrum, lambda float64, order int) solver.Term {
	var e, d [3][]float64
	for degree := range order + 1 {
		bs, bcs := make([]float64, l.ut.Rows), make([]float64, l.ut.Rows)
		for k := range bs {
			a, b := sp.s2[k]/(sp.s2[k]+lambda), lambda/(sp.s2[k]+lambda)
			bs[k] = [3]float64{b, a * b, a * b * (a - b)}[degree]
			bcs[k] = bs[k] * sp.c[k]
		}
		e[degree], d[degree] = l.ut.MulVecT(bcs), l.squares.MulVecT(bs)
	}
	terms := func(base []float64, v [3][]float64) rowTerms {
		return rowTerms{base, v[0], v[1 : 1+min(order, 1)], v[2 : 2+order/2]}
	}
	return press(terms(l.e0, e), terms(l.d0, d))
}

// press works from Y = R⁻ᵀaᵀ, whose column i gives Hᵢᵢ = ‖Yᵢ‖² and ŷᵢ = Yᵢᵀu.
func (f *stacked) press(qr stackedQR, u []float64, s []kernel.Matrix, su [][]float64, order int) solver.Term {
	y := f.rowsT.Clone()
	f.SolveUpperT(qr.r, y)
	columnDots := func(scale float64, a, b kernel.Matrix) []float64 {
		dots := make([]float64, f.n)
		for k := range a.Rows {
			for i, v := range b.Row(k) {
				dots[i] += scale * a.At(k, i) * v
			}
		}
		return dots
	}
	e, d := rowTerms{change: slices.Clone(f.rowsY)}, rowTerms{change: columnDots(-1, y, y)}
	kernel.Axpy(e.change, -1, y.MulVecT(u))
	kernel.Axpy(d.change, 1, f.spare)
	var sy []kernel.Matrix
	for j := range s {
		sy = append(sy, f.Product(kernel.Rows(s[j]), kernel.Columns(y)))
		e.grad, d.grad = append(e.grad, y.MulVecT(su[j])), append(d.grad, columnDots(1, y, sy[j]))
	}
	for at := 0; at < len(s)*len(s) && order > 1; at++ {
		i, j := at/len(s), at%len(s)
		bend, fall := sy[i].MulVecT(su[j]), columnDots(-2, sy[i], sy[j])
		kernel.Axpy(bend, 1, sy[j].MulVecT(su[i]))
		if kernel.Scale(bend, -1); i == j {
			kernel.Axpy(bend, 1, e.grad[j])
			kernel.Axpy(fall, 1, d.grad[j])
		}
		e.hess, d.hess = append(e.hess, bend), append(d.hess, fall)
	}
	t := press(e, d)
	for i, room := range d.change { // both are differences
		r := math.Abs(e.change[i] / room)
		t.Noise += 16 * finite.Epsilon * r * (r + math.Abs(f.rowsY[i])) / math.Abs(room)
	}
	return t
}
