package plot

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
)

// Criteria draws the L-curve with each criterion's choice and, if there is a
// spectrum, the Picard plot. Only path's extension is used.
func Criteria(w io.Writer, path string, c *gcv.CriteriaComparison) error {
	newPage, err := formatOf(path)
	if err != nil {
		return err
	}
	f := figure{
		title:   "The criteria disagree",
		caption: "To the left of the L-curve's corner, a slightly closer fit costs a much larger solution.",
		rows:    [][]panel{lCurvePanels(c)},
	}
	if c.Agree {
		f.title = "The criteria agree"
	}
	if len(c.Spectrum.Values) > 0 {
		f.rows[0] = append(f.rows[0], picardPanel(c.Spectrum, c.Choices))
		f.caption += " Where y's parts level off, they are noise."
	}
	return f.write(w, newPage)
}

// choicePen gives a criterion a mark that shows even where others fall on it.
func choicePen(i int) pen {
	p := distinctPen(i)
	p.width = 0
	if i > 0 {
		p.hollow = true
		p.radius = 3.8 + 0.6*vg.Length(i)
	}
	return p
}

// lCurvePanels shows the curve's shape, and a close-up of the choices.
func lCurvePanels(c *gcv.CriteriaComparison) []panel {
	curve := trace{pen: pen{color: slate, width: 1.4}}
	for _, p := range c.LCurve {
		curve.points = append(curve.points, xy{math.Sqrt(p.RSS), p.Norm})
	}
	layers := []layer{curve}
	var marks []xy
	for i, choice := range c.Choices {
		mark := xy{math.Sqrt(choice.RSS), choice.Norm}
		marks = append(marks, mark)
		name := fmt.Sprintf("%s, %s", choice.Criterion, lambdaText(choice.Lambdas))
		layers = append(layers, trace{name: name, pen: choicePen(i), points: []xy{mark}})
	}

	across := func(p xy) float64 { return p.x }
	up := func(p xy) float64 { return p.y }
	view := func(title string, reach float64) panel {
		x := axisAround("size of the residual, √RSS", along(marks, across), along(curve.points, across), reach)
		shown := slices.DeleteFunc(slices.Clone(curve.points), func(p xy) bool { return p.x > x.hi })
		y := axisAround("size of the solution, in the penalty's norm", along(marks, up), along(shown, up), reach)
		return panel{title: title, x: x, y: y, layers: layers}
	}
	// The curve's ends run off for many decades, which would hide its corner.
	const wholeReach, closeReach = 30, 1.02
	return []panel{view("The L-curve", wholeReach), view("Close-up", closeReach)}
}

// picardPanel draws the singular values, y's part along each, and their ratio,
// which is that part of the solution without a penalty (Hansen, 1990).
func picardPanel(spectrum linsys.Spectrum, choices []gcv.Choice) panel {
	values := trace{name: "singular value", pen: pen{color: ink, width: 1.4}}
	parts := trace{name: "y's part along it", pen: pen{color: blue, radius: 1.6}}
	ratios := trace{name: "part over singular value", pen: pen{color: orange, radius: 1.6}}
	for i, value := range spectrum.Values {
		if value <= finite.Epsilon*spectrum.Values[0] { // the rest is rounding
			break
		}
		place := float64(i + 1)
		part := math.Abs(spectrum.Coordinates[i])
		values.points = append(values.points, xy{place, value})
		parts.points = append(parts.points, xy{place, part})
		ratios.points = append(ratios.points, xy{place, part / value})
	}
	heights := along(slices.Concat(values.points, parts.points, ratios.points), func(p xy) float64 { return p.y })
	p := panel{
		title:  "The Picard plot",
		x:      linearAxis("singular values by size; marks at √λ", 0, float64(len(values.points)+1)),
		y:      axisAround("size", heights, heights, 1),
		layers: []layer{values, parts, ratios},
	}
	p.x.whole = true
	for i, choice := range choices {
		p.layers = append(p.layers, trace{pen: choicePen(i), points: crossing(values.points, math.Sqrt(choice.Lambda))})
	}
	return p
}

// crossing returns the point at which a falling curve passes the height, on a log scale, or nothing.
func crossing(curve []xy, height float64) []xy {
	i := slices.IndexFunc(curve, func(p xy) bool { return p.y < height })
	if i <= 0 {
		return nil
	}
	before, after := curve[i-1], curve[i]
	share := math.Log(before.y/height) / math.Log(before.y/after.y)
	return []xy{{before.x + share*(after.x-before.x), height}}
}

// along returns one coordinate of the points, where a log scale can show it.
func along(points []xy, coordinate func(xy) float64) []float64 {
	var values []float64
	for _, p := range points {
		v := coordinate(p)
		if v > 0 && finite.Is(v) {
			values = append(values, v)
		}
	}
	return values
}

// axisAround returns a log axis that holds the core, and as much of the others as is within a factor of it.
func axisAround(label string, core, others []float64, factor float64) axis {
	if len(core) == 0 {
		return logAxis(label, 1, 1)
	}
	coreLo, coreHi := extent(core)
	lo, hi := extent(slices.Concat(core, others))
	return logAxis(label, max(lo, coreLo/factor), min(hi, coreHi*factor))
}
