package covariance

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// C's diagonal is aᵀCa for each unit vector a. Under ridge, most of those pass
// through the frame unchanged but for their scale, and their coordinates are simply a
// column of V. That keeps the diagonal of a wide problem from costing p² for each vector.

// leastOutside is the least 1 − ‖column of V‖² that is taken from that subtraction.
// It then has twelve digits. No more columns than V has rows can be under it.
const leastOutside = 1e-4

// units holds what a family knows of the unit vectors. Those of pins are in neither list.
type units struct {
	simple    []simpleUnits
	projected []projectedUnits
}

// simpleUnits is a batch of unit vectors whose coordinates are columns of one block's V.
type simpleUnits struct {
	block        int
	coefficients []int
	places       []int     // in the block
	outside      []float64 // 1 − ‖column of V‖²
}

// projectedUnits is a batch of the others.
type projectedUnits struct {
	coefficients []int
	projection
}

// Diagonal returns C's.
func (c *denseMatrix) Diagonal(ctx context.Context) ([]float64, error) {
	var m kernel.Multiplier
	u, err := c.family.findUnits(ctx, &m)
	if err != nil {
		return nil, err
	}
	diagonal := make([]float64, c.family.coefficients+1)
	set := func(coefficients []int, p projection) {
		for k, v := range c.finish(&m, p) {
			diagonal[coefficients[k]] = v
		}
	}
	for _, batch := range u.simple {
		if ctx.Err() == nil {
			set(batch.coefficients, batch.project(c.family.frame))
		}
	}
	for _, batch := range u.projected {
		if ctx.Err() == nil {
			set(batch.coefficients, batch.projection)
		}
	}
	return diagonal, cmp.Or(ctx.Err(), checkFinite(diagonal))
}

// findUnits sorts the unit vectors, and projects those that are not simple.
func (f *Family) findUnits(ctx context.Context, m *kernel.Multiplier) (*units, error) {
	f.unitsLock.Lock()
	defer f.unitsLock.Unlock()
	if f.units != nil {
		return f.units, nil
	}

	u := &units{simple: f.simpleUnits()}
	settled := make([]bool, f.coefficients+1)
	settled[f.coefficients] = f.frame.Weight == 0
	for _, pin := range f.frame.Pins {
		settled[pin.Column] = true
	}
	for _, batch := range u.simple {
		for _, j := range batch.coefficients {
			settled[j] = true
		}
	}
	var others []int
	for j := range settled {
		if !settled[j] {
			others = append(others, j)
		}
	}

	for batch := range slices.Chunk(others, f.batchSize()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x := kernel.New(len(batch), f.coefficients)
		h := make([]float64, len(batch))
		for i, j := range batch {
			if j < f.coefficients {
				x.Set(i, j, 1)
			} else {
				h[i] = 1
			}
		}
		u.projected = append(u.projected, projectedUnits{batch, f.project(m, x, h)})
	}
	f.units = u
	return u, nil
}

func (f *Family) simpleUnits() []simpleUnits {
	const batchSize = 480
	frame := f.frame
	if frame.Root != nil {
		return nil
	}
	moved := columnSquares(frame.Free.matrix()) // not 0 for a unit vector that steps 2 and 3 change
	for _, pin := range frame.Pins {
		kernel.AddSquares(moved, pin.Direction)
	}

	var batches []simpleUnits
	for b, block := range frame.Blocks {
		var inside []float64
		if block.hasOutside() {
			inside = columnSquares(block.Vectors.matrix())
		}
		batch := simpleUnits{block: b}
		for place, at := range block.Columns {
			j := frame.Held[at]
			if moved[j] != 0 || inside != nil && 1-inside[place] < leastOutside {
				continue
			}
			if len(batch.places) == batchSize {
				batches = append(batches, batch)
				batch = simpleUnits{block: b}
			}
			batch.coefficients = append(batch.coefficients, j)
			batch.places = append(batch.places, place)
			if inside != nil {
				batch.outside = append(batch.outside, 1-inside[place])
			}
		}
		batches = append(batches, batch)
	}
	return batches
}

// project returns what Family.project would.
func (u simpleUnits) project(frame *Frame) projection {
	count := len(u.coefficients)
	p := projection{
		fixed:       make([]float64, count),
		coordinates: kernel.New(frame.rank(), count),
		outside:     make([][]float64, len(frame.Blocks)),
	}
	scales := make([]float64, count)
	for k, j := range u.coefficients {
		scales[k] = frame.scaleOf(j)
	}
	for k, outside := range u.outside {
		p.outside[u.block] = append(p.outside[u.block], outside*scales[k]*scales[k])
	}

	from := 0
	for _, earlier := range frame.Blocks[:u.block] {
		from += earlier.rank()
	}
	vectors := frame.Blocks[u.block].Vectors
	if vectors == nil {
		for k, place := range u.places {
			p.coordinates.Set(from+place, k, scales[k])
		}
		return p
	}
	for i := range vectors.Rows {
		vector, row := vectors.matrix().Row(i), p.coordinates.Row(from+i)
		for k, place := range u.places {
			row[k] = vector[place] * scales[k]
		}
	}
	return p
}
