package plot

import (
	"context"
	"io"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
)

// Solution is what a picture needs to show the coefficients as well as the score.
type Solution struct {
	Picture *Picture // nil unless they lie on a grid
	Names   []string
}

// Fit draws the score around r, which is p's result: a curve for one λ, contours
// for two, and a curve through the answer for each of more. Above that it shows the
// coefficients, if they are a picture or have standard errors. Only path's extension is used.
func Fit(ctx context.Context, w io.Writer, path string, p *gcv.Problem, r *gcv.Result, solution Solution) error {
	newPage, err := formatOf(path)
	if err != nil {
		return err
	}
	s := survey{
		Result:   r,
		evaluate: func(lambdas []float64) (gcv.Point, error) { return p.At(ctx, lambdas) },
		isCheap:  func() bool { return p.Info().Cheap },
	}
	wasSearched := len(r.Floor) > 0
	if !wasSearched && len(r.Lambdas) == 1 && s.isCheap() {
		// Show the range in which a search would look.
		curve, _, err := p.Curve(ctx, nil)
		if err != nil {
			return err
		}
		ranged := *r
		ranged.Floor = curve[0].Lambdas
		ranged.Ceiling = curve[len(curve)-1].Lambdas
		s.Result = &ranged
	}
	f, err := s.figure()
	if err != nil {
		return err
	}
	f.picture = solution.Picture
	if r.CoefficientSE != nil {
		f.rows = slices.Insert(f.rows, 0, []panel{coefficientPanel(r, solution.Names)})
	}
	return f.write(w, newPage)
}

func (s *survey) figure() (figure, error) {
	f := figure{title: headline(s.Result), caption: verdict(s.Result)}
	if len(s.Lambdas) == 2 && s.placeable() {
		row, err := s.surface()
		f.rows = append(f.rows, row)
		return f, err
	}
	if len(s.Lambdas) > 1 {
		f.caption += " Each row varies one λ and holds the others."
	}
	if !s.placeable() {
		f.caption += " It lies outside the picture."
	}
	if excess, ok := s.plateau(); ok {
		f.caption += " The minimum is shallow: any smaller λ is within " + number(excess, 2) + "% of it."
	}
	for k := range s.Lambdas {
		row, err := s.profile(k)
		if err != nil {
			return f, err
		}
		f.rows = append(f.rows, row)
	}
	return f, nil
}
