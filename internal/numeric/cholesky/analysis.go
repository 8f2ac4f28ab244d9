package cholesky

// Successive rows of U often have the same columns. Such a run of rows is a
// supernode, and is eliminated at once in a dense matrix, its front, which has a
// row and a column for each of those columns. What is then left of the front is an
// update, which is added to the front of the supernode's parent in the elimination
// tree. This is the multifrontal method (Duff and Reid, 1983; Liu, 1992).

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// A supernode is a run of pivots that are eliminated in one front.
type supernode struct {
	first, pivots int
	size          int     // of the front
	rows          []int32 // of the front: the pivots, then the rest, rising
	offset        int     // of its rows of U

	parent   int
	children []int
	lowest   int     // the first supernode of its subtree
	work     float64 // in its subtree

	entries []entry // of the matrix, in its pivots' rows
	runs    []run   // where its update goes in its parent's front
}

const noParent = -1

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
	owner      []int     // the supernode of each pivot
	signs      []float64 // in elimination order
	size       ordering.Size
	entries    int // of U, as stored
	largest    int // front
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

// Analyze plans the factorisation of sums of the symmetric parts, eliminated in the
// given order. The first `positive` rows have positive pivots and the rest negative
// ones. Before anything as large as the factor is allocated, afford is given the
// bytes that factorising will take, and may refuse.
func Analyze(parts []*csr.Matrix, order []int, positive int, afford func(bytes float64) error) (*Analysis, error) {
	pattern := Pattern(len(order), parts...)
	a := &Analysis{tree: ordering.NewTree(pattern, order), signs: make([]float64, len(order))}
	for k, row := range a.tree.Order {
		a.signs[k] = 1
		if row >= positive {
			a.signs[k] = -1
		}
	}
	a.size = a.tree.Size()
	if err := cmp.Or(afford(Bytes(a.size)), checkIndexable(a.size)); err != nil {
		return nil, err
	}
	a.group()
	a.link()
	a.size.Entries = float64(a.entries)
	a.size.Widest = float64(a.largest)
	if err := afford(Bytes(a.size)); err != nil {
		return nil, err
	}
	place := make([]int32, len(order))
	for k := range a.supernodes {
		s := &a.supernodes[k]
		a.findRows(s, pattern, place)
		a.placeEntries(s, parts, place)
		for _, c := range s.children {
			a.supernodes[c].placeUpdate(place)
		}
	}
	return a, nil
}

// Size returns the factor's, with the zeros that it stores.
func (a *Analysis) Size() ordering.Size { return a.size }

// Sum returns the upper triangle of Σ weights[k]·part k. Its row and column k stand
// for the parts' row order[k].
func (a *Analysis) Sum(weights []float64) (upper *csr.Matrix, order []int) {
	n := len(a.signs)
	upper = csr.Build(n, n, func(add func(i, j int, v float64)) {
		for _, s := range a.supernodes {
			for _, e := range s.entries {
				add(int(s.rows[e.row]), int(s.rows[e.column]), weights[e.part]*e.value)
			}
		}
	})
	return upper, slices.Clone(a.tree.Order)
}

// Bytes returns the memory that factorising takes: U, the largest front, and twice
// as much again for waiting updates.
func Bytes(size ordering.Size) float64 {
	front := maxTerms * size.Widest * size.Widest
	return 8 * (size.Entries + 3*front)
}

// checkIndexable refuses a factor whose sizes would overflow an int, as they can on 32 bits.
func checkIndexable(size ordering.Size) error {
	if Bytes(size) > math.MaxInt {
		return errors.New("the sparse factor is too large for this processor's addresses")
	}
	return nil
}

// group forms the supernodes.
func (a *Analysis) group() {
	a.owner = make([]int, len(a.tree.Order))
	for first := 0; first < len(a.owner); {
		s := a.supernodeAt(first)
		s.offset = a.entries
		s.lowest = len(a.supernodes)
		for j := range s.pivots {
			a.owner[first+j] = len(a.supernodes)
		}
		a.entries += s.pivots * s.size
		a.largest = max(a.largest, s.size)
		a.supernodes = append(a.supernodes, s)
		first += s.pivots
	}
}

// supernodeAt returns the supernode that begins at a pivot. A parent joins its last
// child even if it has more columns, while the zeros that this stores are few:
// larger fronts run faster (Ashcraft and Grimes, 1989).
func (a *Analysis) supernodeAt(first int) supernode {
	const (
		freeZeros     = 48 // cost less than another front
		entriesToZero = 8  // past those, one entry in so many may be a zero
	)
	t := a.tree
	s := supernode{first: first, pivots: 1, size: t.Count[first]}
	nonzeros := t.Count[first]
	for j := first + 1; j < len(t.Order) && t.Parent[j-1] == j; j++ {
		pivots := s.pivots + 1
		stored := pivots*(pivots-1)/2 + pivots*t.Count[j]
		nonzeros += t.Count[j]
		if stored-nonzeros > freeZeros+stored/entriesToZero {
			break
		}
		s.pivots = pivots
		s.size = pivots - 1 + t.Count[j]
	}
	return s
}

// link gives each supernode its children, and the extent and work of its subtree.
func (a *Analysis) link() {
	const assembly = 16 // assembling a front costs like so many pivots
	for k := range a.supernodes {
		s := &a.supernodes[k]
		s.work += float64(s.size) * float64(s.size) * float64(s.pivots+assembly)
		next := a.tree.Parent[s.first+s.pivots-1]
		if next < 0 {
			s.parent = noParent
			continue
		}
		s.parent = a.owner[next]
		parent := &a.supernodes[s.parent]
		parent.children = append(parent.children, k)
		parent.lowest = min(parent.lowest, s.lowest)
		parent.work += s.work
	}
}

// rest returns the rows of the supernode's update.
func (s *supernode) rest() []int32 { return s.rows[s.pivots:] }

// findRows lists the front's rows: those that its pivots' rows of the matrix reach,
// and those of its children's updates. It sets place to each one's position there.
func (a *Analysis) findRows(s *supernode, pattern *csr.Matrix, place []int32) {
	s.rows = make([]int32, 0, s.size)
	add := func(i int32) {
		listed := int(place[i]) < len(s.rows) && s.rows[place[i]] == i
		if int(i) >= s.first && !listed {
			place[i] = int32(len(s.rows))
			s.rows = append(s.rows, i)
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
		for _, i := range a.supernodes[c].rest() {
			add(i)
		}
	}
	slices.Sort(s.rows)
	for at, i := range s.rows {
		place[i] = int32(at)
	}
}

// placeEntries records where the parts' entries go in the front.
func (a *Analysis) placeEntries(s *supernode, parts []*csr.Matrix, place []int32) {
	for j := s.first; j < s.first+s.pivots; j++ {
		row := a.tree.Order[j]
		for k, part := range parts {
			if row >= part.Rows {
				continue
			}
			index, value := part.Row(row)
			for l, column := range index {
				i := a.tree.Position[column]
				if i >= j {
					s.entries = append(s.entries, entry{row: place[j], column: place[i], part: int32(k), value: value[l]})
				}
			}
		}
	}
}

// placeUpdate records where the update's rows go, given their places in the parent.
func (s *supernode) placeUpdate(place []int32) {
	for from, i := range s.rest() {
		last := len(s.runs) - 1
		if last >= 0 && s.runs[last].to+s.runs[last].length == place[i] {
			s.runs[last].length++
		} else {
			s.runs = append(s.runs, run{from: int32(from), to: place[i], length: 1})
		}
	}
}
