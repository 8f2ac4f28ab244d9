package plot

import (
	"math"

	"github.com/gcvselect/gcvselect/gcv"
)

const (
	errorReach     = 2 // standard errors to either side, which hold about 95%
	errorReachName = "± 2 standard errors"

	// Up to mostBars coefficients get a bar each, and more get a band. Up to
	// mostNamed have room for their names.
	mostBars  = 60
	mostNamed = 14
	nameRoom  = 120 // letters, across the page
)

// coefficientPanel draws the coefficients with their standard errors.
func coefficientPanel(r *gcv.Result, names []string) panel {
	count := len(r.Coefficients)
	var values, lower, upper, bars []xy
	heights := []float64{0}
	for j, value := range r.Coefficients {
		place := float64(j + 1)
		low := xy{place, value - errorReach*r.CoefficientSE[j]}
		high := xy{place, value + errorReach*r.CoefficientSE[j]}
		values = append(values, xy{place, value})
		lower = append(lower, low)
		upper = append(upper, high)
		bars = append(bars, low, high, xy{math.NaN(), math.NaN()}) // which lifts the pen
		heights = append(heights, value, low.y, high.y)
	}
	lo, hi := extent(heights)
	p := panel{
		title: "The coefficients",
		x:     linearAxis("position", 0.5, float64(count)+0.5),
		y:     linearAxis("value, in the data's units", lo, hi),
	}
	p.x.whole = true
	if count <= mostNamed && len(names) == count {
		p.x.label = ""
		for _, name := range names {
			p.x.names = append(p.x.names, shortName(name, "", nameRoom/count))
		}
	}

	zero := trace{pen: pen{color: ash, width: 0.8}, points: []xy{{p.x.lo, 0}, {p.x.hi, 0}}}
	if count <= mostBars {
		p.layers = []layer{
			zero,
			trace{name: errorReachName, pen: pen{color: sky, width: 2.5}, points: bars},
			trace{name: "coefficient", pen: pen{color: blue, radius: 3}, points: values},
		}
		return p
	}
	p.layers = []layer{
		zero,
		trace{name: errorReachName, pen: pen{color: sky, width: 1}, points: lower},
		trace{name: errorReachName, pen: pen{color: sky, width: 1}, points: upper},
		trace{name: "coefficient", pen: pen{color: blue, width: 1.4}, points: values},
	}
	return p
}
