package plot

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/gcvselect/gcvselect/gcv"
)

func (s *survey) lambdaName(k int) string {
	if len(s.Lambdas) == 1 {
		return "λ"
	}
	return fmt.Sprintf("λ%d", k+1)
}

func (s *survey) lambdaAxis(k int, r interval) axis {
	return logAxis(s.lambdaName(k)+" (larger is a stronger penalty)", r.lo, r.hi)
}

// ends returns the layers for the floor and ceiling of λ number k. lineAt gives
// the line on which that λ has one value.
func (s *survey) ends(k int, lineAt func(lambda float64) []xy) []layer {
	if s.Status == gcv.Fixed || k >= len(s.Floor) || k >= len(s.Ceiling) {
		return nil
	}
	return []layer{
		trace{"floor of the search", pen{color: slate, width: 1, dashes: dashed}, lineAt(s.Floor[k])},
		trace{"top of the search", pen{color: slate, width: 1, dashes: dotted}, lineAt(s.Ceiling[k])},
	}
}

// vertical returns the line at x that spans a panel, for [survey.ends].
func (p panel) vertical(x float64) []xy { return []xy{{x, p.y.lo}, {x, p.y.hi}} }

// horizontal is like vertical.
func (p panel) horizontal(y float64) []xy { return []xy{{p.x.lo, y}, {p.x.hi, y}} }

// search returns the layers for the grid, the minima that lost, and the iterates,
// joined by a line of the given width.
func (s *survey) search(place func(gcv.Point) xy, width vg.Length) []layer {
	var steps []xy
	for _, iterate := range s.History {
		steps = append(steps, place(iterate.Point))
	}
	isChosen := func(p gcv.Point) bool { return slices.Equal(p.Lambdas, s.Lambdas) }
	others := slices.DeleteFunc(slices.Clone(s.Minima), isChosen)
	name := "other minima"
	if len(others) == 1 {
		name = fmt.Sprintf("another minimum, %s%s higher", number(s.excess(others[0]), 2), s.excessUnit())
	}
	return []layer{
		trace{"coarse search", gridPen(len(s.Grid)), placed(s.Grid, place)},
		trace{"steps of " + string(s.Method), pen{color: orange, width: width, radius: 5.5, hollow: true}, steps},
		trace{name, pen{color: green, radius: 5.5, corners: diamond}, placed(others, place)},
	}
}

// gridPen draws more points smaller and paler, so that they do not hide the score.
func gridPen(points int) pen {
	switch {
	case points > 100:
		return pen{color: ash, radius: 1.2}
	case points > 30:
		return pen{color: ink, radius: 1.2}
	}
	return pen{color: ink, radius: 1.8}
}

func (s *survey) answer(place func(gcv.Point) xy) layer {
	name := "the chosen λ"
	if s.Status == gcv.Fixed {
		name = "the given λ"
	}
	return trace{name, pen{color: vermilion, radius: 3.8}, []xy{place(s.chosen())}}
}
