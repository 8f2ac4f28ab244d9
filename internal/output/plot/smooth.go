package plot

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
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
	// curvePoints are added between the data, where a spline would else show corners.
	curvePoints = 500
)

// Series is the data of a smooth. A nil X is evenly spaced, and a NaN in Y is missing.
type Series struct {
	XName, YName string
	X, Y         []float64

	// Derivatives asks for a spline's, below it.
	Derivatives bool
}

// Smooth draws a series and r's fitted values, with their band if r has standard
// errors. Only path's extension is used.
func Smooth(ctx context.Context, w io.Writer, path string, data Series, r *gcv.Result) error {
	newPage, err := formatOf(path)
	if err != nil {
		return err
	}
	n := len(data.Y)
	if n == 0 || len(r.Fitted) != n || (data.X != nil && len(data.X) != n) {
		return fmt.Errorf("cannot draw %d values with %d positions and %d fitted values", n, len(data.X), len(r.Fitted))
	}
	s := newSeries(data, r)
	if r.Spline != nil && n <= mostDots {
		if err := s.addCurve(ctx, r); err != nil {
			return err
		}
	}
	return s.figure(r, data.Derivatives).write(w, newPage)
}

// A series has its samples in rising order of x.
type series struct {
	xName, yName string
	origin       float64 // the place on the axis of the fit's x = 0
	samples      []sample
	points       int // the samples that are of the data
}

type sample struct {
	x, y, fitted float64
	se           float64 // NaN if there is none
	between      bool    // it lies between the data, and has no y
}

func newSeries(data Series, r *gcv.Result) *series {
	s := &series{xName: columnName(data.XName, "x"), yName: columnName(data.YName, "y")}
	if data.X == nil {
		s.xName = columnName(data.XName, "position in the series")
		s.origin = 1
	}
	for i, y := range data.Y {
		p := sample{x: s.origin + float64(i), y: y, fitted: r.Fitted[i], se: math.NaN()}
		if data.X != nil {
			p.x = data.X[i]
		}
		if r.FittedSE != nil {
			p.se = r.FittedSE[i]
		}
		if finite.Is(p.x) {
			s.samples = append(s.samples, p)
		}
	}
	s.points = len(s.samples)
	s.sort()
	return s
}

func (s *series) sort() {
	slices.SortFunc(s.samples, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
}

// addCurve adds samples of r's spline between the data.
func (s *series) addCurve(ctx context.Context, r *gcv.Result) error {
	first, last := s.samples[0].x, s.samples[len(s.samples)-1].x
	xs := floats.Span(make([]float64, curvePoints), first-s.origin, last-s.origin)
	var intervals []gcv.Interval
	if r.FittedSE != nil && finite.Is(r.Sigma2) {
		model, err := gcv.NewModel(r)
		if err != nil {
			return err
		}
		const anyLevel = 0.95
		intervals, err = model.Intervals(ctx, mat.NewVecDense(len(xs), xs), anyLevel)
		if err != nil {
			return err
		}
	}
	for i, x := range xs {
		p := sample{x: s.origin + x, y: math.NaN(), fitted: r.Spline.At(x), se: math.NaN(), between: true}
		if intervals != nil {
			p.se = intervals[i].SE
		}
		s.samples = append(s.samples, p)
	}
	s.sort()
	return nil
}

// figure has a close-up beside each panel of a long series, or below it if it is the only one.
func (s *series) figure(r *gcv.Result, derivatives bool) figure {
	f := figure{title: headline(r), caption: verdict(r), stacked: derivatives}
	whole := s.column("The data and the smooth", r, derivatives)
	for _, p := range whole {
		f.rows = append(f.rows, []panel{p})
	}
	if s.points <= mostDots {
		return f
	}
	middle := *s
	middle.samples = s.samples[(s.points-stretch)/2:][:stretch]
	middle.points = stretch
	closeUp := middle.column(fmt.Sprintf("Close-up of the middle %d points of %d", stretch, s.points), r, derivatives)
	if len(whole) == 1 {
		f.rows = append(f.rows, closeUp)
		return f
	}
	for i, p := range closeUp {
		f.rows[i] = append(f.rows[i], p)
	}
	return f
}

// column returns the panel of the smooth, and those of its derivatives if they are wanted.
func (s *series) column(title string, r *gcv.Result, derivatives bool) []panel {
	panels := []panel{s.panel(title)}
	if derivatives && r.Spline != nil {
		panels = append(panels, s.derivativePanel("The slope", r.Spline, 1))
	}
	if derivatives && r.Spline != nil && r.Spline.Order > 1 {
		panels = append(panels, s.derivativePanel("The curvature", r.Spline, 2))
	}
	return panels
}

func (s *series) xAxis() axis {
	if len(s.samples) == 0 {
		return linearAxis(s.xName, 0, 0)
	}
	return linearAxis(s.xName, s.samples[0].x, s.samples[len(s.samples)-1].x)
}

// line returns a height for each sample, thinned if there are more than can be seen.
func (s *series) line(height func(sample) float64) []xy {
	points := make([]xy, len(s.samples))
	for i, p := range s.samples {
		points[i] = xy{p.x, height(p)}
	}
	if s.points > mostDots {
		return extremes(points, s.xAxis())
	}
	return points
}

func (s *series) panel(title string) panel {
	data := s.line(func(p sample) float64 { return p.y })
	smooth := s.line(func(p sample) float64 { return p.fitted })
	errors := band{
		name:  errorReachName,
		color: peach,
		lower: s.line(func(p sample) float64 { return p.fitted - errorReach*p.se }),
		upper: s.line(func(p sample) float64 { return p.fitted + errorReach*p.se }),
	}
	p := panel{title: title, x: s.xAxis(), y: heightAxis(s.yName, data, smooth, errors.lower, errors.upper)}
	if s.points > mostDots {
		p.layers = []layer{
			trace{"data, from least to greatest", pen{color: silver, width: 1}, data},
			errors,
			trace{"smooth", pen{color: vermilion, width: 1.2}, smooth},
		}
		return p
	}

	dots := pen{color: slate, radius: 2.2}
	if s.points > mostLargeDots {
		dots = pen{color: ash, radius: 1.3}
	}
	var filled []xy
	for _, q := range s.samples {
		if math.IsNaN(q.y) && !q.between {
			filled = append(filled, xy{q.x, q.fitted})
		}
	}
	p.layers = []layer{
		errors,
		trace{"data", dots, data},
		trace{"smooth", pen{color: vermilion, width: 1.8}, smooth},
		trace{"missing, filled in", pen{color: blue, radius: dots.radius + 0.5, corners: diamond}, filled},
	}
	return p
}

func (s *series) derivativePanel(title string, spline *linsys.Spline, k int) panel {
	curve := s.line(func(p sample) float64 { return spline.Derivative(k, p.x-s.origin) })
	x := s.xAxis()
	zero := []xy{{x.lo, 0}, {x.hi, 0}}
	return panel{
		title: title,
		x:     x,
		y:     heightAxis(fmt.Sprint("d", k), curve, zero),
		layers: []layer{
			trace{pen: pen{color: ash, width: 0.8}, points: zero},
			trace{pen: pen{color: vermilion, width: 1.4}, points: curve},
		},
	}
}

// heightAxis holds all the lines.
func heightAxis(label string, lines ...[]xy) axis {
	var heights []float64
	for _, q := range slices.Concat(lines...) {
		heights = append(heights, q.y)
	}
	lo, hi := extent(heights)
	return linearAxis(label, lo, hi)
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
