package series

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// coast takes in observations of the given variance once U and the variances have
// settled, so that only the mean moves. It returns S and Σv²/S.
func (f *filter[N]) coast(ys []float64, variance float64) (s, squares powerseries.Series[N]) {
	order := len(f.rows)
	mean := f.mean()
	a := make([]powerseries.Series[N], order) // U⁻ᵀe₀
	a[0].C0 = 1
	for k, row := range f.rows {
		for j := k + 1; j < order; j++ {
			a[j] = a[j].Plus(-1, a[k].Times(row[j]))
		}
	}
	gains := f.backSolve(func(k int) powerseries.Series[N] { return a[k].Times(f.variances[k]) })
	s = gains[0].Plus(1, powerseries.Series[N]{C0: variance, C1: variance})
	for k := range gains {
		gains[k] = gains[k].Times(s.Inverse())
	}
	for _, y := range ys {
		v := powerseries.Series[N]{C0: y}.Plus(-1, mean[0])
		squares = squares.Plus(1, v.Times(v))
		next := mean[0].Plus(1, gains[0].Times(v))
		for k := 1; k < len(mean); k++ {
			updated := mean[k].Plus(1, gains[k].Times(v))
			mean[k-1] = next.Plus(f.h[k-1], updated)
			next = updated
		}
		mean[len(mean)-1] = next
	}
	for k, row := range f.rows {
		row[order] = mean[k]
		for j := k + 1; j < order; j++ {
			row[order] = row[order].Plus(1, row[j].Times(mean[j]))
		}
	}
	return s, squares.Times(s.Inverse())
}

// uncertainty returns a copy of the variances and U.
func (f *filter[N]) uncertainty() []powerseries.Series[N] {
	all := slices.Clone(f.variances)
	for k, row := range f.rows {
		all = append(all, row[k+1:len(f.rows)]...)
	}
	return all
}

// maxSteadyOrder is the highest order at which the gains of coast keep their digits.
const maxSteadyOrder = 4

// isRegular reports whether knots lo to hi are spaced and weighted like the one before them.
func (k *Knots) isRegular(lo, hi int) bool {
	if k.x != nil || lo == 0 || k.w[lo] == 0 {
		return false
	}
	return !slices.ContainsFunc(k.w[lo-1:hi], func(w float64) bool { return w != k.w[lo] })
}
