package plot

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/minimize"
)

// leastError is drawn in place of any smaller error, which a log scale could not show.
const leastError = 1e-16

// Compare draws each method's error against its iterations and against its
// evaluations. Only path's extension is used.
func Compare(w io.Writer, path string, c *gcv.Comparison) error {
	newPage, err := formatOf(path)
	if err != nil {
		return err
	}
	return comparison(c).write(w, newPage)
}

func comparison(c *gcv.Comparison) figure {
	var byIteration, byCost []trace
	errs := []float64{0.1}
	for _, run := range c.Runs {
		steps := trace{name: runName(run), pen: methodPen(run.Method)}
		cost := steps
		for i, iterate := range run.History {
			e := distance(iterate.Lambdas, c.Exact.Lambdas)
			errs = append(errs, e)
			steps.points = append(steps.points, xy{float64(i), e})
			if i < len(run.Evaluations) {
				cost.points = append(cost.points, xy{float64(run.Evaluations[i]), e})
			}
		}
		byIteration, byCost = append(byIteration, steps), append(byCost, cost)
	}
	lo, hi := extent(errs)
	y := logAxis("relative error in λ", min(lo, 1e-3), hi)
	caption := "Lower and further left is better. An evaluation with exact derivatives costs more than one without."
	if c.Exact.Status != gcv.Converged {
		caption = verdict(c.Exact)
	}
	return figure{"How fast each method closes in on " + lambdaText(c.Exact.Lambdas), caption, [][]panel{{
		race("Step by step", "iterations", y, byIteration),
		race("For the work done", "evaluations of the score", y, byCost),
	}}}
}

// race returns a panel of the traces. One that is far longer than most runs off
// its edge, so as not to squeeze the others.
func race(title, label string, y axis, traces []trace) panel {
	p, ends := panel{title: title, y: y}, []float64{1}
	for _, t := range traces {
		p.layers = append(p.layers, t)
		if len(t.points) > 0 {
			ends = append(ends, t.points[len(t.points)-1].x)
		}
	}
	slices.Sort(ends)
	p.x = linearAxis(label, 0, min(ends[len(ends)-1], 10+4*ends[len(ends)/2]))
	p.x.whole = true
	return p
}

// distance returns the largest |log(λ/exact λ)|.
func distance(lambdas, exact []float64) float64 {
	d := leastError
	for k, lambda := range lambdas {
		if lambda != exact[k] {
			d = max(d, math.Abs(math.Log(lambda/exact[k])))
		}
	}
	return d
}

func runName(run gcv.Run) string {
	if run.Status == gcv.NotConverged {
		return fmt.Sprintf("%s (did not converge)", run.Method)
	}
	return string(run.Method)
}

// methodPen gives a method the same look in every picture. Marks differ in size
// and shape, so that methods that take the same steps can both be seen.
func methodPen(method minimize.Method) pen {
	colors := []color.Color{vermilion, blue, green, ink, purple, sky, orange, ash, color.RGBA{0x66, 0x33, 0x99, 0xff}}
	i := max(0, slices.Index(minimize.Methods(1), method))
	p := pen{color: colors[i%len(colors)], width: 1.3, radius: 3.2, corners: []int{0, 4, 3}[i/2%3]}
	if i%2 == 1 {
		p.dashes, p.hollow, p.radius = dashed, true, 5
	}
	return p
}
