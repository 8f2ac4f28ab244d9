package ordering

// Nested dissection (George, 1973) cuts the graph in two, orders each side in the
// same way, and puts the cut last. No fill can then join the sides. Here a cut is
// one level of a breadth-first search (George and Liu, 1978).

import (
	"context"
	"math"
	"slices"
)

// leafSize is the size of a piece that is not worth cutting.
const leafSize = 12

// dissection returns g's nodes in the order of their elimination.
func dissection(ctx context.Context, g graph) []int32 {
	d := newDissector(g)
	d.dissect(ctx)
	return d.order
}

// A dissector searches one piece of the graph at a time.
type dissector struct {
	graph
	order []int32

	// If there are cliques, the graph lists for each node those that it belongs to.
	cliques graph
	entered []int32 // the stamp of the search that last went through each

	stamp int32   // of the search at hand
	mark  []int32 // stamp if a node is in the piece and not yet reached, −stamp once it is
	level []int32 // of each node that was reached
	queue []int32 // those nodes, level by level
}

func newDissector(g graph) *dissector {
	d := &dissector{
		graph: g,
		order: make([]int32, len(g)),
		mark:  make([]int32, len(g)),
		level: make([]int32, len(g)),
	}
	for i := range d.order {
		d.order[i] = int32(i)
	}
	return d
}

// dissect rearranges the order, and reports whether it found any cut.
func (d *dissector) dissect(ctx context.Context) bool {
	pending := d.split(d.order) // pieces of the order that are still to be rearranged
	found := len(pending) > 0
	for len(pending) > 0 && ctx.Err() == nil {
		last := len(pending) - 1
		pending = append(pending[:last], d.split(pending[last])...)
	}
	return found
}

// open begins a search of the given piece.
func (d *dissector) open(nodes []int32) {
	d.stamp++
	for _, v := range nodes {
		d.mark[v] = d.stamp
	}
	d.queue = d.queue[:0]
}

func (d *dissector) reach(v, level int32) {
	d.queue = append(d.queue, v)
	d.mark[v] = -d.stamp
	d.level[v] = level
}

// search appends to the queue the open nodes that root reaches.
func (d *dissector) search(root int32) {
	head := len(d.queue)
	d.reach(root, 0)
	for ; head < len(d.queue); head++ {
		v := d.queue[head]
		if d.cliques == nil {
			d.reachOpen(d.graph[v], d.level[v]+1)
			continue
		}
		for _, c := range d.graph[v] {
			if d.entered[c] != d.stamp {
				d.entered[c] = d.stamp
				d.reachOpen(d.cliques[c], d.level[v]+1)
			}
		}
	}
}

func (d *dissector) reachOpen(nodes []int32, level int32) {
	for _, u := range nodes {
		if d.mark[u] == d.stamp {
			d.reach(u, level)
		}
	}
}

// split rearranges a piece, and returns the parts of it that are still to be ordered.
func (d *dissector) split(nodes []int32) [][]int32 {
	if len(nodes) <= leafSize {
		return nil
	}
	components := d.components(nodes)
	if len(components) > 1 {
		return components
	}
	c := d.bestCut(nodes)
	if math.IsInf(c.cost, 1) {
		return nil
	}
	return d.separate(nodes, c)
}

// components rearranges the nodes into connected parts, each in the order of a search.
func (d *dissector) components(nodes []int32) [][]int32 {
	var parts [][]int32
	d.open(nodes)
	for _, v := range nodes {
		if d.mark[v] == d.stamp {
			from := len(d.queue)
			d.search(v)
			parts = append(parts, nodes[from:len(d.queue)])
		}
	}
	copy(nodes, d.queue)
	return parts
}

// A cut is one level of the search from a root.
type cut struct {
	root, level int32
	first       int32   // node of that level
	cost        float64 // its nodes, over the pairs of nodes that it parts
}

// bestCut searches from a far end of the piece, from the end opposite, and from an
// end of the first cut, which turns the cut across.
func (d *dissector) bestCut(nodes []int32) cut {
	last := len(nodes) - 1
	best := d.narrowest(nodes, nodes[last])
	for _, root := range []int32{d.queue[last], best.first} {
		c := d.narrowest(nodes, root)
		if c.cost < best.cost {
			best = c
		}
	}
	return best
}

// narrowest returns the cheapest level of the search from root. Each side must have
// a tenth of the nodes, which bounds the depth of the dissection. If no level
// leaves that, the cost is infinite.
func (d *dissector) narrowest(nodes []int32, root int32) cut {
	d.open(nodes)
	d.search(root)
	n := len(nodes)
	best := cut{root: root, first: root, cost: math.Inf(1)}
	for from := 0; from < n; {
		level := d.level[d.queue[from]]
		to := from
		for to < n && d.level[d.queue[to]] == level {
			to++
		}
		cost := float64(to-from) / (float64(from) * float64(n-to))
		if min(from, n-to) > n/10 && cost < best.cost {
			best = cut{root: root, level: level, first: d.queue[from], cost: cost}
		}
		from = to
	}
	return best
}

// separate puts first the near side of the cut, then the far side, then the cut,
// and returns the two sides. A node of the cut's level that has no neighbour beyond
// it joins the near side, except among cliques, where that takes too long to tell.
func (d *dissector) separate(nodes []int32, c cut) [][]int32 {
	d.open(nodes)
	d.search(c.root)
	isBeyond := func(v int32) bool { return d.mark[v] == -d.stamp && d.level[v] > c.level }
	near := nodes[:0]
	var far, separator []int32
	for _, v := range d.queue {
		switch {
		case isBeyond(v):
			far = append(far, v)
		case d.level[v] == c.level && (d.cliques != nil || slices.ContainsFunc(d.graph[v], isBeyond)):
			separator = append(separator, v)
		default:
			near = append(near, v)
		}
	}
	rest := nodes[len(near):]
	copy(rest, far)
	copy(rest[len(far):], separator)
	return [][]int32{near, rest[:len(far)]}
}
