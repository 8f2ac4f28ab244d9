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
	restOffset    int     // of its update's rows, among all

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
	supernodes []supernode // children before their parents
	size       ordering.Size

	// These have an entry for each pivot.
	order []int // its row of the matrix
	owner []int // its supernode
	signs []float64

	position []int // the pivot of each row of the matrix

	entries   int // of U, as stored
	rests     int // the rows of all updates
	largest   int // front
	stackPeak int // see findStackPeak
}

// Pattern returns the sum of the parts. Those smaller than n×n stand in the leading
// rows and columns.
func Pattern(n int, parts ...*csr.Matrix) *csr.Matrix {
	return csr.Build(n, n, func(add func(i, j int, v float64)) {
		for _, part := range parts {
			part.Each(add)
		}
	})
}

// Union is Pattern without the values.
func Union(n int, parts ...*csr.Matrix) *csr.Matrix {
	most := 0
	for _, part := range parts {
		most += len(part.Index)
	}
	union := &csr.Matrix{Rows: n, Cols: n, Start: make([]int, n+1), Index: make([]int, 0, most)}
	seenIn := slices.Repeat([]int{-1}, n) // the last row that had each column
	for i := range n {
		for _, part := range parts {
			if i >= part.Rows {
				continue
			}
			index, _ := part.Row(i)
			for _, j := range index {
				if seenIn[j] != i {
					seenIn[j] = i
					union.Index = append(union.Index, j)
				}
			}
		}
		slices.Sort(union.Index[union.Start[i]:])
		union.Start[i+1] = len(union.Index)
	}
	return union
}

// Analyze plans the factorisation of sums of the symmetric parts, eliminated in the
// given order. The first `positive` rows have positive pivots and the rest negative
// ones. Before anything as large as the factor is allocated, afford is given the
// bytes that factorising will take, and may refuse.
func Analyze(parts []*csr.Matrix, order []int, positive int, afford func(bytes float64) error) (*Analysis, error) {
	pattern := Union(len(order), parts...)
	tree := ordering.NewTree(pattern, order)
	a := &Analysis{size: tree.Size()}
	if err := cmp.Or(afford(Bytes(a.size)), checkIndexable(a.size)); err != nil {
		return nil, err
	}
	a.formSupernodes(tree)
	a.size.Entries = float64(a.entries)
	a.size.Widest = float64(a.largest)
	if err := afford(Bytes(a.size)); err != nil {
		return nil, err
	}

	a.signs = slices.Repeat([]float64{1}, len(order))
	for _, k := range a.position[min(positive, len(order)):] {
		a.signs[k] = -1
	}
	room := 0 // for the parts' upper triangles
	for _, part := range parts {
		room += min(len(part.Index), (len(part.Index)+part.Rows)/2)
	}
	entries := make([]entry, 0, room)
	place := make([]int32, len(order))
	for k := range a.supernodes {
		s := &a.supernodes[k]
		a.findRows(s, pattern, place)
		from := len(entries)
		entries = a.appendEntries(entries, s, parts, place)
		s.entries = entries[from:]
		for _, c := range s.children {
			a.supernodes[c].placeUpdate(place)
		}
	}
	a.stackPeak = a.findStackPeak()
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
	return upper, slices.Clone(a.order)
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
		row := a.order[j]
		for _, column := range pattern.Index[pattern.Start[row]:pattern.Start[row+1]] {
			add(int32(a.position[column]))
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

// appendEntries appends the parts' entries that go in the front.
func (a *Analysis) appendEntries(entries []entry, s *supernode, parts []*csr.Matrix, place []int32) []entry {
	for j := s.first; j < s.first+s.pivots; j++ {
		row := a.order[j]
		for k, part := range parts {
			if row >= part.Rows {
				continue
			}
			index, value := part.Row(row)
			for l, column := range index {
				i := a.position[column]
				if i >= j {
					entries = append(entries, entry{row: place[j], column: place[i], part: int32(k), value: value[l]})
				}
			}
		}
	}
	return entries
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
