package plot

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
)

const (
	// mostDots is the longest series whose points are drawn one by one.
	mostDots = 4000
	// stretch is the number of points in the close-up of a longer one.
	stretch = 1000
	// pixels is about the number of columns of pixels in a panel as wide as the page.
	pixels = 1500
)

// Smooth draws the series y and r's fitted values. A nil x is evenly spaced, and
// a NaN in y is missing. Only path's extension is used.
func Smooth(w io.Writer, path, xName, yName string, x, y []float64, r *gcv.Result) error {
	newPage, err := formatOf(path)
	if err != nil {
		return err
	}
	if len(y) == 0 || len(r.Fitted) != len(y) || x != nil && len(x) != len(y) {
		return fmt.Errorf("cannot draw %d values with %d positions and %d fitted values", len(y), len(x), len(r.Fitted))
	}
	s := series{columnName(xName, "x"), columnName(yName, "y"), make([]sample, 0, len(y))}
	if x == nil {
		s.xName = columnName(xName, "position in the series")
	}
	for i := range y {
		at := float64(i + 1)
		if x != nil {
			at = x[i]
		}
		if finite(at) {
			s.samples = append(s.samples, sample{at, y[i], r.Fitted[i]})
		}
	}
	slices.SortFunc(s.samples, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	return s.figure(r).write(w, newPage)
}

// A series has its samples in rising order of x.
type series struct {
	xName, yName string
	samples      []sample
}

type sample struct{ x, y, fitted float64 }

func (s series) figure(r *gcv.Result) figure {
	f := figure{headline(r), verdict(r), [][]panel{{s.panel("The data and the smooth")}}}
	if n := len(s.samples); n > mostDots {
		s.samples = s.samples[(n-stretch)/2:][:stretch]
		f.rows = append(f.rows, []panel{s.panel(fmt.Sprintf("Close-up of the middle %d points of %d", stretch, n))})
	}
	return f
}

func (s series) panel(title string) panel {
	data, smooth := make([]xy, len(s.samples)), make([]xy, len(s.samples))
	var filled []xy
	for i, p := range s.samples {
		data[i], smooth[i] = xy{p.x, p.y}, xy{p.x, p.fitted}
		if math.IsNaN(p.y) {
			filled = append(filled, smooth[i])
		}
	}
	p := panel{title: title, x: linearAxis(s.xName, 0, 0)}
	if len(data) > 0 {
		p.x = linearAxis(s.xName, data[0].x, data[len(data)-1].x)
	}
	line := pen{color: vermilion, width: 1.8}
	if len(data) > mostDots {
		data, smooth, line.width = extremes(data, p.x), extremes(smooth, p.x), 1.2
		p.layers = []layer{trace{"data, from least to greatest", pen{color: silver, width: 1}, data}, trace{"smooth", line, smooth}}
	} else {
		dots := pen{color: slate, radius: 2.2}
		if len(data) > 300 {
			dots = pen{color: ash, radius: 1.3}
		}
		p.layers = []layer{trace{"data", dots, data}, trace{"smooth", line, smooth},
			trace{"missing, filled in", pen{color: blue, radius: dots.radius + 0.5, corners: 4}, filled}}
	}
	var heights []float64
	for _, q := range slices.Concat(data, smooth) {
		heights = append(heights, q.y)
	}
	lo, hi := extent(heights)
	p.y = linearAxis(s.yName, lo, hi)
	return p
}

// extremes keeps the lowest and highest point in each column of pixels, so that
// a line through them covers what a line through all would. A column of missing
// values leaves a break.
func extremes(points []xy, x axis) []xy {
	column := func(p xy) int { return int(pixels * x.fraction(p.x)) }
	var kept []xy
	for len(points) > 0 {
		lo, hi, end := 0, 0, 1
		for first := column(points[0]); end < len(points) && column(points[end]) == first; end++ {
			if points[end].y < points[lo].y || math.IsNaN(points[lo].y) {
				lo = end
			}
			if points[end].y > points[hi].y || math.IsNaN(points[hi].y) {
				hi = end
			}
		}
		kept, points = append(kept, points[min(lo, hi)], points[max(lo, hi)]), points[end:]
	}
	return kept
}
