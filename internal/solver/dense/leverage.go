package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// The residual e and the room d = 1 − Hᵢᵢ of each of the data's rows, with their
// derivatives in log λ, on either route. The symbols are those of rowbasis.go.

// wellConditioned is the condition number under which it serves for every row's gain,
// in the estimate of error. Above, the gains are worth computing: two nearly equal
// columns make the condition number large, yet seldom the gain of the rows that matter.
const wellConditioned = 100

// spectralLeverages gives, with b = λ/(s² + λ) and ∘ the product by elements,
//
//	e = e₀ + Q₁U·(b∘c),   d = d₀ + (Q₁U∘Q₁U)·b.
type spectralLeverages struct {
	vectors, squares kernel.Matrix // (Q₁U)ᵀ, and its squares
	d0               []float64
}

// newLeverages takes Uᵀ.
func (f *spectral) newLeverages(ctx context.Context, m *kernel.Multiplier, ut kernel.Matrix) (*spectralLeverages, error) {
	basis, err := f.newRowBasis(ctx, m, f.a.Rows)
	if err != nil {
		return nil, err
	}
	l := &spectralLeverages{vectors: m.Product(kernel.Rows(ut), kernel.Columns(basis.qt)), squares: basis.qt, d0: basis.d0}
	for k := range l.vectors.Rows {
		floats.MulTo(l.squares.Row(k), l.vectors.Row(k), l.vectors.Row(k))
	}
	return l, nil
}

// rowTerms returns e and d at a positive λ.
func (f *spectralSolver) rowTerms(lambda float64, order int) (e, d rowTerms) {
	shares := kernel.New(3, len(f.s2)) // b, and its two derivatives
	for k, s2 := range f.s2 {
		a := s2 / (s2 + lambda)
		b := lambda / (s2 + lambda)
		shares.Set(0, k, b)
		shares.Set(1, k, a*b)
		shares.Set(2, k, a*b*(a-b))
	}
	e.base, d.base = f.e0, f.leverages.d0
	e.change, d.change = f.combineRows(shares.Row(0))
	if order > 0 {
		eGrad, dGrad := f.combineRows(shares.Row(1))
		e.grad, d.grad = [][]float64{eGrad}, [][]float64{dGrad}
	}
	if order > 1 {
		eHess, dHess := f.combineRows(shares.Row(2))
		e.hess, d.hess = [][]float64{eHess}, [][]float64{dHess}
	}
	return e, d
}

// rowGains returns ‖a‖ times the norm of each row of Q₁U·diag(s/(s² + λ)), or nil.
func (f *spectralSolver) rowGains(lambda, condition float64) []float64 {
	if condition < wellConditioned {
		return nil
	}
	squares := make([]float64, len(f.s2))
	for k, s2 := range f.s2 {
		gain := f.size * math.Sqrt(s2) / (s2 + lambda)
		squares[k] = gain * gain
	}
	return squareRoots(f.leverages.squares.MulVecT(squares))
}

// leastSquaresRowTerms returns e and d at λ = 0, where a has the given rank.
func (f *spectralSolver) leastSquaresRowTerms(rank int) (e, d rowTerms) {
	b := slices.Repeat([]float64{1}, len(f.s2))
	clear(b[:rank])
	e.base, d.base = f.e0, f.leverages.d0
	e.change, d.change = f.combineRows(b)
	for i, room := range d.change {
		if room < roundedRoom {
			d.change[i] = 0
		}
	}
	return e, d
}

// combineRows returns Q₁U·(b∘c) and (Q₁U∘Q₁U)·b.
func (f *spectralSolver) combineRows(b []float64) (e, d []float64) {
	bc := floats.MulTo(make([]float64, len(b)), b, f.c)
	return f.leverages.vectors.MulVecT(bc), f.leverages.squares.MulVecT(b)
}

// rowTerms returns e and d at one point of the stacked route, in the symbols of
// stackedsums.go. Let q be a row of Q₁. The factorisation's Qᵀ takes [q; 0] to
// [F·q; Nᵀq], and its Q takes [0; Nᵀq] to [K·q; −GᵀF·q]. Then
//
//	      value        ∂ⱼ                  cross
//	d     d₀ + ‖Nᵀq‖²  ‖GⱼᵀF·q‖²           −2(SᵢF·q)ᵀSⱼF·q
//	e     e₀ + qᵀK·y   (GⱼᵀF·q)ᵀGⱼᵀu       −(SᵢF·q)ᵀSⱼu − (SⱼF·q)ᵀSᵢu
func (f *stackedSolver) rowTerms(at *stackedPoint) (e, d rowTerms) {
	qt := f.leverages.qt
	n := kernel.New(qt.Rows, at.qr.roots.Cols)
	for k, row := range f.filledRows {
		_, left := at.qr.rotate(unitVector(row, f.a.Rows))
		copy(n.Row(k), left)
	}
	e = rowTerms{base: f.e0, change: qt.MulVecT(solver.Pick(at.residuals, f.filledRows))}
	d = rowTerms{base: f.leverages.d0, change: columnSquares(at.Product(kernel.Columns(n), kernel.Columns(qt)))}
	if at.order == 0 {
		return e, d
	}

	for k := range n.Rows {
		at.qr.rotateBack(n.Row(k))
		kernel.Scale(n.Row(k), -1) // which makes it FᵀG
	}
	var sfq []kernel.Matrix // SⱼF·q, with a column for each q
	from := 0
	for _, g := range at.g {
		to := from + g.Cols
		gfq := at.Product(kernel.Columns(n.Slice(0, n.Rows, from, to)), kernel.Columns(qt))
		e.grad = append(e.grad, gfq.MulVecT(at.gu[from:to]))
		d.grad = append(d.grad, columnSquares(gfq))
		if at.order > 1 {
			sfq = append(sfq, at.Product(kernel.Rows(g), kernel.Columns(gfq)))
		}
		from = to
	}
	for i := range sfq {
		for j := range sfq {
			eHess := sfq[i].MulVecT(at.su[j])
			kernel.Axpy(eHess, 1, sfq[j].MulVecT(at.su[i]))
			kernel.Scale(eHess, -1)
			dHess := columnDots(-2, sfq[i], sfq[j])
			if i == j {
				kernel.Axpy(eHess, 1, e.grad[j])
				kernel.Axpy(dHess, 1, d.grad[j])
			}
			e.hess = append(e.hess, eHess)
			d.hess = append(d.hess, dHess)
		}
	}
	return e, d
}

// rowGains returns the norm of R⁻¹F·q for each q, with the columns at unit size, or nil.
func (f *stackedSolver) rowGains(at *stackedPoint) []float64 {
	if at.qr.condition < wellConditioned {
		return nil
	}
	solutions := kernel.New(len(f.filledRows), f.a.Cols)
	for k, row := range f.filledRows {
		z, _ := at.qr.rotate(unitVector(row, f.a.Rows))
		kernel.SolveUpper(at.qr.r, z)
		floats.MulTo(solutions.Row(k), z, at.qr.sizes)
	}
	return squareRoots(columnSquares(at.Product(kernel.Columns(solutions), kernel.Columns(f.leverages.qt))))
}
