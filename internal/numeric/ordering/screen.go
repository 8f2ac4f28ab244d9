package ordering

// The factor of XᵀX can be counted from X alone. Each row of X is a clique of XᵀX.
// Eliminating its first column joins the others to each other in any case, so a star
// from that column has the same factor (Gilbert, Li, Ng and Peyton, 2001).

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// ScreenGram returns the limit's error if the factor of xᵀx is far past it. That takes
// a few passes over x, where forming xᵀx might fill the memory. It tries two rough
// orders: the rarest columns first, and nested dissection.
func ScreenGram(ctx context.Context, x *csr.Matrix, limit Limit) error {
	counts := make([]int, x.Cols)
	for _, j := range x.Index {
		counts[j]++
	}
	order := sequence(x.Cols)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(counts[a], counts[b]) })
	size := gramSize(x, order)
	if limit.judgeRough(size) == nil {
		return nil
	}

	sparse := order
	for len(sparse) > 0 && counts[sparse[len(sparse)-1]] > denseLength(x.Rows) {
		sparse = sparse[:len(sparse)-1]
	}
	d := cliqueDissector(x, sparse)
	if d.dissect(ctx) {
		copy(sparse, pick(sparse, d.order))
		size = cheaper(size, gramSize(x, order))
	}
	return cmp.Or(ctx.Err(), limit.judgeRough(size))
}

func cheaper(a, b Size) Size {
	if b.Multiplications < a.Multiplications {
		return b
	}
	return a
}

// gramSize returns the size of the factor of xᵀx in the given order.
func gramSize(x *csr.Matrix, order []int) Size {
	position := inverse(order)
	byPosition := func(a, b int) int { return cmp.Compare(position[a], position[b]) }
	centres := make([]int, x.Rows)
	stars := &csr.Matrix{Rows: x.Cols, Cols: x.Cols, Start: make([]int, x.Cols+1)} // a pattern alone, unsorted
	for i := range x.Rows {
		index, _ := x.Row(i)
		if len(index) == 0 {
			continue
		}
		centres[i] = slices.MinFunc(index, byPosition)
		stars.Start[centres[i]] += len(index)
		for _, j := range index {
			stars.Start[j]++
		}
	}

	// Each row is filled from its end, which leaves Start at its beginning.
	for j := range x.Cols {
		stars.Start[j+1] += stars.Start[j]
	}
	stars.Index = make([]int, stars.Start[x.Cols])
	add := func(a, b int) {
		stars.Start[a]--
		stars.Index[stars.Start[a]] = b
	}
	for i, centre := range centres {
		index, _ := x.Row(i)
		for _, j := range index {
			add(centre, j)
			add(j, centre)
		}
	}
	return NewTree(stars, order).Size()
}

// cliqueDissector returns a dissector of the graph of xᵀx among the given columns.
// Node k is columns[k].
func cliqueDissector(x *csr.Matrix, columns []int) *dissector {
	cliques := restrict(x, sequence(x.Rows), columns)
	lengths := make([]int, len(columns))
	for _, clique := range cliques {
		for _, v := range clique {
			lengths[v]++
		}
	}
	member := make(graph, len(columns))
	for v, length := range lengths {
		member[v] = make([]int32, 0, length)
	}
	for c, clique := range cliques {
		for _, v := range clique {
			member[v] = append(member[v], int32(c))
		}
	}
	d := newDissector(member)
	d.cliques = cliques
	d.entered = make([]int32, len(cliques))
	return d
}
