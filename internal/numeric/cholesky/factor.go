package cholesky

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Factor is a sparse factor, and the space in which it is computed again.
type Factor struct {
	*Analysis
	schedule
	u []float64 // term 0 of U: for each supernode, `pivots` rows of `size`

	// These have an entry for each supernode.
	updates []update
	logDets []Series

	workspaces []workspace // one for each worker, and a last for the top of the tree
	inverse    *Inverse    // nil until one is asked for
}

// An update is the upper triangle that a front leaves to its parent, row by row.
// In inverting, it is the square that a front hands down to a child.
type update struct {
	data  []float64
	owner *workspace // on whose stack it lies
	from  int        // its place there
}

type workspace struct {
	front
	stack      []float64 // updates that wait to be used
	multiplier kernel.Multiplier
}

// allocate puts an update of the given length on the stack.
func (w *workspace) allocate(length int) update {
	from := len(w.stack)
	w.stack = slices.Grow(w.stack, length)[:from+length]
	return update{data: w.stack[from:], owner: w, from: from}
}

// pop frees an update that has been used, if it is the last on this stack.
func (w *workspace) pop(u update) {
	if u.owner == w && u.from+len(u.data) == len(w.stack) {
		w.stack = w.stack[:u.from]
	}
}

// NewFactor allocates a factor with this structure.
func (a *Analysis) NewFactor() *Factor {
	workers := parallel.Workers()
	return &Factor{
		Analysis:   a,
		schedule:   a.newSchedule(workers),
		u:          make([]float64, a.entries),
		updates:    make([]update, len(a.supernodes)),
		logDets:    make([]Series, len(a.supernodes)),
		workspaces: make([]workspace, workers+1),
	}
}

// Factorize factorises Σ (weights[k] + s·slopes[k])·part k, and returns the first
// `terms` terms of the series of log|det|. Slopes may be nil for one term.
func (f *Factor) Factorize(ctx context.Context, weights, slopes []float64, terms int) (Series, error) {
	workers := len(f.workspaces) - 1
	for i := range f.workspaces {
		w := &f.workspaces[i]
		w.terms = terms
		w.workers = 1
		w.stack = w.stack[:0]
	}

	failures := make([]error, workers)
	parallel.For(len(f.subtrees), workers, func(worker, i int) {
		root := f.subtrees[i]
		for k := f.supernodes[root].lowest; k <= root && failures[worker] == nil; k++ {
			failures[worker] = f.process(ctx, &f.workspaces[worker], k, weights, slopes)
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return Series{}, err
	}

	shared := &f.workspaces[workers]
	shared.workers = workers
	for _, k := range f.top {
		if err := f.process(ctx, shared, k, weights, slopes); err != nil {
			return Series{}, err
		}
	}
	return sumSeries(f.logDets, terms), nil
}

// process assembles supernode k's front, eliminates its pivots and leaves its update.
func (f *Factor) process(ctx context.Context, w *workspace, k int, weights, slopes []float64) error {
	s := &f.supernodes[k]
	w.reset(s.size, f.signs[s.first:])
	w.addEntries(s.entries, weights, slopes)
	for _, c := range s.children {
		w.extendAdd(f.updates[c].data, f.supernodes[c].runs)
	}
	for _, c := range slices.Backward(s.children) {
		w.pop(f.updates[c])
		f.updates[c] = update{}
	}

	if err := cmp.Or(ctx.Err(), w.eliminate(ctx, 0, s.pivots)); err != nil {
		return err
	}
	w.update(0, s.pivots, s.size)

	f.logDets[k] = w.logDet
	u := f.block(s)
	for i := range s.pivots {
		copy(u.Row(i)[i:], w.row(i, 0)[i:])
	}
	f.updates[k] = w.push(s.pivots)
	return nil
}

// strideFor returns an odd number of cache lines, so that rows share no cache set.
func strideFor(size int) int {
	const line = 8 // numbers
	return ((size+line-1)/line | 1) * line
}

// reserve makes room for a front of so many numbers.
func (w *workspace) reserve(length int) {
	if len(w.data) < length {
		w.data = make([]float64, length+length/4)
	}
}

// reset makes the front a zero matrix of the given size.
func (w *workspace) reset(size int, signs []float64) {
	const overhang = 24 // how far a tile on the diagonal reaches under it
	w.size = size
	w.stride = strideFor(size)
	w.signs = signs
	w.logDet = Series{}
	w.reserve(size * w.terms * w.stride)
	for i := range size {
		for term := range w.terms {
			clear(w.row(i, term)[max(0, i-overhang):])
		}
	}
}

// addEntries adds the matrix's own entries to the front.
func (f *front) addEntries(entries []entry, weights, slopes []float64) {
	for _, e := range entries {
		at := int(e.row)*f.terms*f.stride + int(e.column)
		f.data[at] += weights[e.part] * e.value
		if f.terms > 1 {
			f.data[at+f.stride] += slopes[e.part] * e.value
		}
	}
}

// extendAdd adds a child's update to the front.
func (f *front) extendAdd(data []float64, runs []run) {
	for k, own := range runs {
		for i := own.to; i < own.to+own.length; i++ {
			for term := range f.terms {
				row := f.row(int(i), term)
				for _, r := range runs[k:] {
					target := row[max(r.to, i) : r.to+r.length]
					addTo(target, data)
					data = data[len(target):]
				}
			}
		}
	}
}

// addTo adds the start of x to y.
func addTo(y, x []float64) {
	const repaysCall = 8
	if len(y) >= repaysCall {
		kernel.Axpy(y, 1, x)
		return
	}
	for j, v := range x[:len(y)] {
		y[j] += v
	}
}

// push puts the front's rows past its pivots on the stack.
func (w *workspace) push(pivots int) update {
	rest := w.size - pivots
	u := w.allocate(w.terms * rest * (rest + 1) / 2)
	data := u.data
	for i := pivots; i < w.size; i++ {
		for term := range w.terms {
			data = data[copy(data, w.row(i, term)[i:]):]
		}
	}
	return u
}

// block returns a supernode's rows of U, in its front's columns.
func (f *Factor) block(s *supernode) kernel.Matrix {
	return kernel.Matrix{Rows: s.pivots, Cols: s.size, Stride: s.size, Data: f.u[s.offset:]}
}

// Upper returns a copy of U's nonzeros. Its row and column k stand for the
// matrix's row order[k].
func (f *Factor) Upper() (u *csr.Matrix, order []int) {
	n := len(f.signs)
	u = &csr.Matrix{
		Rows:  n,
		Cols:  n,
		Start: make([]int, 1, n+1),
		Index: make([]int, 0, f.entries),
		Value: make([]float64, 0, f.entries),
	}
	for k := range f.supernodes {
		s := &f.supernodes[k]
		for i := range s.pivots {
			for j, v := range f.block(s).Row(i)[i:] {
				if v != 0 {
					u.Index = append(u.Index, int(s.rows[i+j]))
					u.Value = append(u.Value, v)
				}
			}
			u.Start = append(u.Start, len(u.Index))
		}
	}
	return u, slices.Clone(f.tree.Order)
}
