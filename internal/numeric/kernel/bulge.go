package kernel

import "context"

// The second stage of tridiagonalisation, by chasing bulges. Sweep s removes all of
// row s beyond its first off-diagonal element, with a reflector on the next
// bandwidth indices. That fills the block to their right: a bulge. A reflector on
// the following indices removes the bulge's first row, and makes a bulge further
// on, and so to the end. The later sweeps remove the bulges' other rows.

// sweeps holds the reflectors of the second stage, under the diagonal of a matrix
// of order n. Sweep s acts on the n−1−s indices after s, and is kept in row n−1−s:
// each reflector as its τ and then its v.
type sweeps struct{ store Matrix }

// slot returns the memory of the reflector of sweep s that acts from index `first` on.
func (q sweeps) slot(s, first int) []float64 {
	n := q.store.Rows
	end := min(first+bandwidth, n)
	return q.store.Row(n - 1 - s)[first-s-1 : end-s-1]
}

func (q sweeps) reflector(s, first int) Reflector {
	slot := q.slot(s, first)
	return Reflector{Tau: slot[0], V: slot[1:]}
}

// forward yields the reflectors in the order of their making, each with its first index.
func (q sweeps) forward(yield func(first int, h Reflector) bool) {
	n := q.store.Rows
	for s := range n - 1 {
		for first := s + 1; first < n; first += bandwidth {
			if !yield(first, q.reflector(s, first)) {
				return
			}
		}
	}
}

// backward yields the sweeps in the opposite order. Within a sweep the order does
// not matter, since its reflectors share no index.
func (q sweeps) backward(yield func(first int, h Reflector) bool) {
	n := q.store.Rows
	for s := n - 2; s >= 0; s-- {
		for first := s + 1; first < n; first += bandwidth {
			if !yield(first, q.reflector(s, first)) {
				return
			}
		}
	}
}

// reduce makes the band tridiagonal, and keeps the reflectors.
func (q sweeps) reduce(ctx context.Context, band Matrix) error {
	n := band.Rows
	for first := 1; first < n; first += bandwidth {
		end := min(first+bandwidth, n)
		band.Slice(first, end, first, end).mirror()
	}
	for s := range n - 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		q.sweep(band, s)
	}
	return nil
}

// sweep makes sweep s. Its blocks on the diagonal are held in both triangles.
func (q sweeps) sweep(band Matrix, s int) {
	n := band.Rows
	var vectors [4][bandwidth]float64
	u, g := vectors[0][:1], vectors[1][:] // the last reflector's whole vector, and the new one's
	z, t := vectors[2][:], vectors[3][:]
	tau := 0.0 // the last reflector's; row s has none
	top := s
	for first := s + 1; first < n; first += bandwidth {
		end := min(first+bandwidth, n)
		size := end - first
		bulge := band.Slice(top, first, first, end)

		// The last reflector takes u·zᵀ from the bulge B, where z = τBᵀu.
		clear(z)
		Combine(z[:size], u, bulge)
		Scale(z, tau)
		row := bulge.Row(0)
		Axpy(row, -1, z)

		// The new one, I − σggᵀ, clears its first row, and takes t·gᵀ from the
		// others, where t = σ(B − uzᵀ)g.
		g = g[:size]
		copy(g, row)
		h, length := Reflect(g[0], g[1:])
		g[0] = 1
		clear(row)
		row[0] = length
		others := bulge.Slice(1, bulge.Rows, 0, size)
		if others.Rows > 0 {
			bulge.mulVecTo(t, g)
			Axpy(t[:len(u)], -Dot(g, z), u)
			Scale(t, h.Tau)
			others.subtractRankTwo(u[1:], z, t[1:], g)
		}

		// The block on the diagonal lies one index past the last sweep's, and so
		// lacks the lower copy of its last column.
		block := band.Slice(first, end, first, end)
		last := block.Row(size - 1)
		for i := range last {
			last[i] = block.At(i, size-1)
		}
		reflectSymmetric(block, h.Tau, g, t)

		slot := q.slot(s, first)
		copy(slot, g)
		slot[0] = h.Tau
		u, g = g, u
		tau = h.Tau
		top = first
	}
}
