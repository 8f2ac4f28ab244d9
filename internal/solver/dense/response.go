package dense

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// A response is the part of the standard form that depends on one y.
type response struct {
	y    []float64 // an element for each row of a
	rest float64   // the sum of squares that no column reaches
	topY []float64 // the part that the free columns fit
	mean float64
	size float64 // what the rounding errors in y are relative to
	flat bool    // its residuals do not depend on λ
}

// newResponse projects the free columns away from column j of data.
func newResponse(data *centred, j int, free *freeFit) response {
	y := data.Column(j)
	free.q.ApplyT(y)
	r := response{
		y:    y[free.rank():],
		topY: y[:free.rank()],
		mean: data.means[j],
		size: data.sizes[j],
	}

	// The free columns fit y exactly if no more is left of it than the rounding
	// of the projection and of y's own values.
	ofProjection := 16 * finite.Epsilon * r.size / free.leastPivot
	ofValues := finite.Epsilon * math.Abs(r.mean) * math.Sqrt(data.weight)
	if kernel.Norm(r.y) <= ofProjection+ofValues {
		r.flat = true
		r.size = 0
		clear(r.y)
	}
	return r
}

// keep replaces y by the first rows of its rotation, and adds the others to rest.
func (r *response) keep(rotated []float64, rows int) {
	r.y = rotated[:rows]
	r.rest += kernel.Dot(rotated[rows:], rotated[rows:])
}
