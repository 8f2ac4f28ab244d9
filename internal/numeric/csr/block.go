package csr

import "github.com/gcvselect/gcvselect/internal/parallel"

// Width is the number of vectors in a [Block]. A row of one is then a cache line,
// and an AVX-512 register.
const Width = 8

// Lanes holds a number for each vector of a [Block].
type Lanes [Width]float64

// All returns v in every lane.
func All(v float64) Lanes { return Lanes{v, v, v, v, v, v, v, v} }

// A Block is [Width] vectors of one length, side by side. No operation mixes
// lanes, so a vector's results do not depend on its neighbours.
type Block []Lanes

// Lane returns a copy of one of the vectors.
func (b Block) Lane(lane int) []float64 {
	v := make([]float64, len(b))
	for i := range b {
		v[i] = b[i][lane]
	}
	return v
}

// SetLane replaces one of the vectors.
func (b Block) SetLane(lane int, v []float64) {
	for i := range b {
		b[i][lane] = v[i]
	}
}

// rowsPerTask is enough of a block, a megabyte, to be worth a goroutine.
const rowsPerTask = 1 << 14

// Update sets b to keep·b + scale·x, lane by lane.
func (b Block) Update(keep, scale Lanes, x Block) {
	parallel.Ranges(len(b), rowsPerTask, parallel.Workers(), func(_, lo, hi int) {
		update(b[lo:hi], &keep, &scale, x[lo:hi])
	})
}

// Dot returns the inner product of each vector of b with its like in x.
func (b Block) Dot(x Block) Lanes {
	parts := make([]Lanes, (len(b)+rowsPerTask-1)/rowsPerTask)
	parallel.Ranges(len(b), rowsPerTask, parallel.Workers(), func(_, lo, hi int) {
		dot(&parts[lo/rowsPerTask], b[lo:hi], x[lo:hi])
	})
	var sum Lanes
	for _, part := range parts {
		for lane, v := range part {
			sum[lane] += v
		}
	}
	return sum
}

// ScaleRows multiplies row i of b by factors[i].
func (b Block) ScaleRows(factors []float64) {
	for i, factor := range factors[:len(b)] {
		row := &b[i]
		for lane := range row {
			row[lane] *= factor
		}
	}
}
