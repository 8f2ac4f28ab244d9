package gcv

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/linsys"
)

// Predict returns ŷ for each row of x, which has a column for each coefficient, or
// one for a spline. NaN in x is a missing value, and gives NaN for its row.
func (m *Model) Predict(x mat.Matrix) ([]float64, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	x = unwrapped(x)
	rows, err := m.checkRows(x)
	if err != nil {
		return nil, err
	}
	if m.Spline != nil {
		return m.splineValues(x), nil
	}
	predicted := make([]float64, rows)
	switch x := x.(type) {
	case *linsys.MatrixFree:
		x.Apply(predicted, m.Coefficients)
	case mat.NonZeroDoer:
		x.DoNonZero(func(i, j int, v float64) { predicted[i] += v * m.Coefficients[j] })
	default:
		read := matrices.Rows(x)
		scratch := make([]float64, len(m.Coefficients))
		for i := range rows {
			predicted[i] = floats.Dot(read(scratch, i), m.Coefficients)
		}
	}
	for i := range predicted {
		predicted[i] += m.Intercept
	}
	return predicted, nil
}

// checkRows returns how many rows x has, if it suits the model.
func (m *Model) checkRows(x mat.Matrix) (int, error) {
	rows, cols, err := matrices.Dims(x)
	free, isFree := x.(*linsys.MatrixFree)
	if isFree && free != nil && free.Apply == nil {
		err = matrices.ErrNil
	}
	if err != nil {
		return 0, fmt.Errorf("x cannot be used: %w, and the model has %d coefficients", err, len(m.Coefficients))
	}
	if m.Spline != nil && cols != 1 {
		return 0, fmt.Errorf("x is %d×%d, but a spline takes one column", rows, cols)
	}
	if cols != m.columns() {
		return 0, fmt.Errorf("x is %d×%d, but the model has %d coefficients", rows, cols, len(m.Coefficients))
	}
	return rows, nil
}

// unwrapped undoes mat.Transpose around a sparse or matrix-free matrix, which
// would otherwise be read element by element.
func unwrapped(x mat.Matrix) mat.Matrix {
	transpose, ok := x.(mat.Untransposer)
	if !ok || matrices.IsNil(x) {
		return x
	}
	switch inner := unwrapped(transpose.Untranspose()).(type) {
	case *linsys.MatrixFree:
		return inner.T()
	case mat.NonZeroDoer:
		return matrices.Sparse{Matrix: matrices.Compressed(inner.(mat.Matrix))}.T()
	}
	return x
}

// Interval is a prediction, and how sure it is.
type Interval struct {
	Predicted float64

	// SE is the standard error of Predicted, as an estimate of the mean.
	SE float64

	// Lower and Upper hold a new observation of weight 1.
	Lower, Upper float64
}

// Intervals is Predict with prediction intervals of the given level, such as 0.95,
// from Student's t on n − edf. The model must be of a fit with Settings.SE.
func (m *Model) Intervals(ctx context.Context, x mat.Matrix, level float64) ([]Interval, error) {
	predicted, err := m.Predict(x)
	switch {
	case err != nil:
		return nil, err
	case !m.HasSE():
		return nil, errors.New("the model has no standard errors; it must be of a fit with Settings.SE")
	case !(level > 0 && level < 1):
		return nil, fmt.Errorf("the level is %g, but must be between 0 and 1, such as 0.95", level)
	}
	quadratics, err := m.variances(ctx, x)
	if err != nil {
		return nil, err
	}
	quantile := distuv.StudentsT{Sigma: 1, Nu: m.ResidualDF}.Quantile((1 + level) / 2)
	intervals := make([]Interval, len(predicted))
	for i, mean := range predicted {
		c := quadratics[i]
		if math.IsNaN(mean) {
			c = mean
		}
		reach := quantile * standardError(m.Sigma2, c+1)
		intervals[i] = Interval{Predicted: mean, SE: standardError(m.Sigma2, c), Lower: mean - reach, Upper: mean + reach}
	}
	return intervals, nil
}

// variances returns that of each prediction, for noise of variance 1.
func (m *Model) variances(ctx context.Context, x mat.Matrix) ([]float64, error) {
	if m.Spline != nil {
		return m.splineVariances(ctx, x)
	}
	return m.Covariance.Quadratic(ctx, x)
}
