package cholesky

import (
	"cmp"
	"slices"
)

// A schedule shares out the supernodes. Separate subtrees do not affect each other,
// so each goes to one core. The few large fronts above them use all cores in turn.
type schedule struct {
	subtrees []int // their roots, the heaviest first
	top      []int // children before parents
}

// newSchedule splits subtrees until they are light enough to be shared evenly.
func (a *Analysis) newSchedule(workers int) schedule {
	const subtreesPerWorker = 3
	pending := a.roots()
	var total float64
	for _, k := range pending {
		total += a.supernodes[k].work
	}

	var s schedule
	for len(pending) > 0 {
		k := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if a.supernodes[k].work <= total/float64(subtreesPerWorker*workers) {
			s.subtrees = append(s.subtrees, k)
		} else {
			s.top = append(s.top, k)
			pending = append(pending, a.supernodes[k].children...)
		}
	}
	slices.SortFunc(s.subtrees, func(i, j int) int {
		return cmp.Compare(a.supernodes[j].work, a.supernodes[i].work)
	})
	slices.Sort(s.top)
	return s
}

func (s schedule) inTop(k int) bool {
	_, found := slices.BinarySearch(s.top, k)
	return found
}

// roots lists the supernodes that have no parent.
func (a *Analysis) roots() []int {
	var roots []int
	for k := len(a.supernodes) - 1; k >= 0; k = a.supernodes[k].lowest - 1 {
		roots = append(roots, k)
	}
	return roots
}
