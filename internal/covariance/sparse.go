package covariance

// The sparse solver's form holds the matrix M that it factorises. With a = [x, 1],
//
//	aᵀCa = dᵀM⁻¹d,   where d = [Scale∘x − Centre, 1 or 0 for the intercept].
//
// M may have further rows, of auxiliary unknowns with negative pivots, where d is 0.
// It is far smaller than its factor, so it is M that is stored. The factor, and
// M⁻¹ where the factor has entries, are made when they are first needed.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Columns say how a row of the data becomes d.
type Columns struct {
	Scale     Floats `json:"scale"`
	Centre    Floats `json:"centre"`
	Intercept bool   `json:"intercept"`
}

// Sparse is that form as it is stored.
type Sparse struct {
	Columns

	// Upper is M's upper triangle in the order of elimination. Its row and column k
	// are M's Order[k].
	Upper *Nonzeros `json:"upper"`
	Order Ints      `json:"order"`
}

func (s *Sparse) open(coefficients int) (Matrix, error) {
	n := len(s.Order)
	switch {
	case len(s.Scale) != coefficients || len(s.Centre) != coefficients:
		return nil, damaged("its columns do not match the coefficients")
	case n <= coefficients || !distinct(s.Order, n):
		return nil, damaged("its order does not match the coefficients")
	case !s.Upper.fits(n) || s.Upper.rows() != n:
		return nil, damaged("its matrix has the wrong size")
	}
	m := csr.Build(n, n, func(add func(i, j int, v float64)) {
		for k, i := range s.Order {
			for at := s.Upper.Start[k]; at < s.Upper.Start[k+1]; at++ {
				j := s.Order[s.Upper.Index[at]]
				add(i, j, s.Upper.Values[at])
				if j != i {
					add(j, i, s.Upper.Values[at])
				}
			}
		}
	})
	analysis, err := cholesky.Analyze([]*csr.Matrix{m}, s.Order, coefficients+1, affordFactor)
	if err != nil {
		return nil, err
	}
	return NewSparseFamily(analysis, s.Columns).At([]float64{1}), nil
}

func affordFactor(bytes float64) error {
	limit := float64(memory.Limit(0))
	if bytes > limit {
		return fmt.Errorf("the stored covariance needs about %s of memory, and there are %s", memory.Format(bytes), memory.Format(limit))
	}
	return nil
}

// A SparseFamily gives C for any weighted sum M of some analysed parts. All of them share a
// few factors, so that memory does not grow with the number of responses.
type SparseFamily struct {
	analysis *cholesky.Analysis
	columns  Columns
	centred  []int // the columns whose centre is not 0

	mutex  sync.Mutex // held while an inverse is made or read
	recent []inverted // the latest last
}

type inverted struct {
	weights []float64
	factor  *cholesky.Factor
	inverse *cholesky.Inverse
}

// NewSparseFamily returns the family of the analysed parts.
func NewSparseFamily(analysis *cholesky.Analysis, columns Columns) *SparseFamily {
	s := &SparseFamily{analysis: analysis, columns: columns}
	for j, centre := range columns.Centre {
		if centre != 0 {
			s.centred = append(s.centred, j)
		}
	}
	return s
}

// At returns C for the given weights of the parts.
func (s *SparseFamily) At(weights []float64) Matrix { return sparseMatrix{s, slices.Clone(weights)} }

// keptBytes is the memory that factors are kept in, unless one alone takes more.
const keptBytes = 256 << 20

// inverse returns that of the weighted sum. The mutex must be held.
func (s *SparseFamily) inverse(ctx context.Context, weights []float64) (*cholesky.Inverse, error) {
	for _, kept := range s.recent {
		if slices.Equal(kept.weights, weights) {
			return kept.inverse, nil
		}
	}
	var factor *cholesky.Factor
	each := 2 * cholesky.Bytes(s.analysis.Size())
	if len(s.recent) > 0 && float64(len(s.recent)+1)*each > keptBytes {
		factor = s.recent[0].factor
		s.recent = slices.Delete(s.recent, 0, 1)
	} else {
		factor = s.analysis.NewFactor()
	}

	_, err := factor.Factorize(ctx, weights, nil, 1)
	if errors.Is(err, cholesky.ErrPivot) {
		return nil, fmt.Errorf("the covariance has no factor: %w", err)
	}
	if err != nil {
		return nil, err
	}
	inverse, err := factor.Invert(ctx)
	if err != nil {
		return nil, err
	}
	s.recent = append(s.recent, inverted{weights: weights, factor: factor, inverse: inverse})
	return inverse, nil
}

// A sparseMatrix is one of the sums.
type sparseMatrix struct {
	*SparseFamily
	weights []float64
}

func (m sparseMatrix) Stored() Stored {
	upper, order := m.analysis.Sum(m.weights)
	return Stored{Sparse: &Sparse{Columns: m.columns, Upper: NewNonzeros(upper), Order: order}}
}

func (m sparseMatrix) Diagonal(ctx context.Context) ([]float64, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	inverse, err := m.inverse(ctx, m.weights)
	if err != nil {
		return nil, err
	}
	var diagonal []float64
	for j, scale := range m.columns.Scale {
		diagonal = append(diagonal, scale*inverse.Diagonal(j)*scale)
	}
	intercept := m.quadratic(inverse.NewQuadratic(), nil, nil) // which is the fit at x = 0
	return append(diagonal, intercept), nil
}

func (m sparseMatrix) Quadratic(ctx context.Context, x mat.Matrix) ([]float64, error) {
	const rowsPerTask = 256
	_, cols := x.Dims()
	if cols != len(m.columns.Scale) {
		return nil, fmt.Errorf("there are %d columns, but the covariance is of %d coefficients", cols, len(m.columns.Scale))
	}
	rows := matrices.Compressed(x)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	inverse, err := m.inverse(ctx, m.weights)
	if err != nil {
		return nil, err
	}

	values := make([]float64, rows.Rows)
	quadratics := make([]*cholesky.Quadratic, parallel.Workers())
	for worker := range quadratics {
		quadratics[worker] = inverse.NewQuadratic()
	}
	parallel.Ranges(rows.Rows, rowsPerTask, len(quadratics), func(worker, lo, hi int) {
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			index, value := rows.Row(i)
			values[i] = m.quadratic(quadratics[worker], index, value)
		}
	})
	return values, ctx.Err()
}

// quadratic returns dᵀM⁻¹d for a row with the given nonzeros.
func (s *SparseFamily) quadratic(q *cholesky.Quadratic, index []int, value []float64) float64 {
	const maxRounding = 1e-10 // of the result; past it, substitution is worth its cost
	c := s.columns
	q.Reset()
	centred := s.centred
	for k, j := range index {
		for len(centred) > 0 && centred[0] <= j {
			if centred[0] < j {
				q.Set(centred[0], -c.Centre[centred[0]])
			}
			centred = centred[1:]
		}
		q.Set(j, c.Scale[j]*value[k]-c.Centre[j])
	}
	for _, j := range centred {
		q.Set(j, -c.Centre[j])
	}
	if c.Intercept {
		q.Set(len(c.Scale), 1)
	}

	result, rounding := q.Selected()
	if rounding <= maxRounding*result {
		return result
	}
	return max(0, q.Substituted())
}
