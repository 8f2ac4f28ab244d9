package design

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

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
	stored, err := isSummary(ctx, files, spec.Data)
	if err != nil {
		return nil, err
	}
	open := openRows
	if stored {
		open = openStored
	}
	r, err := open(ctx, files, spec)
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

// openRows is OpenRegression for a DATA that has rows, but for the penalties.
func openRows(ctx context.Context, files *Files, spec Spec) (*Regression, error) {
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	r := &Regression{frame: f}
	if err := r.chooseColumns(ctx); err != nil {
		return nil, err
	}
	if err := r.makeData(ctx); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Regression) chooseColumns(ctx context.Context) error {
	if err := r.chooseResponse(); err != nil {
		return err
	}
	if err := r.choosePredictors(); err != nil {
		return err
	}
	if err := r.resolve(ctx); err != nil {
		return err
	}
	if !r.dataHasPredictors() {
		return r.noPredictors()
	}
	if r.spec.Unpenalized == "" {
		return nil
	}
	var err error
	r.Unpenalized, err = r.coefficientsOf("--unpenalized", r.spec.Unpenalized)
	return err
}

func (r *Regression) isPenalized(coefficient int) bool {
	_, free := slices.BinarySearch(r.Unpenalized, coefficient)
	return !free
}

func (r *Regression) makeData(ctx context.Context) error {
	if r.matrix != nil {
		return r.load(ctx)
	}
	r.stream()
	return nil
}

// stream makes Data of a table, in which covariates are unpenalised columns.
func (r *Regression) stream() {
	for _, v := range r.predictors {
		if v.sheet == r.covariates {
			r.Unpenalized = append(r.Unpenalized, r.span(v)...)
		}
	}
	r.Data = linsys.Stream{
		Rows:      r.data.rows(),
		Cols:      r.width,
		Responses: len(r.responses),
		Sparse:    r.isSparse(),
		Scan:      r.scanComplete,
	}
}

// scanComplete makes a pass over the rows that lack no number.
func (r *Regression) scanComplete(ctx context.Context, visit func(x mat.Matrix, y, weights []float64) error) error {
	return r.scan(ctx, func(b *batch) error {
		b.dropIncomplete()
		if b.x.Rows == 0 {
			return nil
		}
		x, err := b.matrix(r.width)
		if err != nil {
			return err
		}
		return visit(x, b.y, b.weights)
	})
}

// load makes Data of a matrix, beside which the batches' predictors are the
// covariates. The matrix keeps its rows, and one that is left out gets the
// weight 0.
func (r *Regression) load(ctx context.Context) error {
	n := r.data.rows()
	perRow := r.storedWidth() + len(r.responses) + 1 // the covariates, the responses and the weight
	if err := r.data.affordNumbers(float64(n) * float64(perRow)); err != nil {
		return err
	}
	y := make([]float64, n*len(r.responses))
	weights := make([]float64, n)
	covariates := r.newKeptRows(n)
	err := r.scan(ctx, func(b *batch) error {
		for i, complete := range b.complete {
			if !complete {
				covariates.skip()
				continue
			}
			row := b.first + i
			copy(y[row*b.responses:], b.ys(i))
			weights[row] = b.weight(i)
			covariates.add(b, i)
		}
		return nil
	})
	if err != nil {
		return err
	}
	data := linsys.Regression{X: r.matrix, Y: y, Responses: len(r.responses)}
	if r.weights != nil || r.tally.incomplete > 0 {
		data.Weights = weights
	}
	if r.width > 0 {
		data.Covariates, err = covariates.matrix(r.width)
	}
	r.Data = data
	return err
}

// Account may be called once Data has been scanned.
func (r *Regression) Account() Account {
	a := r.account()
	a.Names = coefficientNames(r.describePredictors())
	a.Rows = r.describeRows(r.tally.incomplete, 0)
	a.Columns = r.describeColumns()
	if r.tally.incomplete > 0 {
		a.Warnings = append(a.Warnings, r.missingWarning("left out %d of %d rows for a missing number: %s"))
	}
	a.Warnings = slices.Concat(a.Warnings, r.columnWarnings(), r.levelWarnings())
	return a
}

// Models returns the fits as they are saved, less any that has failed.
func (r *Regression) Models(results []*gcv.Result) ([]*gcv.Model, error) {
	return r.models(results, r.describePredictors()...)
}

func (f *frame) models(results []*gcv.Result, predictors ...gcv.Predictor) ([]*gcv.Model, error) {
	var models []*gcv.Model
	for k, result := range results {
		if result.Status == gcv.Failed {
			continue
		}
		model, err := gcv.NewModel(result, predictors...)
		if err != nil {
			return nil, err
		}
		model.Response = f.responses[k].name()
		models = append(models, model)
	}
	return models, nil
}
