package ordering

import (
	"cmp"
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
	return BestWithin(ctx, m, func(Size) error { return nil })
}

// BestWithin is Best for a factor within the limit. It gives up, with the limit's
// error, as soon as that is past hope.
func BestWithin(ctx context.Context, m *csr.Matrix, limit Limit) ([]int, error) {
	sparse, dense := splitDense(m)
	g := restrict(m, sparse, sparse)
	for v := range g {
		g[v] = slices.DeleteFunc(g[v], func(u int32) bool { return int(u) == v })
	}
	whole := func(nodes []int32) []int { return append(pick(sparse, nodes), dense...) }
	measure := func(nodes []int32) Size { return NewTree(m, whole(nodes)).Size() }

	methods := []func() []int32{
		func() []int32 { return minimumDegree(ctx, g, measure, limit) },
		func() []int32 { return dissection(ctx, g) },
	}
	orders := make([][]int32, len(methods))
	sizes := make([]Size, len(methods))
	parallel.For(len(methods), parallel.Workers(), func(_, k int) {
		orders[k] = methods[k]()
		if ctx.Err() == nil {
			sizes[k] = measure(orders[k])
		}
	})
	best := cheaper(sizes[0], sizes[1])
	if err := cmp.Or(ctx.Err(), limit(best)); err != nil {
		return nil, err
	}
	return whole(orders[slices.Index(sizes, best)]), nil
}

// denseLength is the most entries, of n, that a row has if it is not to be set
// apart as dense, as an intercept's is. Dense rows would come last in any good
// order, and they slow both methods.
func denseLength(n int) int {
	const neverDense = 40
	return max(neverDense, int(10*math.Sqrt(float64(n))))
}

func splitDense(m *csr.Matrix) (sparse, dense []int) {
	longest := denseLength(m.Rows)
	for i := range m.Rows {
		if m.Start[i+1]-m.Start[i] > longest {
			dense = append(dense, i)
		} else {
			sparse = append(sparse, i)
		}
	}
	return sparse, dense
}

// restrict lists, for each of the rows, its entries among the columns, by their places there.
func restrict(m *csr.Matrix, rows, columns []int) graph {
	place := slices.Repeat([]int32{none}, m.Cols)
	for k, j := range columns {
		place[j] = int32(k)
	}
	lists := make(graph, len(rows))
	all := make([]int32, 0, len(m.Index))
	for k, i := range rows {
		from := len(all)
		for _, j := range indices(m, i) {
			if place[j] != none {
				all = append(all, place[j])
			}
		}
		lists[k] = slices.Clip(all[from:])
	}
	return lists
}

// indices returns the columns of row i's entries. A pattern need have no values.
func indices(m *csr.Matrix, i int) []int { return m.Index[m.Start[i]:m.Start[i+1]] }

// pick returns the rows that the nodes stand for.
func pick(rows []int, nodes []int32) []int {
	picked := make([]int, len(nodes))
	for k, v := range nodes {
		picked[k] = rows[v]
	}
	return picked
}

func sequence(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

// none stands where there is no node.
const none = -1
