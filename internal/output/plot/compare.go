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
	var byIteration, byCost []layer
	var lengths []float64
	errs, most := []float64{0.1}, 10
	for _, run := range c.Runs {
		steps := trace{name: runName(run), pen: methodPen(run.Method)}
		cost := steps
		for i, iterate := range run.History {
			e := distance(iterate.Lambdas, c.Exact.Lambdas)
			errs = append(errs, e)
			steps.points = append(steps.points, xy{float64(i), e})
			if i < len(run.CumulativeEvaluations) {
				cost.points = append(cost.points, xy{float64(max(1, run.CumulativeEvaluations[i])), e})
				most = max(most, run.CumulativeEvaluations[i])
			}
		}
		byIteration, byCost = append(byIteration, steps), append(byCost, cost)
		lengths = append(lengths, float64(len(run.History)-1))
	}
	lo, hi := extent(errs)
	y := logAxis("relative error in λ", min(lo, 1e-3), hi)
	caption := "Lower and further left is better. An evaluation with exact derivatives costs more than one without."
	if c.Exact.Status != gcv.Converged {
		caption = verdict(c.Exact)
	}
	return figure{"How fast each method closes in on " + lambdaText(c.Exact.Lambdas), caption, [][]panel{{
		{"Step by step", iterationAxis(lengths), y, byIteration},
		{"For the work done", logAxis("evaluations of the score", 1, float64(most)), y, byCost},
	}}}
}

// iterationAxis holds runs of the given lengths. One that is far longer than
// most goes off its edge, so as not to squeeze the others.
func iterationAxis(lengths []float64) axis {
	lengths = slices.Sorted(slices.Values(append(lengths, 1)))
	x := linearAxis("iterations", 0, min(lengths[len(lengths)-1], 10+4*lengths[len(lengths)/2]))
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
