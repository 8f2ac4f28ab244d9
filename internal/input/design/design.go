// Package design turns input files into the data of a problem.
//
// Each file is a sheet of columns. A frame lays the sheets side by side, gives
// the chosen columns their roles, and reads them as batches of numbers. A table
// is read anew for every pass, so memory does not grow with its rows.
package design

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/linsys"
)

// Spec says which files to read and how. Its fields are the command's arguments
// and flags as typed, and "" is one that was not given.
type Spec struct {
	Data, Y, Covariates string // paths

	Response, Weights, X                    string // COL
	Columns, Drop, Unpenalized, Categorical string // COLS

	Penalties []Penalty
	Reading   table.Options

	// RefuseMissing makes a missing number an error.
	RefuseMissing bool

	// MaxMemory is in bytes, and 0 is the default.
	MaxMemory int64
}

// Paths returns every file that s names.
func (s *Spec) Paths() []string {
	paths := []string{s.Data, s.Y, s.Covariates}
	for _, p := range s.Penalties {
		paths = append(paths, p.paths...)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// Regression is a response and its predictors. It reads from the Files that it
// was opened with, which must stay open.
type Regression struct {
	Data        linsys.Data
	Penalties   []linsys.Penalty
	Unpenalized []int // in rising order

	*frame
}

// OpenRegression chooses the columns that spec asks for. The rows of a table are
// not read until Data is scanned.
func OpenRegression(ctx context.Context, files *Files, spec Spec) (*Regression, error) {
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	for _, step := range []func() error{f.chooseResponse, f.choosePredictors, func() error { return f.resolve(ctx) }} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(f.predictors, func(v *variable) bool { return v.sheet == f.data }) && f.matrix == nil {
		return nil, f.noPredictors()
	}
	r := &Regression{frame: f}
	if spec.Unpenalized != "" {
		if r.Unpenalized, err = f.coefficientsOf("--unpenalized", spec.Unpenalized); err != nil {
			return nil, err
		}
	}
	if f.matrix != nil {
		err = r.load(ctx)
	} else {
		r.stream()
	}
	if err != nil {
		return nil, err
	}
	for _, p := range spec.Penalties {
		penalty, err := p.build(ctx, files, r)
		if err != nil {
			return nil, err
		}
		r.Penalties = append(r.Penalties, penalty)
	}
	return r, nil
}

func (r *Regression) isPenalized(coefficient int) bool {
	_, free := slices.BinarySearch(r.Unpenalized, coefficient)
	return !free
}

// stream makes Data of a table, in which covariates are unpenalised columns.
func (r *Regression) stream() {
	for _, v := range r.predictors {
		if v.sheet == r.covariates {
			r.Unpenalized = append(r.Unpenalized, r.span(v)...)
		}
	}
	r.Data = linsys.Stream{
		Rows: r.data.rows(), Cols: r.width,
		Scan: func(ctx context.Context, visit func(x mat.Matrix, y, weights []float64) error) error {
			var x mat.Dense
			return r.scan(ctx, func(b *batch) error {
				if b.dropIncomplete(); b.x.Rows == 0 {
					return nil
				}
				x.SetRawMatrix(b.x)
				return visit(&x, b.y, b.weights)
			})
		},
	}
}

// load makes Data of a matrix. It keeps its rows, and one that is left out gets
// the weight 0.
func (r *Regression) load(ctx context.Context) error {
	n := r.data.rows()
	if err := afford(r.data.file, 8*float64(n)*float64(r.width+2), r.data.limit); err != nil {
		return err
	}
	y, weights, covariates := make([]float64, n), make([]float64, n), make([]float64, n*r.width)
	err := r.scan(ctx, func(b *batch) error {
		for i, complete := range b.complete {
			if at := b.first + i; complete {
				y[at], weights[at] = b.y[i], b.weight(i)
				copy(covariates[at*r.width:], b.row(i))
			}
		}
		return nil
	})
	data := linsys.Regression{X: r.matrix, Y: y}
	if r.weights != nil || r.tally.incomplete > 0 {
		data.Weights = weights
	}
	if r.width > 0 {
		data.Covariates = mat.NewDense(n, r.width, covariates)
	}
	r.Data = data
	return err
}

// Model returns the fit as it is saved.
func (r *Regression) Model(result *gcv.Result) (*gcv.Model, error) {
	model, err := gcv.NewModel(result, r.describePredictors()...)
	if err != nil {
		return nil, err
	}
	model.Response = r.response.name()
	return model, nil
}

// Fitted reads the rows again and visits each one's fitted value and residual,
// which are NaN where it was left out.
func (r *Regression) Fitted(ctx context.Context, result *gcv.Result, visit func(fitted, residual float64) error) error {
	return r.apply(ctx, result.Intercept, result.Coefficients, visit)
}

// Blame puts the name of the data's file before an error from solving it.
func (f *frame) Blame(err error) error {
	switch {
	case f.failure != nil:
		return f.failure
	case err == nil, errors.Is(err, gcv.ErrSettings):
		return err
	}
	return f.data.file.Errorf(0, "%w", err)
}
