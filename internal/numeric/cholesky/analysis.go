package cholesky

import (
	"cmp"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// A supernode is a run of pivots that are eliminated in one front.
type supernode struct {
	first, pivots int
	size          int     // of the front
	rows          []int32 // of the front: the pivots, then the rest, rising
	children      []int
	lowest        int     // the first supernode of its subtree
	work          float64 // in its subtree
	runs          []run   // where its update goes in its parent's front
	entries       []entry
	offset        int // of its rows of U
}

// A run is consecutive rows of an update that are consecutive in the parent too.
type run struct{ from, to, length int32 }

// An entry is an element of one of the parts, placed in a front.
type entry struct {
	row, column, part int32
	value             float64
}

// Analysis is the structure of the factor of any weighted sum of some matrices.
type Analysis struct {
	tree       *ordering.Tree
	supernodes []supernode
	signs      []float64 // in elimination order
	entries    int       // of U, as stored
	largest    int       // front
}

// Pattern returns a matrix with an entry wherever one of the parts has. Parts
// smaller than n×n stand in the leading rows and columns.
func Pattern(n int, parts ...*csr.Matrix) *csr.Matrix {
	return csr.Build(n, n, func(add func(i, j int, v float64)) {
		for _, part := range parts {
			part.Each(add)
		}
	})
}

// Analyze plans the multifrontal factorisation (Liu, 1992) of sums of the
// symmetric parts, eliminated in the given order. The first `positive` rows have
// positive pivots and the rest negative ones. Before anything as large as the
// factor is allocated, afford is given the bytes that factorising will take, and
// may refuse.
func Analyze(parts []*csr.Matrix, order []int, positive int, afford func(bytes float64) error) (*Analysis, error) {
	pattern := Pattern(len(order), parts...)
	a := &Analysis{tree: ordering.NewTree(pattern, order), signs: make([]float64, len(order))}
	for k, row := range a.tree.Order {
		if a.signs[k] = 1; row >= positive {
			a.signs[k] = -1
		}
	}
	a.group()
	// Beside U: the largest front, and as much again twice for waiting updates.
	if err := afford(8*float64(a.entries) + 3*8*float64(len(Series{}))*float64(a.largest)*float64(a.largest)); err != nil {
		return nil, err
	}
	place := make([]int32, len(order))
	for k := range a.supernodes {
		a.findRows(&a.supernodes[k], pattern, place)
		a.findPlaces(&a.supernodes[k], parts, place)
	}
	return a, nil
}

// Cost returns the factor's entries, and the multiplications in computing one term of it.
func (a *Analysis) Cost() (entries, multiplications float64) {
	for _, count := range a.tree.Count {
		multiplications += float64(count) * float64(count) / 2
	}
	return float64(a.entries), multiplications
}

// group forms the supernodes. A column joins its last child's while the zeros
// that this stores are few, since larger fronts run faster.
func (a *Analysis) group() {
	t := a.tree
	owner := make([]int, len(t.Order))
	for j := 0; j < len(owner); {
		s, nonzeros := supernode{first: j}, 0
		for ; j < len(owner); j++ {
			pivots := s.pivots + 1
			stored := pivots*(pivots-1)/2 + pivots*t.Count[j]
			if zeros := stored - nonzeros - t.Count[j]; pivots > 1 && (t.Parent[j-1] != j || zeros > 48+stored/8) {
				break
			}
			s.pivots, s.size, nonzeros, owner[j] = pivots, pivots-1+t.Count[j], nonzeros+t.Count[j], len(a.supernodes)
		}
		s.offset, s.lowest = a.entries, len(a.supernodes)
		a.entries, a.largest = a.entries+s.pivots*s.size, max(a.largest, s.size)
		a.supernodes = append(a.supernodes, s)
	}
	for k := range a.supernodes {
		s := &a.supernodes[k]
		s.work += float64(s.size) * float64(s.size) * float64(s.pivots+16) // assembly costs like 16 pivots
		if parent := t.Parent[s.first+s.pivots-1]; parent >= 0 {
			p := &a.supernodes[owner[parent]]
			p.children, p.lowest, p.work = append(p.children, k), min(p.lowest, s.lowest), p.work+s.work
		}
	}
}

// findRows lists the front's rows, and sets place to each one's position there.
func (a *Analysis) findRows(s *supernode, pattern *csr.Matrix, place []int32) {
	s.rows = make([]int32, 0, s.size)
	add := func(i int32) {
		if at := int(place[i]); int(i) >= s.first && (at >= len(s.rows) || s.rows[at] != i) {
			place[i], s.rows = int32(len(s.rows)), append(s.rows, i)
		}
	}
	for j := s.first; j < s.first+s.pivots; j++ {
		add(int32(j))
		index, _ := pattern.Row(a.tree.Order[j])
		for _, column := range index {
			add(int32(a.tree.Position[column]))
		}
	}
	for _, c := range s.children {
		for _, i := range a.supernodes[c].rows[a.supernodes[c].pivots:] {
			add(i)
		}
	}
	slices.Sort(s.rows)
	for at, i := range s.rows {
		place[i] = int32(at)
	}
}

// findPlaces records where the parts' entries and the children's updates go in s.
func (a *Analysis) findPlaces(s *supernode, parts []*csr.Matrix, place []int32) {
	for j := s.first; j < s.first+s.pivots; j++ {
		for k, part := range parts {
			if a.tree.Order[j] >= part.Rows {
				continue
			}
			index, value := part.Row(a.tree.Order[j])
			for l, column := range index {
				if i := a.tree.Position[column]; i >= j {
					s.entries = append(s.entries, entry{place[j], place[i], int32(k), value[l]})
				}
			}
		}
	}
	for _, c := range s.children {
		child := &a.supernodes[c]
		for from, i := range child.rows[child.pivots:] {
			if last := len(child.runs) - 1; last >= 0 && child.runs[last].to+child.runs[last].length == place[i] {
				child.runs[last].length++
			} else {
				child.runs = append(child.runs, run{int32(from), place[i], 1})
			}
		}
	}
}

// schedule splits the tree into subtrees that the workers can share evenly, the
// heaviest first, and the supernodes above them, in order.
func (a *Analysis) schedule(workers int) (subtrees, top []int) {
	var total float64
	var pending []int
	for k := len(a.supernodes) - 1; k >= 0; k = a.supernodes[k].lowest - 1 {
		pending, total = append(pending, k), total+a.supernodes[k].work
	}
	for len(pending) > 0 {
		k := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; a.supernodes[k].work <= total/float64(3*workers) {
			subtrees = append(subtrees, k)
		} else {
			top, pending = append(top, k), append(pending, a.supernodes[k].children...)
		}
	}
	slices.SortFunc(subtrees, func(i, j int) int { return cmp.Compare(a.supernodes[j].work, a.supernodes[i].work) })
	slices.Sort(top)
	return subtrees, top
}
