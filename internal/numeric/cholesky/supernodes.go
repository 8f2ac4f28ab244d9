package cholesky

// Columns of the elimination tree are grouped into supernodes from the leaves up. A
// child's group joins its parent's for nothing if it has all the parent's columns.
// Otherwise it must store zeros for those that it lacks, but it saves assembling
// one front into another, which is slow beside arithmetic (Ashcraft and Grimes, 1989).

import (
	"cmp"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// What the parts of a factorisation and its solves cost, in rough processor cycles.
const (
	frontCost          = 1500 // for any front, however small
	updateCost         = 3    // for each element of an update: clearing, copying and adding it
	entryCost          = 20   // for each entry of U: scaling, packing and solving with it
	multiplicationCost = 0.35
)

// A group is a supernode in the making.
type group struct {
	pivots, size int
	waste        float64 // what its zeros cost
}

func (g group) rest() int { return g.size - g.pivots }

// assemblyCost is what g costs for being a front of its own.
func (g group) assemblyCost() float64 {
	rest := float64(g.rest())
	return frontCost + updateCost*rest*rest/2
}

// cost is that of assembling and eliminating g.
func (g group) cost() float64 {
	pivots, mean := float64(g.pivots), float64(g.size+g.rest())/2
	return g.assemblyCost() + pivots*mean*(entryCost+multiplicationCost*mean/2)
}

// absorb takes in a child if that pays, and reports whether it did. The child's own
// zeros count against it too, or a chain would grow one cheap step at a time.
func (g *group) absorb(child group) bool {
	zeros := float64(child.pivots) * float64(g.size-child.rest())
	waste := child.waste + zeros*(entryCost+multiplicationCost*float64(g.size+child.size)/2)
	if zeros > 0 && waste > child.assemblyCost() {
		return false
	}
	g.pivots += child.pivots
	g.size += child.pivots
	g.waste += waste
	return true
}

// amalgamate returns the group that ends in each node of the tree, and the last node
// of the group that each node ends up in.
func amalgamate(t *ordering.Tree) (groups []group, last []int) {
	n := len(t.Order)
	groups = make([]group, n)
	last = make([]int, n)
	var waiting []int // nodes whose parent is yet to come; in postorder, a node's children end the list
	for j := range n {
		from := len(waiting)
		for from > 0 && t.Parent[waiting[from-1]] == j {
			from--
		}
		children := waiting[from:]
		slices.SortStableFunc(children, func(a, b int) int { return cmp.Compare(t.Count[b], t.Count[a]) })

		groups[j] = group{pivots: 1, size: t.Count[j]}
		last[j] = j
		for _, c := range children {
			if groups[j].absorb(groups[c]) {
				last[c] = j
			}
		}
		waiting = append(waiting[:from], j)
	}
	for j := n - 1; j >= 0; j-- {
		last[j] = last[last[j]]
	}
	return groups, last
}

// formSupernodes groups the tree's nodes, and numbers the pivots anew so that each
// supernode's are a run. Children still come before their parents.
func (a *Analysis) formSupernodes(t *ordering.Tree) {
	n := len(t.Order)
	groups, last := amalgamate(t)
	number := make([]int, n) // of the supernode that ends in each node
	var next []int           // each supernode's next free pivot
	first := 0
	for j, g := range groups {
		if last[j] != j {
			continue
		}
		number[j] = len(a.supernodes)
		a.supernodes = append(a.supernodes, supernode{
			first:      first,
			pivots:     g.pivots,
			size:       g.size,
			offset:     a.entries,
			restOffset: a.rests,
			lowest:     number[j],
			work:       g.cost(),
		})
		next = append(next, first)
		first += g.pivots
		a.entries += g.pivots * g.size
		a.rests += g.rest()
		a.largest = max(a.largest, g.size)
	}

	a.order = make([]int, n)
	a.position = make([]int, n)
	a.owner = make([]int, n)
	for j, row := range t.Order {
		k := number[last[j]]
		a.order[next[k]] = row
		a.position[row] = next[k]
		a.owner[next[k]] = k
		next[k]++
		switch {
		case last[j] != j:
		case t.Parent[j] < 0:
			a.supernodes[k].parent = noParent
		default:
			a.link(k, number[last[t.Parent[j]]])
		}
	}
}

// link makes supernode k, whose own subtree is complete, a child of another.
func (a *Analysis) link(k, parent int) {
	s, p := &a.supernodes[k], &a.supernodes[parent]
	s.parent = parent
	p.children = append(p.children, k)
	p.lowest = min(p.lowest, s.lowest)
	p.work += s.work
}
