package dense

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A response is the part of the standard form that depends on one y.
type response struct {
	y      []float64 // an element for each row of a
	beyond []float64 // the part that no column reaches, or a vector of its norm
	rest   float64   // its sum of squares
	topY   []float64 // the part that the free columns fit
	mean   float64
	size   float64 // what the rounding errors in y are relative to
	flat   bool    // its residuals do not depend on λ
	err    error   // why it cannot be fitted
}

// newResponses projects the free columns away from those that follow X's cols in data.
func newResponses(data *centred, cols int, free *freeFit) []response {
	columns := data.Slice(0, data.Rows, cols, data.Cols)
	free.q.ApplyTColumns(columns)
	rows := columns.Transposed()
	responses := make([]response, rows.Rows)
	for k := range responses {
		j := cols + k
		r := response{
			y:    rows.Row(k)[free.rank():],
			topY: rows.Row(k)[:free.rank()],
			mean: data.means[j],
			size: data.sizes[j],
		}
		if data.tooSmall[j] {
			r.err = solver.Underflow(j, cols)
		}

		// The free columns fit y exactly if no more is left of it than the rounding
		// of the projection and of y's own values.
		ofProjection := 16 * finite.Epsilon * r.size / free.leastPivot
		ofValues := finite.Epsilon * math.Abs(r.mean) * math.Sqrt(data.weight)
		r.flat = kernel.Norm(r.y) <= ofProjection+ofValues
		if r.flat || r.err != nil {
			r.size = 0
			clear(r.y)
		}
		responses[k] = r
	}
	return responses
}

// keep replaces y by the first rows of its rotation, and the others make the rest.
func (r *response) keep(rotated []float64, rows int) {
	r.y = rotated[:rows]
	r.beyond = rotated[rows:]
	r.rest = kernel.Dot(r.beyond, r.beyond)
}

// responseRows returns a copy of every y, one above the other.
func (s *standardForm) responseRows() kernel.Matrix {
	rows := kernel.New(len(s.responses), len(s.responses[0].y))
	for k, r := range s.responses {
		copy(rows.Row(k), r.y)
	}
	return rows
}

// responseColumns returns them side by side.
func (s *standardForm) responseColumns() kernel.Matrix { return s.responseRows().Transposed() }
