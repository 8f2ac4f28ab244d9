package series

import "math"

// Both smoothers are the mean of a state s, of order numbers, that moves from each
// knot to the next by
//
//	s ← F·s + Σⱼ gⱼ·εⱼ,
//
// with independent disturbances ε whose variances are in proportion to 1/λ. The
// level s[0] is the smooth, and is read with noise of variance 1/w. Nothing is
// known of the first state. Minus twice the log density of the readings and the
// disturbances is then the RSS plus λ times the penalty.
//
// F and g depend on the gaps near each knot. A dynamics lists their entries, each
// as a constant times one of a few factors that the model works out for each knot.
type dynamics struct {
	size  int // of the state
	level int // the place of s[0] in it

	shears       []shear // F, as steps that are taken in order
	disturbances []disturbance
	delay        int // how many knots pass before a disturbance reaches the level

	// setFactors fills in the factors of the move from knot i.
	setFactors  func(k *Knots, i int, factors []float64)
	factorCount int
}

// An entry is a number that differs from knot to knot: a constant times a factor.
type entry struct {
	constant float64
	factor   int
}

// noFactor marks an entry that is its constant alone.
const noFactor = -1

// A shear adds a multiple of one element of the state to an earlier one.
type shear struct {
	to, from int
	entry
}

// A disturbance is one of the ε.
type disturbance struct {
	variance entry     // times λ
	loadings []loading // its g, by rising element
}

type loading struct {
	element int
	entry
}

// whittaker returns the dynamics whose penalty is the sum of squared differences.
// The state at knot i holds the divided differences that begin there,
//
//	sᵢ[k] = k!·f[xᵢ … xᵢ₊ₖ],   so that   sᵢ₊₁[k] = sᵢ[k] + hₖ·sᵢ[k+1],   hₖ = (xᵢ₊ₖ₊₁ − xᵢ)/(k+1).
//
// The next one, sᵢ[order], is what is penalised, and so is the one disturbance.
// The factors are the hₖ, with the last of them squared.
func whittaker(order int) dynamics {
	last := order - 1
	d := dynamics{size: order, delay: order, setFactors: setWhittakerFactors, factorCount: order}
	for k := range last {
		d.shears = append(d.shears, shear{to: k, from: k + 1, entry: entry{1, k}})
	}
	d.disturbances = []disturbance{{
		variance: entry{1, last},
		loadings: []loading{{last, entry{1, noFactor}}},
	}}
	return d
}

func setWhittakerFactors(k *Knots, i int, h []float64) {
	for j := range h {
		to := min(i+j+1, k.Len()-1)
		pastTheEnd := i + j + 1 - to // these gaps reach no reading, so any size will do
		h[j] = (k.distance(i, to) + float64(pastTheEnd)) / float64(j+1)
	}
	h[len(h)-1] *= h[len(h)-1]
}

// spline returns the dynamics whose penalty is ∫(f⁽ᵒʳᵈᵉʳ⁾)². That derivative is then
// white noise, the state is f with its lower derivatives, and F is Taylor's formula
// over the gap h (Wecker and Ansley, 1983).
//
// Over the gap, expand the white noise in Legendre polynomials. Their coefficients
// are independent, and only the first order of them reach the state. With εⱼ as h
// times coefficient j, and p = order − 1 − k,
//
//	var εⱼ = (2j+1)·h/λ,   gⱼ[k] = hᵖ·p!/((p−j)!·(p+j+1)!)   for j ≤ p.
//
// So the move's covariance, which is as ill-conditioned as a Hilbert matrix, is
// never formed or factorised. The factors are h, h², h³, …
func spline(order int) dynamics {
	d := dynamics{size: order, delay: 1, setFactors: setSplineFactors, factorCount: max(1, order-1)}
	power := func(p int) int { return p - 1 } // the factor that is hᵖ, or noFactor
	for k := range order {
		for j := k + 1; j < order; j++ {
			d.shears = append(d.shears, shear{to: k, from: j, entry: entry{1 / factorial(j-k), power(j - k)}})
		}
	}
	for j := range order {
		e := disturbance{variance: entry{float64(2*j + 1), power(1)}}
		for k := range order - j {
			p := order - 1 - k
			constant := factorial(p) / (factorial(p-j) * factorial(p+j+1))
			e.loadings = append(e.loadings, loading{k, entry{constant, power(p)}})
		}
		d.disturbances = append(d.disturbances, e)
	}
	return d
}

func setSplineFactors(k *Knots, i int, powers []float64) {
	h := k.distance(i, min(i+1, k.Len()-1))
	powers[0] = h
	for p := 1; p < len(powers); p++ {
		powers[p] = powers[p-1] * h
	}
}

func factorial(n int) float64 { return math.Round(math.Gamma(float64(n + 1))) }

// rise is the place in the state of the element that withRise adds.
const rise = 0

// withRise puts one more element before the others: how far the level has risen
// since the last reading. It moves as the level does, and each reading resets it.
// Correlated noise needs it, since that ties a reading to the one before.
func (d dynamics) withRise() dynamics {
	wider := dynamics{size: d.size + 1, level: 1, delay: d.delay, setFactors: d.setFactors, factorCount: d.factorCount}
	for _, s := range d.shears {
		if s.to == 0 {
			wider.shears = append(wider.shears, shear{rise, s.from + 1, s.entry})
		}
		wider.shears = append(wider.shears, shear{s.to + 1, s.from + 1, s.entry})
	}
	for _, e := range d.disturbances {
		var loadings []loading
		for _, l := range e.loadings {
			if l.element == 0 {
				loadings = append(loadings, loading{rise, l.entry})
			}
			loadings = append(loadings, loading{l.element + 1, l.entry})
		}
		wider.disturbances = append(wider.disturbances, disturbance{e.variance, loadings})
	}
	return wider
}

func (d *dynamics) hasRise() bool { return d.level > 0 }
