package plot

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// A band is a layer that is filled between two lines over the same x.
type band struct {
	name         string
	color        color.Color
	lower, upper []xy
}

func (b band) draw(f frame) {
	var lower, upper []vg.Point
	for i := range b.lower {
		low, hasLow := f.place(b.lower[i])
		high, hasHigh := f.place(b.upper[i])
		if hasLow && hasHigh {
			lower = append(lower, low)
			upper = append(upper, high)
		}
	}
	slices.Reverse(upper)
	f.FillPolygon(b.color, f.ClipPolygonXY(append(lower, upper...)))
}

func (b band) key(f frame) key {
	const sampleWidth = 8
	if !slices.ContainsFunc(b.lower, f.shows) {
		return key{}
	}
	return key{b.name, pen{color: b.color, width: sampleWidth}}
}
