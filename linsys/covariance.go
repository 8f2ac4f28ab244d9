package linsys

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Covariance is C = (AᵀWA + ΣλₖPₖ)⁻¹, where A is the whole design with its
// intercept. Times the residual variance it is that of the coefficients, mgcv's Vp.
// It is held in a form no larger than the solver's own factors, so it is not p×p
// for a wide or sparse problem. It may be used from several goroutines.
type Covariance struct {
	matrix       covariance.Matrix
	coefficients int
}

// Covariance returns C at one λ for each penalty. It needs Settings.SE. For a
// [Series], see [Solution.Variances].
func (s *System) Covariance(ctx context.Context, lambdas []float64) (*Covariance, error) {
	if err := s.check(ctx, lambdas); err != nil {
		return nil, err
	}
	if !s.problem.Variances {
		return nil, errors.New("a covariance needs Settings.SE")
	}
	variances, ok := s.solver.(solver.Variances)
	if !ok {
		return nil, errNoVariances
	}
	matrix, err := variances.Covariance(ctx, lambdas)
	if err != nil {
		return nil, err
	}
	return &Covariance{matrix: matrix, coefficients: s.problem.Cols}, nil
}

var errEmptyCovariance = errors.New("the covariance is nil or empty")

// Cols returns the number of coefficients, the intercept not counted.
func (c *Covariance) Cols() int {
	if c == nil {
		return 0
	}
	return c.coefficients
}

func (c *Covariance) ready(ctx context.Context) error {
	switch {
	case c.Cols() == 0:
		return errEmptyCovariance
	case ctx == nil:
		return errNilContext
	}
	return nil
}

// Diagonal returns C's diagonal: an element for each coefficient, and last the
// intercept's, which is 0 if there is none.
func (c *Covariance) Diagonal(ctx context.Context) ([]float64, error) {
	if err := c.ready(ctx); err != nil {
		return nil, err
	}
	diagonal, err := c.matrix.Diagonal(ctx)
	if err == nil && !finite.All(diagonal) {
		return nil, fmt.Errorf("%w: a variance is not finite", ErrPrecision)
	}
	return diagonal, err
}

// Quadratic returns aᵀCa for each a = [row of x, 1], where x has a column for each
// coefficient. For a row that was fitted, that times its weight is its leverage.
func (c *Covariance) Quadratic(ctx context.Context, x mat.Matrix) ([]float64, error) {
	x = forSolvers(x)
	if err := c.checkRows(ctx, x); err != nil {
		return nil, err
	}
	return c.matrix.Quadratic(ctx, x)
}

func (c *Covariance) checkRows(ctx context.Context, x mat.Matrix) error {
	if err := c.ready(ctx); err != nil {
		return err
	}
	rows, cols, err := matrices.Dims(x)
	if err == nil && cols != c.coefficients {
		return fmt.Errorf("x is %d×%d, but the covariance is of %d coefficients", rows, cols, c.coefficients)
	}
	return err
}

// storedCovariance is the JSON of a Covariance.
type storedCovariance struct {
	Coefficients int `json:"coefficients"`
	covariance.Stored
}

// MarshalJSON writes C as a saved model holds it. Numbers keep every bit.
func (c *Covariance) MarshalJSON() ([]byte, error) {
	if c.Cols() == 0 {
		return nil, errEmptyCovariance
	}
	return json.Marshal(storedCovariance{Coefficients: c.coefficients, Stored: c.matrix.Stored()})
}

// UnmarshalJSON replaces c by what MarshalJSON wrote. After an error c is as it was.
func (c *Covariance) UnmarshalJSON(data []byte) error {
	if c == nil {
		return errEmptyCovariance
	}
	var stored storedCovariance
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	matrix, err := stored.Open(stored.Coefficients)
	if err != nil {
		return err
	}
	*c = Covariance{matrix: matrix, coefficients: stored.Coefficients}
	return nil
}

// Covariances are those of several responses, with the same coefficients. The
// methods share the work and the space that the responses of one reduction have
// in common. An entry may be nil, for a response that has none.
type Covariances []*Covariance

// coefficients returns the number that the entries agree on, or 0 if all are nil.
func (list Covariances) coefficients() (int, error) {
	count := 0
	for _, c := range list {
		if c == nil {
			continue
		}
		if c.coefficients == 0 || count != 0 && c.coefficients != count {
			return 0, errors.New("the covariances are empty, or not of the same coefficients")
		}
		count = c.coefficients
	}
	return count, nil
}

// Quadratic returns each entry's [Covariance.Quadratic], or nil for a nil one.
func (list Covariances) Quadratic(ctx context.Context, x mat.Matrix) ([][]float64, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	if _, err := list.coefficients(); err != nil {
		return nil, err
	}
	x = forSolvers(x)
	var present []covariance.Matrix
	for _, c := range list {
		if c == nil {
			continue
		}
		if err := c.checkRows(ctx, x); err != nil {
			return nil, err
		}
		present = append(present, c.matrix)
	}
	found, err := covariance.Quadratics(ctx, present, x)
	if err != nil {
		return nil, err
	}
	values := make([][]float64, len(list))
	for k, c := range list {
		if c != nil {
			values[k] = found[0]
			found = found[1:]
		}
	}
	return values, nil
}

// storedCovariances is the JSON of Covariances.
type storedCovariances struct {
	Coefficients int                 `json:"coefficients"`
	List         []covariance.Stored `json:"list"`
}

// MarshalJSON writes the list as a file of several models holds it.
func (list Covariances) MarshalJSON() ([]byte, error) {
	coefficients, err := list.coefficients()
	if err != nil {
		return nil, err
	}
	stored := make([]covariance.Stored, len(list))
	for k, c := range list {
		if c != nil {
			stored[k] = c.matrix.Stored()
		}
	}
	return json.Marshal(storedCovariances{Coefficients: coefficients, List: covariance.Share(stored)})
}

// UnmarshalJSON replaces the list by what MarshalJSON wrote. After an error it is as it was.
func (list *Covariances) UnmarshalJSON(data []byte) error {
	if list == nil {
		return errEmptyCovariance
	}
	var stored storedCovariances
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	opened, err := covariance.OpenAll(stored.List, stored.Coefficients)
	if err != nil {
		return err
	}
	*list = make(Covariances, len(opened))
	for k, matrix := range opened {
		if matrix != nil {
			(*list)[k] = &Covariance{matrix: matrix, coefficients: stored.Coefficients}
		}
	}
	return nil
}
