package ordering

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
	n := len(order)
	position, parent := inverse(order), slices.Repeat([]int{-1}, n)

	// Liu's method: each entry left of the diagonal links its subtree to this row.
	top := slices.Repeat([]int{-1}, n) // a shortcut towards each node's root so far
	for k, row := range order {
		index, _ := m.Row(row)
		for _, column := range index {
			for j := position[column]; j >= 0 && j < k; {
				next := top[j]
				if top[j] = k; next < 0 {
					parent[j] = k
				}
				j = next
			}
		}
	}

	// Parents follow their children, so sizes go up and places come down in one pass each.
	size := slices.Repeat([]int{1}, n)
	for j, p := range parent {
		if p >= 0 {
			size[p] += size[j]
		}
	}
	t := &Tree{Order: make([]int, n), Parent: make([]int, n)}
	place, room, first := make([]int, n), make([]int, n), make([]int, n)
	for j, rootRoom := n-1, n; j >= 0; j-- {
		end, above := &rootRoom, -1
		if p := parent[j]; p >= 0 {
			end, above = &room[p], place[p]
		}
		place[j], room[j] = *end-1, *end-1
		*end -= size[j]
		t.Order[place[j]], t.Parent[place[j]], first[place[j]] = order[j], above, *end
	}
	t.Position = inverse(t.Order)
	t.count(m, first)
	return t
}

// count finds the column counts in nearly linear time (Gilbert, Ng and Peyton,
// 1994). Row i of the factor is a subtree rooted at i. Put +1 on each of its
// leaves, and −1 on the common ancestor of each two successive leaves and on
// i's parent: summing upward then gives 1 on exactly its nodes.
func (t *Tree) count(m *csr.Matrix, first []int) {
	n := len(t.Order)
	t.Count = make([]int, n)
	lastEntry, lastLeaf := slices.Repeat([]int{-1}, n), slices.Repeat([]int{-1}, n)
	link := slices.Repeat([]int{-1}, n) // finished nodes point towards their lowest unfinished ancestor
	visit := func(i, j int) {
		if first[j] > lastEntry[i] { // nothing below j is in row i
			t.Count[j]++
			if a := lastLeaf[i]; a >= 0 {
				root := a
				for link[root] >= 0 {
					root = link[root]
				}
				for a != root {
					link[a], a = root, link[a]
				}
				t.Count[root]--
			}
			lastLeaf[i] = j
		}
		lastEntry[i] = j
	}
	for j, row := range t.Order {
		visit(j, j)
		index, _ := m.Row(row)
		for _, column := range index {
			if i := t.Position[column]; i > j {
				visit(i, j)
			}
		}
		if p := t.Parent[j]; p >= 0 {
			t.Count[p] += t.Count[j] - 1
			link[j] = p
		}
	}
}

func inverse(order []int) []int {
	position := make([]int, len(order))
	for k, i := range order {
		position[i] = k
	}
	return position
}
