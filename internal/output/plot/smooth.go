package plot

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

const (
	// mostLargeDots is the longest series whose points have room to be large.
	mostLargeDots = 300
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
	if len(y) == 0 || len(r.Fitted) != len(y) || (x != nil && len(x) != len(y)) {
		return fmt.Errorf("cannot draw %d values with %d positions and %d fitted values", len(y), len(x), len(r.Fitted))
	}
	s := series{
		xName:   columnName(xName, "x"),
		yName:   columnName(yName, "y"),
		samples: make([]sample, 0, len(y)),
	}
	if x == nil {
		s.xName = columnName(xName, "position in the series")
	}
	for i := range y {
		at := float64(i + 1)
		if x != nil {
			at = x[i]
		}
		if finite.Is(at) {
			s.samples = append(s.samples, sample{x: at, y: y[i], fitted: r.Fitted[i]})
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
	f := figure{
		title:   headline(r),
		caption: verdict(r),
		rows:    [][]panel{{s.panel("The data and the smooth")}},
	}
	n := len(s.samples)
	if n > mostDots {
		s.samples = s.samples[(n-stretch)/2:][:stretch]
		title := fmt.Sprintf("Close-up of the middle %d points of %d", stretch, n)
		f.rows = append(f.rows, []panel{s.panel(title)})
	}
	return f
}

func (s series) panel(title string) panel {
	var data, smooth, filled []xy
	for _, p := range s.samples {
		data = append(data, xy{p.x, p.y})
		smooth = append(smooth, xy{p.x, p.fitted})
		if math.IsNaN(p.y) {
			filled = append(filled, xy{p.x, p.fitted})
		}
	}
	p := panel{title: title, x: linearAxis(s.xName, 0, 0)}
	if len(data) > 0 {
		p.x = linearAxis(s.xName, data[0].x, data[len(data)-1].x)
	}

	if len(data) > mostDots {
		data = extremes(data, p.x)
		smooth = extremes(smooth, p.x)
		p.layers = []layer{
			trace{"data, from least to greatest", pen{color: silver, width: 1}, data},
			trace{"smooth", pen{color: vermilion, width: 1.2}, smooth},
		}
	} else {
		dots := pen{color: slate, radius: 2.2}
		if len(data) > mostLargeDots {
			dots = pen{color: ash, radius: 1.3}
		}
		p.layers = []layer{
			trace{"data", dots, data},
			trace{"smooth", pen{color: vermilion, width: 1.8}, smooth},
			trace{"missing, filled in", pen{color: blue, radius: dots.radius + 0.5, corners: diamond}, filled},
		}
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
	columnOf := func(p xy) int { return int(pixels * x.fraction(p.x)) }
	var kept []xy
	for len(points) > 0 {
		column := columnOf(points[0])
		lowest, highest := 0, 0
		end := 1
		for ; end < len(points) && columnOf(points[end]) == column; end++ {
			if points[end].y < points[lowest].y || math.IsNaN(points[lowest].y) {
				lowest = end
			}
			if points[end].y > points[highest].y || math.IsNaN(points[highest].y) {
				highest = end
			}
		}
		kept = append(kept, points[min(lowest, highest)], points[max(lowest, highest)])
		points = points[end:]
	}
	return kept
}
