package cholesky

import (
	"cmp"
	"slices"

	"github.com/gcvselect/gcvselect/internal/parallel"
)

// A schedule shares out the supernodes. Separate subtrees do not affect each other,
// so each goes to one core. The few large fronts above them use all cores in turn.
// No result depends on the schedule.
type schedule struct {
	workers  int
	subtrees []int // their roots, the heaviest first
	top      []int // children before parents
}

// newSchedule splits the heaviest subtree again and again, and keeps the stage at
// which the work would end soonest (Geist and Ng, 1989).
func (a *Analysis) newSchedule() schedule {
	const (
		splitsPerWorker = 16
		repaysWaking    = 1e6 // cycles of work, for a second core
	)
	s := schedule{workers: parallel.Workers(), subtrees: a.roots()}
	var total float64
	for _, k := range s.subtrees {
		total += a.supernodes[k].work
	}
	if total < repaysWaking || s.workers == 1 {
		s.workers = 1
		return s
	}

	heavierFirst := func(i, j int) int { return cmp.Compare(a.supernodes[j].work, a.supernodes[i].work) }
	slices.SortFunc(s.subtrees, heavierFirst)
	best, soonest := s, a.duration(s)
	for len(s.top) < splitsPerWorker*s.workers && len(s.subtrees) > 0 {
		heaviest := s.subtrees[0]
		s.top = append(s.top, heaviest)
		s.subtrees = slices.Concat(s.subtrees[1:], a.supernodes[heaviest].children)
		slices.SortFunc(s.subtrees, heavierFirst)
		duration := a.duration(s)
		if duration < soonest {
			best, soonest = s, duration
		}
	}
	slices.Sort(best.top)
	return best
}

// duration estimates how long a schedule takes, if each subtree goes to the first core free.
func (a *Analysis) duration(s schedule) float64 {
	const sharedSize = 200 // a smaller front's products are not shared out
	loads := make([]float64, s.workers)
	for _, k := range s.subtrees {
		loads[slices.Index(loads, slices.Min(loads))] += a.supernodes[k].work
	}
	duration := slices.Max(loads)
	for _, k := range s.top {
		own := group{pivots: a.supernodes[k].pivots, size: a.supernodes[k].size}
		serial := min(1, sharedSize/float64(own.size)) // the share of assembly and packing
		duration += own.cost() * (serial + (1-serial)/float64(s.workers))
	}
	return duration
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

// A visit does one supernode's work in the given worker's space. If the supernode
// is in the top, the other workers are idle.
type visit func(worker, k int) error

// upward visits every supernode after its children, and returns the first error.
func (f *Factor) upward(do visit) error {
	err := f.eachSubtree(func(worker, root int) error {
		for k := f.supernodes[root].lowest; k <= root; k++ {
			if err := do(worker, k); err != nil {
				return err
			}
		}
		return nil
	})
	for i := 0; i < len(f.top) && err == nil; i++ {
		err = do(0, f.top[i])
	}
	return err
}

// downward visits every supernode before its children, and returns the first error.
func (f *Factor) downward(do visit) error {
	for _, k := range slices.Backward(f.top) {
		if err := do(0, k); err != nil {
			return err
		}
	}
	return f.eachSubtree(func(worker, root int) error {
		for k := root; k >= f.supernodes[root].lowest; k-- {
			if err := do(worker, k); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s schedule) eachSubtree(do visit) error {
	failures := make([]error, s.workers)
	parallel.For(len(s.subtrees), s.workers, func(worker, i int) {
		if failures[worker] == nil {
			failures[worker] = do(worker, s.subtrees[i])
		}
	})
	return cmp.Or(failures...)
}
