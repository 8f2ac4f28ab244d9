package design

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// frame is sheets side by side, and the roles of their columns. Any role may be empty.
type frame struct {
	spec                Spec
	sheets              []*sheet // those of the next three that were given
	data, y, covariates *sheet

	responses []*variable
	hasList   bool // they were asked for as a list, which may be of one

	// ownGaps says that a row which lacks one of a list of responses still counts for the others.
	ownGaps bool

	weights, x *variable
	predictors []*variable
	width      int         // of the predictors, with their levels expanded
	unusable   []*variable // would be predictors, but hold dates, labels or nothing

	// The predictors of a DATA that is a matrix in memory are not read in batches.
	// They stay in matrix, and their coefficients come first.
	matrixColumns []int
	matrix        mat.Matrix

	// isPiece says that the rows are only some of a table's, so that none need be usable.
	isPiece bool

	tally   tally
	failure error // what was wrong with the rows in the last pass
}

func openFrame(ctx context.Context, files *Files, spec Spec) (*frame, error) {
	f := &frame{spec: spec}
	inputs := []struct {
		path  string
		sheet **sheet
	}{
		{spec.Data, &f.data},
		{spec.Y, &f.y},
		{spec.Covariates, &f.covariates},
	}
	for _, input := range inputs {
		if input.path == "" {
			continue
		}
		s, err := openSheet(ctx, files, input.path, &spec)
		if err != nil {
			return nil, err
		}
		*input.sheet = s
		f.sheets = append(f.sheets, s)
	}
	return f, nil
}

// resolve finds out what the chosen columns hold, and lays the predictors out.
func (f *frame) resolve(ctx context.Context) error {
	for _, s := range f.sheets {
		if err := s.resolve(ctx); err != nil {
			return err
		}
	}
	if err := f.checkRolesHoldNumbers(); err != nil {
		return err
	}
	f.layOutPredictors()
	if len(f.matrixColumns) == 0 {
		return nil
	}
	matrix, err := submatrix(f.data.matrix, f.matrixColumns)
	if err != nil {
		return f.data.errorf("%w", err)
	}
	f.matrix = matrix
	return nil
}

// checkRolesHoldNumbers refuses a response, weights or x of any other kind,
// except that x may be dates.
func (f *frame) checkRolesHoldNumbers() error {
	type role struct {
		v          *variable
		name, flag string
	}
	var roles []role
	for _, v := range f.responses {
		roles = append(roles, role{v, "the response", f.responseFlag()})
	}
	roles = append(roles, role{f.weights, "the weights", "-w"}, role{f.x, "x", "-x"})
	for _, role := range roles {
		v := role.v
		switch {
		case v == nil, v.kind() == table.Number:
		case f.isPiece && v.kind() == table.Empty:
		case v == f.x && v.kind() == table.Date:
		default:
			return v.sheet.errorf("column %s %s, but %s must be numbers; choose another column with %s",
				v.quoted(), v.content(), role.name, role.flag)
		}
	}
	return nil
}

// Blame puts the name of the data's file before an error from solving it.
func (f *frame) Blame(err error) error {
	switch {
	case f.failure != nil:
		return f.failure
	case err == nil, errors.Is(err, gcv.ErrSettings):
		return err
	}
	return f.data.errorf("%w", err)
}
