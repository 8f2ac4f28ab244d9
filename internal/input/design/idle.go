package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Idle says which flags about columns, if they were given, changed nothing.
type Idle struct {
	Drop        bool // --columns lists none of its columns
	Categorical bool // none of its columns is a predictor
}

// Idle may be called once the columns are chosen.
func (f *frame) Idle() Idle {
	// Both lists were resolved when the predictors were chosen, so they have no error.
	listed, _ := f.data.findAll(f.spec.Columns)
	dropped, _ := f.data.findAll(f.spec.Drop)
	isListed := func(column int) bool { return slices.Contains(listed, column) }
	isCategorical := func(v *variable) bool { return v.kind() == table.Exact }
	return Idle{
		Drop:        f.spec.Columns != "" && !slices.ContainsFunc(dropped, isListed),
		Categorical: !slices.ContainsFunc(f.predictors, isCategorical),
	}
}
