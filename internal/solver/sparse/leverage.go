package sparse

// Left out of the fit, row i has the residual rᵢ/(1 − hᵢ), where rᵢ is its ordinary
// residual and hᵢ = xᵢᵀM⁻¹xᵢ its leverage (Allen, 1974). The selected inverse has all
// the entries that hᵢ needs.
//
// Where the fit nearly passes through a row, both rᵢ and 1 − hᵢ are small differences.
// Such a row is fitted as a response of its own, the unit vector eᵢ. If that fit has
// the coefficients γ and the residual ρ, and Λ = ΣλₖPₖ,
//
//	1 − hᵢ = ρᵀρ + γᵀΛγ,   rᵢ = ρᵀr + γᵀΛβ,
//
// in which nothing large cancels. That costs solves, so only the worst rows get it.
// What error the others leave is counted in Sums.Error.
//
// PRESS has no derivatives here: they would need the inverse in power series.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// leverages has an entry for each row.
type leverages []leverage

type leverage struct {
	room, roomError float64     // 1 − h, and the error that rounding may have left in it
	unit            *normal.Fit // of the row's unit vector, if it was made
}

// relativeError is infinite where nothing is known to be left.
func (l leverage) relativeError() float64 { return l.roomError / max(0, l.room) }

// findLeverages inverts the factor.
func (p *point) findLeverages(ctx context.Context) (leverages, error) {
	const rowsPerTask = 1024
	solveError, err := p.system.SolveError(ctx)
	if err != nil {
		return nil, err
	}
	inverse, err := p.factor.numeric.Invert(ctx)
	if err != nil {
		return nil, err
	}
	x := p.X.Explicit
	rows := make(leverages, x.Rows)
	parallel.Ranges(x.Rows, rowsPerTask, parallel.Workers(), func(_, lo, hi int) {
		q := inverse.NewQuadratic()
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			q.Reset()
			index, value := x.Row(i)
			for k, j := range index {
				q.Set(j, value[k])
			}
			h, rounding := q.Selected()
			rows[i] = leverage{room: 1 - h, roomError: rounding + math.Abs(h)*solveError}
		}
	})
	return rows, cmp.Or(ctx.Err(), p.refineLeverages(ctx, rows))
}

// refineLeverages fits the unit vectors of the rows whose 1 − h is least sure.
func (p *point) refineLeverages(ctx context.Context, rows leverages) error {
	const (
		accurate   = 1e-8              // as a relative error in 1 − h
		fewestRows = 8                 // however large the problem
		budget     = 100 * millisecond // for any further rows
	)
	var doubtful []int
	for i, row := range rows {
		if row.relativeError() > accurate {
			doubtful = append(doubtful, i)
		}
	}
	slices.SortStableFunc(doubtful, func(a, b int) int {
		return cmp.Compare(rows[b].relativeError(), rows[a].relativeError())
	})
	doubtful = doubtful[:min(len(doubtful), max(fewestRows, int(budget/p.fitCost())))]

	failures := make([]error, len(doubtful))
	parallel.For(len(doubtful), parallel.Workers(), func(_, k int) {
		unit := make([]float64, len(rows))
		unit[doubtful[k]] = 1
		fit, err := p.system.Fit(ctx, unit, nil, 0)
		failures[k] = err
		rows[doubtful[k]] = leverage{room: fit.Objective.Value(), roomError: fit.Objective.Noise, unit: &fit}
	})
	return cmp.Or(failures...)
}

// sharpen replaces n − edf by Σ(1 − hᵢ) where that is surer, as it is in a wide
// problem whose rows have all been refined.
func (rows leverages) sharpen(rdf *solver.Term) {
	var sum float64
	rounding := finite.Epsilon * math.Abs(rdf.Base)
	for _, row := range rows {
		sum += row.room
		rounding += row.roomError
	}
	if len(rows) > 0 && rounding < rdf.Noise {
		rdf.Change = sum - rdf.Base
		rdf.Noise = rounding
	}
}

// addPRESS sets sums.PRESS, and adds its error to sums.Error. PRESS is infinite if
// some row is fitted exactly whatever its response.
func (p *point) addPRESS(sums *solver.Sums, y *response, fit normal.Fit) error {
	r := p.residuals(y, fit.Beta)
	press := &sums.PRESS
	var squares []float64
	for i, row := range p.leverages {
		if row.unit != nil && row.room <= row.roomError {
			*press = solver.Term{Change: math.Inf(1)}
			return nil
		}
		residual, residualError := r.values[i], r.errors[i]
		if row.unit != nil {
			residual, residualError = r.refined(row.unit, fit.Pull)
		}
		left := math.Abs(residual / row.room)
		leftError := (residualError + left*row.roomError) / max(0, row.room)
		squares = append(squares, left*left)
		press.Noise += leftError * (2*left + leftError)
	}
	press.Change = floats.SumCompensated(squares)
	if y.Flat && sums.RSS.Value() == 0 { // the residuals are only rounding
		*press = solver.Term{}
		return nil
	}
	relative := press.Noise / press.Change
	if !(relative <= solver.MaxRelativeError) {
		return solver.PrecisionError(p.system.Asked)
	}
	sums.Error = min(1, sums.Error+relative)
	return nil
}

// residuals holds y − Xβ, and the rounding error in each element.
type residuals struct{ values, errors []float64 }

func (p *point) residuals(y *response, beta []float64) residuals {
	x := p.X.Explicit
	r := residuals{values: slices.Clone(y.Y), errors: make([]float64, x.Rows)}
	for i, observed := range y.Y {
		size := math.Abs(observed)
		index, value := x.Row(i)
		for k, j := range index {
			r.values[i] -= value[k] * beta[j]
			size += math.Abs(value[k] * beta[j])
		}
		r.errors[i] = 2 * finite.Epsilon * size
	}
	return r
}

// refined returns one row's residual and its error, from the fit of its unit vector.
// pull is Λβ.
func (r residuals) refined(unit *normal.Fit, pull []float64) (value, rounding float64) {
	value = kernel.Dot(unit.Residual, r.values) + kernel.Dot(unit.Beta, pull)
	rounding = 2 * finite.Epsilon * kernel.Norm(r.values)
	for i, rho := range unit.Residual {
		rounding += math.Abs(rho) * r.errors[i]
	}
	for j, gamma := range unit.Beta {
		rounding += 2 * finite.Epsilon * math.Abs(gamma*pull[j])
	}
	return value, rounding
}
