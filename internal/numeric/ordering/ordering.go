package ordering

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// A graph lists each node's neighbours, without the node itself.
type graph [][]int32

// Best returns an order of the rows of the symmetric pattern m: by minimum degree
// or by nested dissection, whichever costs less to factorise. Rows that are
// nearly dense go last.
func Best(ctx context.Context, m *csr.Matrix) ([]int, error) {
	sparse, dense := splitDense(m)
	g := subgraph(m, sparse)

	methods := []func(context.Context, graph) []int32{minimumDegree, dissection}
	orders := make([][]int, len(methods))
	costs := make([]float64, len(methods))
	parallel.For(len(methods), parallel.Workers(), func(_, k int) {
		for _, node := range methods[k](ctx, g) {
			orders[k] = append(orders[k], sparse[node])
		}
		orders[k] = append(orders[k], dense...)
		if ctx.Err() == nil {
			costs[k] = NewTree(m, orders[k]).Multiplications()
		}
	})
	return orders[slices.Index(costs, slices.Min(costs))], ctx.Err()
}

// splitDense sets apart the rows with over 10√n entries, such as an intercept's.
// They would come last in any good order, and they slow both methods.
func splitDense(m *csr.Matrix) (sparse, dense []int) {
	const neverDense = 40 // entries
	limit := max(neverDense, int(10*math.Sqrt(float64(m.Rows))))
	for i := range m.Rows {
		if m.Start[i+1]-m.Start[i] > limit {
			dense = append(dense, i)
		} else {
			sparse = append(sparse, i)
		}
	}
	return sparse, dense
}

// subgraph returns m's graph among the given rows. Node k is rows[k].
func subgraph(m *csr.Matrix, rows []int) graph {
	nodeOf := slices.Repeat([]int32{none}, m.Rows)
	for k, i := range rows {
		nodeOf[i] = int32(k)
	}
	g := make(graph, len(rows))
	edges := make([]int32, 0, len(m.Index))
	for k, i := range rows {
		from := len(edges)
		index, _ := m.Row(i)
		for _, j := range index {
			if j != i && nodeOf[j] != none {
				edges = append(edges, nodeOf[j])
			}
		}
		g[k] = slices.Clip(edges[from:])
	}
	return g
}

// none stands where there is no node.
const none = -1
