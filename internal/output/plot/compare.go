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

// The axes reach at least this far, so that runs with nothing to do still get a scale.
const (
	shownErrorLo     = 1e-3
	shownErrorHi     = 0.1
	shownEvaluations = 10
)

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
	var byIteration, byCost []layer
	var lengths []float64
	allErrors := []float64{shownErrorHi}
	mostEvaluations := shownEvaluations
	for _, run := range c.Runs {
		steps := trace{name: runName(run), pen: methodPen(run.Method)}
		cost := steps
		for i, iterate := range run.History {
			e := distance(iterate.Lambdas, c.Exact.Lambdas)
			allErrors = append(allErrors, e)
			steps.points = append(steps.points, xy{float64(i), e})
			if i < len(run.CumulativeEvaluations) {
				evaluations := max(1, run.CumulativeEvaluations[i])
				cost.points = append(cost.points, xy{float64(evaluations), e})
				mostEvaluations = max(mostEvaluations, evaluations)
			}
		}
		byIteration = append(byIteration, steps)
		byCost = append(byCost, cost)
		lengths = append(lengths, float64(len(run.History)-1))
	}

	lo, hi := extent(allErrors)
	errorAxis := logAxis("relative error in λ", min(lo, shownErrorLo), hi)
	costAxis := logAxis("evaluations of the score", 1, float64(mostEvaluations))
	caption := "Lower and further left is better. An evaluation with exact derivatives costs more than one without."
	if c.Exact.Status != gcv.Converged {
		caption = verdict(c.Exact)
	}
	return figure{
		title:   "How fast each method closes in on " + lambdaText(c.Exact.Lambdas),
		caption: caption,
		rows: [][]panel{{
			{title: "Step by step", x: iterationAxis(lengths), y: errorAxis, layers: byIteration},
			{title: "For the work done", x: costAxis, y: errorAxis, layers: byCost},
		}},
	}
}

// iterationAxis holds runs of the given lengths. One that is far longer than
// most goes off its edge, so as not to squeeze the others.
func iterationAxis(lengths []float64) axis {
	lengths = slices.Sorted(slices.Values(append(lengths, 1)))
	longest := lengths[len(lengths)-1]
	median := lengths[len(lengths)/2]
	x := linearAxis("iterations", 0, min(longest, 10+4*median))
	x.whole = true
	return x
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

// methodPen gives a method the same look in every picture.
func methodPen(method minimize.Method) pen {
	return distinctPen(max(0, slices.Index(minimize.Methods(1), method)))
}

// distinctPen returns the i-th of pens that can be told apart. Marks differ in
// size and shape, so that two that fall on the same points can both be seen.
func distinctPen(i int) pen {
	colors := []color.Color{vermilion, blue, green, ink, purple, sky, orange, ash, violet}
	shapes := []int{round, diamond, triangle}
	p := pen{
		color:   colors[i%len(colors)],
		width:   1.3,
		radius:  3.2,
		corners: shapes[i/2%len(shapes)],
	}
	if i%2 == 1 {
		p.dashes = dashed
		p.hollow = true
		p.radius = 5
	}
	return p
}
