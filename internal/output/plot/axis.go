package plot

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// An axis shows the values from lo to hi, where lo < hi, both finite, and
// positive on a log scale.
type axis struct {
	label  string
	lo, hi float64
	log    bool
	whole  bool   // ticks fall on whole numbers only
	unit   string // follows the number at a tick
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// extent returns the least and greatest of the finite values, or zeros if there are none.
func extent(values []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	if lo > hi {
		return 0, 0
	}
	return lo, hi
}

// room is the share of an axis that is left empty at each end.
const room = 0.04

// linearAxis holds [lo, hi] with room to spare. Values that differ only by
// rounding look equal on it.
func linearAxis(label string, lo, hi float64) axis {
	size, pad := max(math.Abs(lo), math.Abs(hi)), room*hi-room*lo
	switch {
	case size < 1e-300:
		pad = 1
	case pad < 1e-13*size:
		pad = room * size
	}
	return axis{label: label, lo: max(lo-pad, -math.MaxFloat64), hi: min(hi+pad, math.MaxFloat64)}
}

// logAxis holds the positive [lo, hi] with room to spare.
func logAxis(label string, lo, hi float64) axis {
	pad := max(math.Exp(room*(math.Log(hi)-math.Log(lo))), 1.05)
	return axis{label: label, lo: max(lo/pad, math.SmallestNonzeroFloat64), hi: min(hi*pad, math.MaxFloat64), log: true}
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
	g.Min, g.Max, g.Padding = 0, 1, 0
	g.Label.Text, g.Label.Padding, g.Label.TextStyle.Font = a.label, 5, sans(10.5)
	g.Tick.Marker, g.Tick.Length, g.Tick.Label.Font = a, 4, sans(9.5)
}

// Ticks returns round values at their fractions, for gonum's plot.
func (a axis) Ticks(_, _ float64) []plot.Tick {
	values, digits := a.evenValues()
	if a.log && a.hi > 10*a.lo {
		values, digits = a.decadeValues(), 1
	}
	var ticks []plot.Tick
	for _, v := range values {
		if f := a.fraction(v); f >= 0 && f <= 1 {
			ticks = append(ticks, plot.Tick{Value: f, Label: number(v, digits) + a.unit})
		}
	}
	return ticks
}

const mostTicks = 6

// evenValues returns multiples of a round step, and the digits that tell them apart.
func (a axis) evenValues() (values []float64, digits int) {
	step := roundUp(a.hi/mostTicks - a.lo/mostTicks)
	if a.whole {
		step = max(step, 1)
	}
	for i := range mostTicks + 1 {
		values = append(values, (math.Ceil(a.lo/step)+float64(i))*step)
	}
	return values, 2 + int(math.Ceil(math.Log10(max(math.Abs(a.lo), math.Abs(a.hi))/step)))
}

// decadeValues returns powers of ten, and over a short range their doubles and halves too.
func (a axis) decadeValues() []float64 {
	lo, hi := math.Log10(a.lo), math.Log10(a.hi)
	step, multiples := math.Ceil((hi-lo)/mostTicks), []float64{1}
	if hi-lo < 2.5 {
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

// number writes v to so many digits, in a form that the command's flags accept.
func number(v float64, digits int) string {
	switch {
	case !finite(v):
		return "infinite"
	case v == 0:
		return "0"
	}
	scientific := strconv.FormatFloat(v, 'e', digits-1, 64)
	if rounded, err := strconv.ParseFloat(scientific, 64); err == nil {
		if size := math.Abs(rounded); size >= 1e-3 && size < math.Pow10(min(digits+4, 15)) {
			return strconv.FormatFloat(rounded, 'f', -1, 64)
		}
	}
	mantissa, exponent, _ := strings.Cut(scientific, "e")
	if digits > 1 {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + strings.NewReplacer("+0", "", "+", "", "-0", "-").Replace("e"+exponent)
}
