package gcv

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/absent"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/linsys"
)

// Model is what prediction needs of a fit: ŷ = Intercept + xᵀ·Coefficients.
// Its saved form is the file of the command's --save.
type Model struct {
	Response  string    `json:"response"`
	Lambdas   []float64 `json:"lambdas"`
	Intercept float64   `json:"intercept"`

	// Predictors say, in order, what the Coefficients belong to.
	Predictors   []Predictor `json:"predictors"`
	Coefficients []float64   `json:"coefficients"`
}

// Predictor is a column of a table. It stands for one column of X or, if it has
// Levels, for an indicator column for each.
type Predictor struct {
	Name string `json:"name"`

	// Levels has "" for the missing level. Exact says that text must be spelled
	// as they are, in letter case too.
	Levels []string `json:"levels,omitempty"`
	Exact  bool     `json:"exact,omitempty"`

	// Covariate says that the column came from a table of covariates.
	Covariate bool `json:"covariate,omitempty"`
}

// modelVersion rises when an older reader would misread a saved model.
const (
	modelFormat  = "gcv-model"
	modelVersion = 1
)

type modelHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// NewModel returns the model of a regression. With no predictors, the columns
// of X and then the covariates are named x1, x2 and so on.
func NewModel(r *Result, predictors ...Predictor) (*Model, error) {
	if r == nil || r.Fitted != nil {
		return nil, errors.New("a model needs the result of a regression; a series has only its fitted values")
	}
	m := &Model{Lambdas: append([]float64{}, r.Lambdas...), Intercept: r.Intercept, Coefficients: slices.Clone(r.Coefficients)}
	for _, p := range predictors {
		p.Levels = slices.Clone(p.Levels)
		m.Predictors = append(m.Predictors, p)
	}
	if len(predictors) == 0 {
		for j := range m.Coefficients {
			m.Predictors = append(m.Predictors, Predictor{Name: fmt.Sprintf("x%d", j+1)})
		}
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

// ReadModel reads what [Model.Write] wrote, in this version or an earlier one.
func ReadModel(r io.Reader) (*Model, error) {
	if absent.Is(r) {
		return nil, errors.New("the model's reader is nil")
	}
	var text json.RawMessage
	var header modelHeader
	err := json.NewDecoder(r).Decode(&text)
	if err == nil {
		err = json.Unmarshal(text, &header)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("not a saved model, or a damaged one: %w", err)
	case header.Format != modelFormat || header.Version < 1:
		return nil, fmt.Errorf("not a saved model: it lacks the format %q or its version", modelFormat)
	case header.Version > modelVersion:
		return nil, fmt.Errorf("the model has format version %d, newer than the %d that this gcv reads; upgrade gcv, or fit the model again", header.Version, modelVersion)
	}
	m := &Model{Intercept: math.NaN()} // so that check notices its absence
	if err = json.Unmarshal(text, m); err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the saved model is damaged: %w", err)
	}
	return m, nil
}

// Write saves the model as JSON with a format version. Numbers keep every bit.
func (m *Model) Write(w io.Writer) error {
	if err := m.check(); err != nil {
		return err
	}
	if absent.Is(w) {
		return errors.New("the model's writer is nil")
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(struct {
		modelHeader
		*Model
	}{modelHeader{modelFormat, modelVersion}, m})
}

// Predict returns ŷ for each row of x, which has a column for each coefficient.
// NaN in x is a missing value, and gives NaN for its row.
func (m *Model) Predict(x mat.Matrix) ([]float64, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	x = unwrapped(x)
	rows, cols, err := matrices.Dims(x)
	free, isFree := x.(*linsys.MatrixFree)
	if isFree && free != nil && free.Apply == nil {
		err = matrices.ErrNil
	}
	if err != nil {
		return nil, fmt.Errorf("x cannot be used: %w, and the model has %d coefficients", err, len(m.Coefficients))
	}
	if cols != len(m.Coefficients) {
		return nil, fmt.Errorf("x is %d×%d, but the model has %d coefficients", rows, cols, len(m.Coefficients))
	}
	predicted := make([]float64, rows)
	add := func(i, j int, v float64) { predicted[i] += v * m.Coefficients[j] }
	switch x := x.(type) {
	case *linsys.MatrixFree:
		x.Apply(predicted, m.Coefficients)
	case mat.NonZeroDoer:
		x.DoNonZero(add)
	default:
		row := make([]float64, cols)
		for i := range rows {
			for j, v := range mat.Row(row, i, x) {
				add(i, j, v)
			}
		}
	}
	for i := range predicted {
		predicted[i] += m.Intercept
	}
	return predicted, nil
}

// unwrapped undoes mat.Transpose around a sparse or matrix-free matrix, which
// would otherwise be read element by element.
func unwrapped(x mat.Matrix) mat.Matrix {
	transpose, ok := x.(mat.Transpose)
	if !ok || matrices.IsNil(x) {
		return x
	}
	switch inner := unwrapped(transpose.Matrix).(type) {
	case *linsys.Sparse, *linsys.MatrixFree:
		return inner.T()
	}
	return x
}

func (m *Model) check() error {
	if m == nil || len(m.Coefficients) == 0 {
		return errors.New("the model has no coefficients")
	}
	width := 0
	for k, p := range m.Predictors {
		if k > 0 && m.Predictors[k-1].Covariate && !p.Covariate {
			return errors.New("the covariates must come last among the predictors")
		}
		width += max(1, len(p.Levels))
	}
	if width != len(m.Coefficients) {
		return fmt.Errorf("the predictors stand for %d columns, but there are %d coefficients", width, len(m.Coefficients))
	}
	if !finite.Is(m.Intercept) || !finite.All(m.Coefficients) {
		return errors.New("the intercept or a coefficient is missing or not finite")
	}
	return nil
}
