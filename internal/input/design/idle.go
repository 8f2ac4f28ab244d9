package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Idle says which flags about columns, if they were given, changed nothing.
type Idle struct {
	Drop        bool // --columns lists none of its columns
	Categorical bool // none of its columns is a predictor
	Unpenalized bool // no penalty would cover any of its columns
}

// Idle may be called once the columns are chosen.
func (r *Regression) Idle() Idle {
	f := r.frame
	// Both lists were resolved when the predictors were chosen, so they have no error.
	listed, _ := f.data.findAll(f.spec.Columns)
	dropped, _ := f.data.findAll(f.spec.Drop)
	isListed := func(column int) bool { return slices.Contains(listed, column) }
	isCategorical := func(v *variable) bool { return v.kind() == table.Exact }
	return Idle{
		Drop:        f.spec.Columns != "" && !slices.ContainsFunc(dropped, isListed),
		Categorical: !slices.ContainsFunc(f.predictors, isCategorical),
		Unpenalized: len(f.spec.Penalties) > 0 && !slices.ContainsFunc(f.spec.Penalties, r.wouldCoverUnpenalized),
	}
}

// wouldCoverUnpenalized reports whether --unpenalized takes a column from a penalty.
func (r *Regression) wouldCoverUnpenalized(p Penalty) bool {
	if p.cols == "" {
		return true
	}
	covered, _ := r.coefficientsOf("--penalty ridge", p.cols) // it was resolved when p was built
	return slices.ContainsFunc(covered, func(coefficient int) bool { return !r.isPenalized(coefficient) })
}
