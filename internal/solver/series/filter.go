package series

import "github.com/gcvselect/gcvselect/internal/numeric/powerseries"

// The Whittaker smoother is a state-space model. The state at knot i is
//
//	sᵢ[k] = k!·g[xᵢ … xᵢ₊ₖ],   k < order,   sᵢ₊₁[k] = sᵢ[k] + hₖ·sᵢ[k+1],   hₖ = (xᵢ₊ₖ₊₁ − xᵢ)/(k+1),
//
// where sᵢ[order], the penalised difference, is noise of variance 1/λ, and sᵢ[0]
// is observed with variance 1/wᵢ. The Kalman filter never adds λ·DᵀD to W, so it
// keeps its digits at any λ, where the normal equations lose the data as λ·4^order
// nears 1e16. What it knows of the state is held as equations U·s = θ with
// independent errors, and changed by scaled Givens rotations alone (Gentleman, 1973).
// So it never forms an estimate from too few points, and a start of enormous
// variance stands for knowing nothing.
//
// The filter runs in power series of s, with observation variances (1+s)/wᵢ. For
// the eigenvalues b of I − H, the innovations v and their variances S then give
//
//	Σ log S = const + Σ log(1 + s·b),   Σ v²/S = Σ b·c²/(1 + s·b).

// diffuse is the variance at the start.
const diffuse = 1e100

// A filter is what is known of the state before an observation.
type filter[N powerseries.Length] struct {
	rows      [][]powerseries.Series[N] // [U θ], with U unit upper triangular
	variances []powerseries.Series[N]   // of the rows' errors
	extra     []powerseries.Series[N]   // the row that is being rotated against them
	h         []float64
}

// newFilter returns a filter that knows nothing.
func newFilter[N powerseries.Length](order int) *filter[N] {
	f := &filter[N]{
		rows:      make([][]powerseries.Series[N], order),
		variances: make([]powerseries.Series[N], order),
		extra:     make([]powerseries.Series[N], order+1),
		h:         make([]float64, order),
	}
	for k := range order {
		f.rows[k] = make([]powerseries.Series[N], order+1)
		f.rows[k][k].C0 = 1
		f.variances[k].C0 = diffuse
	}
	return f
}

// observe takes in y, of the given variance, and returns the innovation's variance S and v²/S.
func (f *filter[N]) observe(y, variance float64) (s, square powerseries.Series[N]) {
	x := f.extra
	order := len(f.rows)
	clear(x)
	x[0].C0 = 1
	x[order].C0 = y
	s = powerseries.Series[N]{C0: variance, C1: variance}
	var inverse powerseries.Series[N]
	for k, row := range f.rows {
		a := x[k]
		before := s
		spread := a.Times(f.variances[k])
		s = s.Plus(1, a.Times(spread))
		inverse = s.Inverse()
		cos, sin := before.Times(inverse), spread.Times(inverse)
		f.variances[k] = f.variances[k].Times(cos)
		for j := k + 1; j <= order; j++ {
			x[j], row[j] = x[j].Plus(-1, a.Times(row[j])), cos.Times(row[j]).Plus(1, sin.Times(x[j]))
		}
	}
	return s, x[order].Times(x[order].Times(inverse))
}

// advance restates the rows for the next knot's state, and eliminates from them
// the move's noise, of variance q. That leaves in extra the equation
// noise + extraᵀ·state = extra[order].
func (f *filter[N]) advance(q float64) {
	noise := f.extra
	last := len(f.rows) - 1
	clear(noise)
	variance := powerseries.Series[N]{C0: q * f.h[last] * f.h[last]}
	for k := last; k >= 0; k-- {
		row := f.rows[k]
		for j := k + 1; j <= last; j++ {
			row[j] = row[j].Plus(-f.h[j-1], row[j-1])
		}
		a := row[last]
		spread := a.Times(variance)
		sum := f.variances[k].Plus(1, a.Times(spread))
		inverse := sum.Inverse()
		cos, sin := f.variances[k].Times(inverse), spread.Times(inverse)
		f.variances[k] = sum
		variance = variance.Times(cos)
		noise[k] = noise[k].Plus(-1, sin)
		for j := k + 1; j < len(row); j++ {
			row[j], noise[j] = row[j].Plus(1, a.Times(noise[j])), cos.Times(noise[j]).Plus(-1, sin.Times(row[j]))
		}
	}
}

// backSolve returns U⁻¹b, where b(k) is element k.
func (f *filter[N]) backSolve(b func(k int) powerseries.Series[N]) []powerseries.Series[N] {
	x := make([]powerseries.Series[N], len(f.rows))
	for k := len(x) - 1; k >= 0; k-- {
		x[k] = b(k)
		for j := k + 1; j < len(x); j++ {
			x[k] = x[k].Plus(-1, f.rows[k][j].Times(x[j]))
		}
	}
	return x
}

func (f *filter[N]) mean() []powerseries.Series[N] {
	return f.backSolve(func(k int) powerseries.Series[N] { return f.rows[k][len(f.rows)] })
}

// steps sets h for the move from knot i. Past the last knot the gaps are 1.
func (k *Knots) steps(h []float64, i int) {
	last := len(k.x) - 1
	for j := range h {
		h[j] = 1
		if k.x != nil {
			to := i + j + 1
			h[j] = (k.x[min(to, last)] + float64(max(0, to-last)) - k.x[i]) / float64(j+1)
		}
	}
}
