package ordering

import (
	"context"
	"math"
	"slices"
)

// leafSize is the size of a piece that is not worth cutting.
const leafSize = 12

// dissection orders g by nested dissection (George, 1973): cut the graph in two
// along one level of a breadth-first search, order each half, and put the cut last.
func dissection(ctx context.Context, g graph) []int32 {
	order := make([]int32, len(g))
	for i := range order {
		order[i] = int32(i)
	}
	d := dissector{graph: g, piece: make([]int32, len(g)), level: make([]int32, len(g))}
	for pending := [][]int32{order}; len(pending) > 0 && ctx.Err() == nil; {
		nodes := pending[len(pending)-1]
		pending = append(pending[:len(pending)-1], d.split(nodes)...)
	}
	return order
}

type dissector struct {
	graph
	piece []int32 // a node is still to be searched if this is the current stamp
	level []int32
	stamp int32
	queue []int32
}

func (d *dissector) open(nodes []int32) {
	d.stamp++
	for _, v := range nodes {
		d.piece[v] = d.stamp
	}
	d.queue = d.queue[:0]
}

// search appends to the queue, level by level, the open nodes that root reaches.
func (d *dissector) search(root int32) {
	head := len(d.queue)
	d.queue, d.piece[root], d.level[root] = append(d.queue, root), -d.stamp, 0
	for ; head < len(d.queue); head++ {
		v := d.queue[head]
		for _, u := range d.graph[v] {
			if d.piece[u] == d.stamp {
				d.queue, d.piece[u], d.level[u] = append(d.queue, u), -d.stamp, d.level[v]+1
			}
		}
	}
}

// split rearranges nodes, and returns the runs of it that are still to be ordered.
func (d *dissector) split(nodes []int32) (runs [][]int32) {
	if len(nodes) <= leafSize {
		return nil
	}
	d.open(nodes)
	for _, v := range nodes {
		if from := len(d.queue); d.piece[v] == d.stamp {
			d.search(v)
			runs = append(runs, nodes[from:len(d.queue)])
		}
	}
	if copy(nodes, d.queue); len(runs) > 1 { // already in pieces
		return runs
	}

	// Search from a far end, from the end opposite, and from an end of the first cut.
	bestCost, bestLevel, bestRoot := math.Inf(1), int32(0), int32(0)
	root, side := nodes[len(nodes)-1], nodes[0]
	for try := range 3 {
		d.open(nodes)
		d.search(root)
		level, cost, end := d.narrowest()
		if cost < bestCost {
			bestCost, bestLevel, bestRoot = cost, level, root
		}
		if root = d.queue[len(nodes)-1]; try == 0 {
			side = end
		} else {
			root = side
		}
	}
	if math.IsInf(bestCost, 1) {
		return nil
	}
	d.open(nodes)
	d.search(bestRoot)
	near, beyond := nodes[:0], []int32(nil)
	var cut []int32
	for _, v := range d.queue {
		switch {
		case d.level[v] > bestLevel:
			beyond = append(beyond, v)
		case d.level[v] == bestLevel && slices.ContainsFunc(d.graph[v], func(u int32) bool {
			return d.piece[u] == -d.stamp && d.level[u] > bestLevel
		}):
			cut = append(cut, v)
		default:
			near = append(near, v)
		}
	}
	copy(nodes[len(near):], beyond)
	copy(nodes[len(near)+len(beyond):], cut)
	return [][]int32{near, nodes[len(near) : len(near)+len(beyond)]}
}

// narrowest returns the level of the last search that is smallest for the pairs
// of nodes that it parts, with that ratio and its first node. Each side must
// have a tenth of the nodes, which bounds the depth of the dissection.
func (d *dissector) narrowest() (level int32, cost float64, first int32) {
	n := len(d.queue)
	cost, first = math.Inf(1), d.queue[0]
	for from, to := 0, 0; from < n; from = to {
		for to < n && d.level[d.queue[to]] == d.level[d.queue[from]] {
			to++
		}
		if c := float64(to-from) / (float64(from) * float64(n-to)); min(from, n-to) > n/10 && c < cost {
			level, cost, first = d.level[d.queue[from]], c, d.queue[from]
		}
	}
	return level, cost, first
}
