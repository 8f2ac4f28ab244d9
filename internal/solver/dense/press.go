package dense

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// The residual of row i, when it is left out of the fit, is rᵢ = eᵢ/dᵢ, where eᵢ is
// its ordinary residual and dᵢ = 1 − Hᵢᵢ (Allen, 1974). PRESS is Σrᵢ². Differentiating
// e = r·d in log λ gives
//
//	∂ⱼr = (∂ⱼe − r·∂ⱼd)/d
//	∂ⱼ∂ₖr = (∂ⱼ∂ₖe − r·∂ⱼ∂ₖd − ∂ⱼr·∂ₖd − ∂ₖr·∂ⱼd)/d.

// leastBaseRoom is the least 1 − Hᵢᵢ at λ = 0 for which PRESS there is near enough
// to PRESS at other λ to serve as its Base.
const leastBaseRoom = 1e-3

// rowTerms is a [solver.Term] for each row: a base, a change, and
// the change's derivatives.
type rowTerms struct {
	base, change []float64
	grad, hess   [][]float64
}

func (t rowTerms) value(i int) float64 { return t.change[i] + t.base[i] }

// addPRESS sets sums.PRESS and adds its error to sums.Error. It reports whether
// enough digits are right.
//
// If rounding changes A by δA, then with r the residuals and M the penalised system,
//
//	δeᵢ = −((I − H)ᵢ)ᵀ·δA·z − (M⁻¹aᵢ)ᵀ·δAᵀ·r,   δdᵢ = −2((I − H)ᵢ)ᵀ·δA·M⁻¹aᵢ,
//
// where (I − H)ᵢ is a column and aᵢ a row, and the gain ‖A‖·‖M⁻¹aᵢ‖ is at most κ·√Hᵢᵢ.
func addPRESS(sums *solver.Sums, e, d rowTerms, scales errorScales) bool {
	sums.PRESS = sumPRESS(e, d)
	press := &sums.PRESS
	if math.IsInf(press.Change, 1) || press.Value() == 0 {
		return true
	}
	condition := max(1, scales.condition)
	jitter := 1.0 // what the errors that differ from one λ to the next grow with
	if scales.refactorized {
		jitter = condition
	}
	mostLeft := min(1, sums.RDF.Change) // bounds the eigenvalues of the part of I − H that depends on λ
	changeNorm := math.Sqrt(sums.RSS.Change)
	wholeNorm := math.Sqrt(sums.RSS.Value())

	var total float64
	for i := range e.change {
		room := d.value(i)
		r := math.Abs(e.value(i)) / room
		residualNorm := wholeNorm
		if d.base[i] == 0 { // the row is known to have no part in the rest
			residualNorm = changeNorm
		}
		columnNorm := math.Sqrt(d.base[i] + mostLeft*d.change[i])
		rootLeverage := math.Sqrt(max(1-room, 0))
		gain := condition * rootLeverage
		if scales.rowGains != nil {
			gain = rootLeverage + scales.rowGains[i] // the first is the free columns' part
		}
		eError := columnNorm*scales.magnitude + gain*residualNorm
		dError := 2 * columnNorm * gain
		rError := finite.Epsilon * (eError + r*dError) / room
		total += rError * (2*r + rError)
		press.Noise += 4 * finite.Epsilon * jitter * r * (rootLeverage*changeNorm + r*d.change[i]) / room
	}
	relative := total / press.Value()
	if !(relative < 1) { // it may be NaN
		relative = 1
	}
	sums.Error = min(1, sums.Error+relative)
	return relative <= solver.MaxRelativeError
}

// sumPRESS returns Σ(e/d)², which is infinite if some row is fitted exactly.
func sumPRESS(e, d rowTerms) solver.Term {
	count := len(e.grad)
	t := solver.Term{Grad: make([]float64, count), Hess: make([]float64, len(e.hess))}
	hasBase := slices.Min(d.base) > leastBaseRoom
	slopes := make([]float64, count) // ∂ⱼr
	var total compensatedSum
	for i := range e.change {
		room := d.value(i)
		if !(room > 0) {
			t.Change = math.Inf(1)
			return t
		}
		r := e.value(i) / room
		change := r * r
		if hasBase { // r² − r₀² = (r − r₀)(r + r₀), where r − r₀ needs no subtraction of the two
			r0 := e.base[i] / d.base[i]
			t.Base += r0 * r0
			change = (e.change[i] - r0*d.change[i]) / room * (r + r0)
		}
		total.add(change)
		t.Noise += 8 * finite.Epsilon * math.Abs(change)

		for j := range slopes {
			slopes[j] = (e.grad[j][i] - r*d.grad[j][i]) / room
			t.Grad[j] += 2 * r * slopes[j]
		}
		for at := range t.Hess {
			j, k := at/count, at%count
			bend := (e.hess[at][i] - r*d.hess[at][i] - slopes[j]*d.grad[k][i] - slopes[k]*d.grad[j][i]) / room
			t.Hess[at] += 2 * (slopes[j]*slopes[k] + r*bend)
		}
	}
	t.Change = total.sum
	return t
}

// A compensatedSum has a rounding error that does not grow with its terms' number (Kahan, 1965).
type compensatedSum struct{ sum, excess float64 }

func (c *compensatedSum) add(term float64) {
	term -= c.excess
	next := c.sum + term
	c.excess = (next - c.sum) - term
	c.sum = next
}
