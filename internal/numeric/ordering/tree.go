package ordering

// In the elimination tree, a column's parent is the first row under the diagonal
// in which the factor's column has an entry (Liu, 1990). Columns in separate
// subtrees do not affect each other, and row i of the factor is a subtree whose root is i.

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// Tree is an elimination tree. Its nodes are numbered in postorder, so each
// subtree is a run of numbers that ends at its root.
type Tree struct {
	Order    []int // the matrix row of each node
	Position []int // the node of each matrix row
	Parent   []int // −1 at a root
	Count    []int // nonzeros in each column of the factor, with the diagonal
}

// NewTree returns the tree of the symmetric pattern m, eliminated in an order
// that has the same factor as the given one.
func NewTree(m *csr.Matrix, order []int) *Tree {
	t, first := postorder(order, parents(m, order))
	t.countColumns(m, first)
	return t
}

// Size returns the factor's.
func (t *Tree) Size() Size {
	var size Size
	for _, count := range t.Count {
		size.Entries += float64(count)
		size.Multiplications += float64(count) * float64(count) / 2
		size.Widest = max(size.Widest, float64(count))
	}
	return size
}

// parents returns the parent of each step of the order. Each entry left of the
// diagonal makes the root of its column's subtree a child of its row.
func parents(m *csr.Matrix, order []int) []int {
	position := inverse(order)
	parent := slices.Repeat([]int{none}, len(order))
	ancestor := slices.Repeat([]int{none}, len(order)) // a shortcut towards each node's root so far
	for k, row := range order {
		for _, column := range indices(m, row) {
			for j := position[column]; j != none && j < k; {
				next := ancestor[j]
				ancestor[j] = k
				if next == none {
					parent[j] = k
				}
				j = next
			}
		}
	}
	return parent
}

// postorder numbers the tree anew. first is the lowest node of each node's subtree.
// Parents follow their children, so sizes go up and places come down in one pass each.
func postorder(order, parent []int) (t *Tree, first []int) {
	n := len(order)
	size := slices.Repeat([]int{1}, n)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}

	t = &Tree{Order: make([]int, n), Parent: make([]int, n)}
	first = make([]int, n)
	place := make([]int, n)
	room := make([]int, n) // the end of the places that a node has left for its children
	roomForRoots := n
	for j := n - 1; j >= 0; j-- {
		end := &roomForRoots
		above := none
		if parent[j] != none {
			end = &room[parent[j]]
			above = place[parent[j]]
		}
		at := *end - 1
		*end -= size[j]
		place[j] = at
		room[j] = at
		first[at] = *end
		t.Order[at] = order[j]
		t.Parent[at] = above
	}
	t.Position = inverse(t.Order)
	return t, first
}

// countColumns finds the column counts in nearly linear time (Gilbert, Ng and
// Peyton, 1994). For each row i of the factor, put +1 on each leaf of its subtree,
// and −1 on the common ancestor of each two successive leaves and on i's parent.
// Summing upward then gives 1 on exactly the subtree's nodes.
func (t *Tree) countColumns(m *csr.Matrix, first []int) {
	n := len(t.Order)
	t.Count = make([]int, n)
	lastEntry := slices.Repeat([]int{none}, n) // of each row so far
	lastLeaf := slices.Repeat([]int{none}, n)
	finished := forest(slices.Repeat([]int{none}, n))
	visit := func(i, j int) {
		isLeaf := first[j] > lastEntry[i] // nothing below j is in row i
		lastEntry[i] = j
		if !isLeaf {
			return
		}
		t.Count[j]++
		if lastLeaf[i] != none {
			t.Count[finished.root(lastLeaf[i])]--
		}
		lastLeaf[i] = j
	}
	for j, row := range t.Order {
		visit(j, j)
		for _, column := range indices(m, row) {
			if t.Position[column] > j {
				visit(t.Position[column], j)
			}
		}
		parent := t.Parent[j]
		if parent != none {
			t.Count[parent] += t.Count[j] - 1
			finished[j] = parent
		}
	}
}

// A forest links each finished node to an ancestor. The root above a finished node
// is its common ancestor with the node at hand.
type forest []int

// root also links each node on the way straight to the root.
func (f forest) root(node int) int {
	root := node
	for f[root] != none {
		root = f[root]
	}
	for node != root {
		next := f[node]
		f[node] = root
		node = next
	}
	return root
}

func inverse(order []int) []int {
	position := make([]int, len(order))
	for k, i := range order {
		position[i] = k
	}
	return position
}
