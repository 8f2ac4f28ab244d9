package gcv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/linsys"
)

// Model is what prediction needs of a fit: ŷ = Intercept + xᵀ·Coefficients, or a
// spline's value at x. Its saved form is the file of the command's --save.
type Model struct {
	Response  string    `json:"response"`
	Lambdas   []float64 `json:"lambdas"`
	Intercept float64   `json:"intercept"`

	// Predictors say, in order, what the Coefficients belong to.
	Predictors   []Predictor `json:"predictors"`
	Coefficients []float64   `json:"coefficients"`

	// A fit with Settings.SE leaves these too, for [Model.Intervals]. ResidualDF is n − edf.
	Sigma2     float64            `json:"sigma2,omitempty"`
	ResidualDF float64            `json:"residual_df,omitempty"`
	Covariance *linsys.Covariance `json:"covariance,omitempty"`

	// Spline takes the place of the intercept, the coefficients and their covariance.
	Spline *linsys.Spline `json:"spline,omitempty"`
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

	// Date says that a spline's x is dates, which count as days since 1970.
	Date bool `json:"date,omitempty"`
}

// NewModel returns the model of a regression or a spline. With no predictors, the
// columns of X and then the covariates are named x1, x2 and so on.
func NewModel(r *Result, predictors ...Predictor) (*Model, error) {
	if r == nil || r.Fitted != nil && r.Spline == nil {
		return nil, errors.New("a model needs the result of a regression, or of a series with Series.Spline; any other series has only its fitted values")
	}
	m := &Model{
		Lambdas:      append([]float64{}, r.Lambdas...),
		Intercept:    r.Intercept,
		Coefficients: slices.Clone(r.Coefficients),
		Spline:       copySpline(r.Spline),
	}
	for _, p := range predictors {
		p.Levels = slices.Clone(p.Levels)
		m.Predictors = append(m.Predictors, p)
	}
	if len(predictors) == 0 {
		for j := range m.columns() {
			m.Predictors = append(m.Predictors, Predictor{Name: fmt.Sprintf("x%d", j+1)})
		}
	}
	if r.Covariance != nil || r.FittedSE != nil {
		m.Sigma2 = r.Sigma2
		m.ResidualDF = float64(r.N) - r.EDF
		m.Covariance = r.Covariance
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

// columns returns how many an x must have.
func (m *Model) columns() int {
	if m.Spline != nil {
		return 1
	}
	return len(m.Coefficients)
}

// HasSE reports whether the model can give [Model.Intervals].
func (m *Model) HasSE() bool {
	return m != nil && (m.Covariance != nil || m.Spline != nil && m.Spline.Weights != nil)
}

func (m *Model) check() error {
	if m != nil && m.Spline != nil {
		return m.checkSpline()
	}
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
	return m.checkErrors()
}

// checkErrors checks what Intervals needs, if the model has it.
func (m *Model) checkErrors() error {
	switch {
	case !m.HasSE():
		return nil
	case m.Covariance != nil && m.Covariance.Cols() != len(m.Coefficients):
		return fmt.Errorf("the covariance is of %d coefficients, but there are %d", m.Covariance.Cols(), len(m.Coefficients))
	case !(m.ResidualDF > 0) || m.Sigma2 < 0 || !finite.Is(m.Sigma2+m.ResidualDF):
		return errors.New("the fit leaves no degree of freedom for the residual variance, so the model can have no standard errors")
	}
	return nil
}
