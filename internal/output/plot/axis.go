package plot

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// An axis shows the values from lo to hi, where lo < hi, both finite, and
// positive on a log scale.
type axis struct {
	label  string
	lo, hi float64
	log    bool
	whole  bool   // ticks fall on whole numbers only
	unit   string // follows the number at a tick

	// names, unless it is nil, labels the places 1, 2, … in place of numbers.
	names []string
}

const (
	padShare  = 0.04 // of an axis, left empty at each end
	mostTicks = 6

	// roundingShare is the relative difference under which two values may differ
	// only by rounding.
	roundingShare = 1e-13
)

// extent returns the least and greatest of the finite values, or zeros if there are none.
func extent(values []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite.Is(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	if lo > hi {
		return 0, 0
	}
	return lo, hi
}

// linearAxis holds [lo, hi] with room to spare. Values that differ only by
// rounding look equal on it.
func linearAxis(label string, lo, hi float64) axis {
	const nearUnderflow = 1e-300
	size := max(math.Abs(lo), math.Abs(hi))
	pad := padShare*hi - padShare*lo // hi − lo could overflow
	switch {
	case size < nearUnderflow:
		pad = 1
	case pad < roundingShare*size:
		pad = padShare * size
	}
	return axis{
		label: label,
		lo:    max(lo-pad, -math.MaxFloat64),
		hi:    min(hi+pad, math.MaxFloat64),
	}
}

// logAxis holds the positive [lo, hi] with room to spare.
func logAxis(label string, lo, hi float64) axis {
	const leastFactor = 1.05 // gives a single value some room
	factor := max(math.Exp(padShare*(math.Log(hi)-math.Log(lo))), leastFactor)
	return axis{
		label: label,
		lo:    max(lo/factor, math.SmallestNonzeroFloat64),
		hi:    min(hi*factor, math.MaxFloat64),
		log:   true,
	}
}

// fraction returns how far along the axis v lies. It is not finite if v has no place.
func (a axis) fraction(v float64) float64 {
	if a.log {
		return (math.Log(v) - math.Log(a.lo)) / (math.Log(a.hi) - math.Log(a.lo))
	}
	return (v/2 - a.lo/2) / (a.hi/2 - a.lo/2) // halved against overflow
}

// configure makes g an axis of fractions that carries a's ticks.
func (a axis) configure(g *plot.Axis) {
	g.Min, g.Max = 0, 1
	g.Padding = 0
	g.Label.Text = a.label
	g.Label.Padding = 5
	g.Label.TextStyle.Font = sans(10.5)
	g.Tick.Marker = a
	g.Tick.Length = 4
	g.Tick.Label.Font = sans(9.5)
}

// Ticks returns round values at their fractions, for gonum's plot.
func (a axis) Ticks(_, _ float64) []plot.Tick {
	var ticks []plot.Tick
	for k, name := range a.names {
		ticks = append(ticks, plot.Tick{Value: a.fraction(float64(k + 1)), Label: name})
	}
	if ticks != nil {
		return ticks
	}
	values, digits := a.evenValues()
	if a.log && a.hi > 10*a.lo {
		values = a.decadeValues()
		digits = 1
	}
	for _, v := range values {
		at := a.fraction(v)
		if 0 <= at && at <= 1 {
			ticks = append(ticks, plot.Tick{Value: at, Label: number(v, digits) + a.unit})
		}
	}
	return ticks
}

// evenValues returns multiples of a round step, and the digits that tell them apart.
func (a axis) evenValues() (values []float64, digits int) {
	step := roundUp(a.hi/mostTicks - a.lo/mostTicks)
	if a.whole {
		step = max(step, 1)
	}
	first := math.Ceil(a.lo / step)
	for i := range mostTicks + 1 {
		values = append(values, (first+float64(i))*step)
	}
	size := max(math.Abs(a.lo), math.Abs(a.hi))
	return values, 2 + int(math.Ceil(math.Log10(size/step)))
}

// decadeValues returns powers of ten, and over a short range their doubles and halves too.
func (a axis) decadeValues() []float64 {
	const fewDecades = 2.5 // would have too few ticks at the powers alone
	lo, hi := math.Log10(a.lo), math.Log10(a.hi)
	step := math.Ceil((hi - lo) / mostTicks)
	multiples := []float64{1}
	if hi-lo < fewDecades {
		multiples = []float64{1, 2, 5}
	}
	var values []float64
	for power := step * math.Floor(lo/step); power <= hi; power += step {
		for _, m := range multiples {
			values = append(values, m*math.Pow10(int(power)))
		}
	}
	return values
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that is not under the positive v.
func roundUp(v float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= v {
			return m * power
		}
	}
	return 10 * power
}

// shortExponent turns e+06 into e6, and e-06 into e-6.
var shortExponent = strings.NewReplacer("+0", "", "+", "", "-0", "-")

// number writes v to so many digits, in a form that the command's flags accept.
func number(v float64, digits int) string {
	switch {
	case !finite.Is(v):
		return "infinite"
	case v == 0:
		return "0"
	}
	scientific := strconv.FormatFloat(v, 'e', digits-1, 64)
	rounded, err := strconv.ParseFloat(scientific, 64) // it may round up past the largest float64
	if err == nil && needsNoExponent(rounded, digits) {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	mantissa, exponent, _ := strings.Cut(scientific, "e")
	if digits > 1 {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + shortExponent.Replace("e"+exponent)
}

// needsNoExponent reports whether v has few enough zeros around its digits to read at a glance.
func needsNoExponent(v float64, digits int) bool {
	const (
		least       = 1e-3
		mostZeros   = 4
		exactDigits = 15 // of a float64
	)
	size := math.Abs(v)
	return least <= size && size < math.Pow10(min(digits+mostZeros, exactDigits))
}
