package normal

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Equations are the part of the normal equations that all responses and all λ share.
type Equations struct {
	*solver.Problem
	X *Design

	// Penalties hides the problem's own, which it extends.
	Penalties []Penalty

	// Info is as much of a solver's as the equations know. Its Free counts only
	// the columns that no penalty touches.
	Info solver.Info

	method Method
	rows   *weightedRows

	// atCentre is the inverse that the search for dependent columns ended with.
	atCentre Inverse
}

// Setup reads the rows, checks the penalties and drops the columns that others
// span. It leaves the method planned for the final design.
func Setup(ctx context.Context, p *solver.Problem, method Method) (*Equations, error) {
	rows, err := readRows(ctx, p, !method.Direct())
	if err != nil {
		return nil, err
	}
	e := &Equations{Problem: p, method: method, rows: rows}
	e.Info.N = rows.x.Rows
	e.Info.ScaleRatio = p.ScaleRatio(rows.deviations)
	for _, given := range p.Penalties {
		penalty, err := newPenalty(ctx, given, method)
		if err != nil {
			return nil, err
		}
		e.Penalties = append(e.Penalties, penalty)
	}
	if err := e.settleDesign(ctx); err != nil {
		return nil, err
	}
	e.Info.Norms = e.columnNorms()
	e.Info.Free = e.Unknowns() - e.Held()
	if e.Info.N <= e.Info.Free {
		return nil, solver.TooFewRows(e.Info.N, e.Info.Free)
	}
	return e, nil
}

// columnNorms returns solver.Info.Norms.
func (e *Equations) columnNorms() []float64 {
	norms := make([]float64, e.Cols)
	for j := range norms {
		switch {
		case e.rows.free != nil && j < e.rows.xCols:
			norms[j] = math.Sqrt(e.X.Squares[j]) // rough, and not about the mean
		case e.NoIntercept:
			norms[j] = math.Sqrt(e.rows.weight) * math.Hypot(e.rows.deviations[j], e.rows.means[j])
		default:
			norms[j] = math.Sqrt(e.rows.weight) * e.rows.deviations[j]
		}
	}
	return norms
}

// Held counts the columns that are not dropped and that some penalty acts on.
func (e *Equations) Held() int {
	held := 0
	for j, penalized := range e.Penalized() {
		if penalized && !e.X.Dropped[j] {
			held++
		}
	}
	return held
}

// Unknowns counts the columns that are not dropped, the intercept among them.
func (e *Equations) Unknowns() int { return len(e.X.Dropped) - solver.Count(e.X.Dropped) }

// RidgeOnAll reports whether the penalties leave only the intercept free.
func (e *Equations) RidgeOnAll() bool {
	return e.OnlyRidge() && solver.Count(e.Penalized()) == e.Cols
}

// Centre returns the λ at which data and penalties are of a size, times factor.
func (e *Equations) Centre(factor float64) []float64 {
	lambdas := make([]float64, len(e.Penalties))
	for k, r := range e.Info.Ranges {
		lambdas[k] = r.Center * factor
	}
	return lambdas
}

// Without a spectrum the ends of λ's range are not known, so they are set where
// one term of M is long lost in the other's rounding. The search stops sooner,
// where the fit stops changing or the solver refuses a λ.
const (
	lowestShare  = 1e-24 // of the smallest column's squared norm over the penalty's largest entry
	highestShare = 1e20  // of the centre
)

// findRanges sets where each λ matters.
func (e *Equations) findRanges() error {
	e.Info.Ranges = nil
	for _, p := range e.Penalties {
		squares := solver.Pick(e.X.Squares, p.Span)
		squares = slices.DeleteFunc(squares, func(v float64) bool { return v == 0 })
		data := floats.Sum(squares)
		penalty := floats.Sum(p.Diagonal)
		if !finite.Is(data + penalty) {
			return fmt.Errorf("a product with a matrix-free operator is NaN or infinite; %s", finite.Rule)
		}

		r := solver.Range{Low: 1, Center: 1, High: 1} // where λ changes nothing
		if data > 0 && penalty > 0 {
			r.Low = slices.Min(squares) / slices.Max(p.Diagonal) * lowestShare
			r.Center = data / penalty
			r.High = r.Center * highestShare
			if p.Kind == solver.Ridge {
				r.High = data / solver.CeilingEDF // since edf < tr XᵀX/λ
			}
		}
		e.Info.Ranges = append(e.Info.Ranges, r)
	}
	return nil
}
