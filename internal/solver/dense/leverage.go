package dense

import (
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Leave-one-out needs the residual e and the room d = 1 − Hᵢᵢ of each of the data's
// rows, so vectors over the standard form's rows are rotated back to those.

const (
	// leastFreeRoom is the room under which the free columns alone fit a row exactly.
	leastFreeRoom = 1e-12

	// leastRoom is the same for least squares on all the columns.
	leastRoom = 1e-13
)

var errRowIsFitted = errors.New(
	"criterion loo is undefined here: an unpenalised term rests on a single row, which cannot be left out; use gcv")

// lift returns a vector over the standard form's rows as one over the data's.
func (s *standardForm) lift(x []float64) []float64 {
	lifted := make([]float64, s.n)
	copy(lifted[s.n-len(x):], x)
	for _, chain := range s.rotations {
		chain.Apply(lifted)
	}
	return lifted
}

// liftRows lifts each row of m.
func (s *standardForm) liftRows(m kernel.Matrix) kernel.Matrix {
	lifted := kernel.New(m.Rows, s.n)
	for i := range m.Rows {
		copy(lifted.Row(i), s.lift(m.Row(i)))
	}
	return lifted
}

// freeRoom returns each row's room when only the free columns are fitted.
func (s *standardForm) freeRoom() ([]float64, error) {
	leverages := make([]float64, s.n)
	for k := range s.free.count {
		kernel.AddSquares(leverages, s.lift(unitVector(k, s.n)))
	}
	room := make([]float64, s.n)
	for i, leverage := range leverages {
		room[i] = 1 - leverage
		if room[i] < leastFreeRoom {
			return nil, errRowIsFitted
		}
	}
	return room, nil
}

// spectralLeverages gives, with b = λ/(s² + λ) and ∘ the product by elements,
//
//	e = e₀ + U(b∘c),   d = d₀ + (U∘U)b.
type spectralLeverages struct {
	ut, squares kernel.Matrix // Uᵀ and (U∘U)ᵀ, for each singular value that is not rounding
	d0          []float64
	y           kernel.Matrix
}

// newLeverages takes a and y as they were before their rows were reduced.
func (f *spectral) newLeverages(m *kernel.Multiplier, a, y kernel.Matrix) (*spectralLeverages, error) {
	room, err := f.freeRoom()
	if err != nil {
		return nil, err
	}
	rank := 0
	for rank < len(f.s2) && math.Sqrt(f.s2[rank]) > roundingShare*f.size {
		rank++
	}
	vt := f.vt.Slice(0, rank, 0, a.Cols)
	l := &spectralLeverages{
		ut:      f.liftRows(m.Product(kernel.Rows(vt), kernel.Rows(a))),
		squares: kernel.New(rank, f.n),
		y:       y,
		d0:      room,
	}
	for k := range rank {
		u := l.ut.Row(k)
		kernel.Scale(u, 1/kernel.Norm(u))
		kernel.AddSquares(l.squares.Row(k), u)
		kernel.Axpy(l.d0, -1, l.squares.Row(k))
	}
	interpolates := rank == f.n-f.free.count
	for i, d := range l.d0 {
		if interpolates || d < leastRoom {
			l.d0[i] = 0
		}
	}
	return l, nil
}

// leastSquaresResiduals turns y, over the data's rows, into e₀.
func (l *spectralLeverages) leastSquaresResiduals(y, c []float64) []float64 {
	kernel.Combine(y, scaled(c[:l.ut.Rows], -1), l.ut)
	for i, d := range l.d0 {
		if d == 0 {
			y[i] = 0
		}
	}
	return y
}

func (f *spectralSolver) press(lambda float64, order int) solver.Term {
	l := f.leverages
	var e, d [3][]float64 // the change, and its two derivatives
	for degree := range order + 1 {
		bs := make([]float64, l.ut.Rows)
		bcs := make([]float64, l.ut.Rows)
		for k := range bs {
			a := f.s2[k] / (f.s2[k] + lambda)
			b := lambda / (f.s2[k] + lambda)
			bs[k] = [3]float64{b, a * b, a * b * (a - b)}[degree]
			bcs[k] = bs[k] * f.c[k]
		}
		e[degree] = l.ut.MulVecT(bcs)
		d[degree] = l.squares.MulVecT(bs)
	}
	return sumPRESS(scalarRowTerms(f.e0, e, order), scalarRowTerms(l.d0, d, order))
}

// scalarRowTerms returns the terms of one λ. change holds their two derivatives too.
func scalarRowTerms(base []float64, change [3][]float64, order int) rowTerms {
	t := rowTerms{base: base, change: change[0]}
	if order > 0 {
		t.grad = change[1:2]
	}
	if order > 1 {
		t.hess = change[2:3]
	}
	return t
}

// stackedLeverages holds aᵀ and y over the data's rows, and their room beside the free columns.
type stackedLeverages struct {
	at, y kernel.Matrix
	room  []float64
}

func (f *stacked) newLeverages() (*stackedLeverages, error) {
	room, err := f.freeRoom()
	if err != nil {
		return nil, err
	}
	return &stackedLeverages{at: f.liftRows(f.a.Transposed()), y: f.liftRows(f.responseColumns().Transposed()), room: room}, nil
}

// press works from F = R⁻ᵀaᵀ over the data's rows, whose column i gives Hᵢᵢ = ‖Fᵢ‖² and ŷᵢ = Fᵢᵀu.
func (f *stackedSolver) press(at *stackedPoint) solver.Term {
	l := f.leverages
	rows := l.at.Clone()
	at.SolveUpperT(at.qr.r, rows)
	e := rowTerms{change: slices.Clone(l.y.Row(f.index))}
	d := rowTerms{change: columnDots(-1, rows, rows)}
	kernel.Axpy(e.change, -1, rows.MulVecT(at.u))
	kernel.Axpy(d.change, 1, l.room)

	var sf []kernel.Matrix // SₖF
	for k, s := range at.s {
		sf = append(sf, at.Product(kernel.Rows(s), kernel.Columns(rows)))
		e.grad = append(e.grad, rows.MulVecT(at.su[k]))
		d.grad = append(d.grad, columnDots(1, rows, sf[k]))
	}
	for i := 0; i < len(sf) && at.order > 1; i++ {
		for j := range sf {
			eHess := sf[i].MulVecT(at.su[j])
			kernel.Axpy(eHess, 1, sf[j].MulVecT(at.su[i]))
			kernel.Scale(eHess, -1)
			dHess := columnDots(-2, sf[i], sf[j])
			if i == j {
				kernel.Axpy(eHess, 1, e.grad[j])
				kernel.Axpy(dHess, 1, d.grad[j])
			}
			e.hess = append(e.hess, eHess)
			d.hess = append(d.hess, dHess)
		}
	}

	t := sumPRESS(e, d)
	for i, room := range d.change { // both e and d are differences
		r := math.Abs(e.change[i] / room)
		t.Noise += 16 * finite.Epsilon * r * (r + math.Abs(l.y.At(f.index, i))) / math.Abs(room)
	}
	t.Noise += at.qr.relativeNoise() * t.Change
	return t
}
