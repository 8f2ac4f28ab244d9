// Package ordering finds orders of elimination that keep a Cholesky factor sparse.
package ordering

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// graph lists each node's neighbours, without the node itself.
type graph [][]int32

// Best returns an order of the rows of the symmetric pattern m: by minimum degree
// or by nested dissection, whichever costs less to factorise. Rows that are
// nearly dense go last.
func Best(ctx context.Context, m *csr.Matrix) ([]int, error) {
	limit := max(40, int(10*math.Sqrt(float64(m.Rows))))
	var sparse, dense []int
	local := make([]int32, m.Rows)
	for i := range m.Rows {
		if local[i] = -1; m.Start[i+1]-m.Start[i] > limit {
			dense = append(dense, i)
		} else {
			local[i], sparse = int32(len(sparse)), append(sparse, i)
		}
	}
	g, edges := make(graph, len(sparse)), make([]int32, 0, len(m.Index))
	for k, i := range sparse {
		from := len(edges)
		index, _ := m.Row(i)
		for _, j := range index {
			if j != i && local[j] >= 0 {
				edges = append(edges, local[j])
			}
		}
		g[k] = slices.Clip(edges[from:])
	}

	methods := []func(context.Context, graph) []int32{minimumDegree, dissection}
	orders, costs := make([][]int, len(methods)), make([]float64, len(methods))
	parallel.For(len(methods), parallel.Workers(), func(_, k int) {
		for _, i := range methods[k](ctx, g) {
			orders[k] = append(orders[k], sparse[i])
		}
		if orders[k] = append(orders[k], dense...); ctx.Err() == nil {
			for _, count := range NewTree(m, orders[k]).Count {
				costs[k] += float64(count) * float64(count)
			}
		}
	})
	return orders[slices.Index(costs, slices.Min(costs))], ctx.Err()
}
