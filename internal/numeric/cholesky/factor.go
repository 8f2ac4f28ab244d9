package cholesky

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Factor is a sparse factor, and the space in which it is computed again.
type Factor struct {
	*Analysis
	u             []float64 // term 0 of U: for each supernode, pivots rows of size
	subtrees, top []int
	updates       []update
	logDets       []Series
	workspaces    []workspace // one for each worker, and a last for the top of the tree
}

// An update is the upper triangle that a front leaves to its parent, row by row.
type update struct {
	data  []float64
	owner *workspace
}

type workspace struct {
	front
	stack []float64 // updates that wait for their parent
}

// NewFactor allocates a factor with this structure.
func (a *Analysis) NewFactor() *Factor {
	f := &Factor{
		Analysis: a, u: make([]float64, a.entries), updates: make([]update, len(a.supernodes)),
		logDets: make([]Series, len(a.supernodes)), workspaces: make([]workspace, parallel.Workers()+1),
	}
	f.subtrees, f.top = a.schedule(parallel.Workers())
	return f
}

// Factorize factorises Σ (weights[k] + s·slopes[k])·part k, and returns the first
// `terms` terms of the series of log|det|. Slopes may be nil for one term.
func (f *Factor) Factorize(ctx context.Context, weights, slopes []float64, terms int) (Series, error) {
	workers := len(f.workspaces) - 1
	for i := range f.workspaces {
		w := &f.workspaces[i]
		w.terms, w.workers, w.stack = terms, 1, w.stack[:0]
	}
	failures := make([]error, workers+1)
	process := func(worker, k int) {
		if failures[worker] == nil {
			failures[worker] = f.process(ctx, &f.workspaces[worker], k, weights, slopes)
		}
	}
	parallel.For(len(f.subtrees), workers, func(worker, i int) {
		for k := f.supernodes[f.subtrees[i]].lowest; k <= f.subtrees[i]; k++ {
			process(worker, k)
		}
	})
	failures[workers], f.workspaces[workers].workers = cmp.Or(failures...), workers
	for _, k := range f.top {
		process(workers, k)
	}

	// Compensated sums: n − edf is a small difference from the second term.
	var logDet, lost Series
	for _, part := range f.logDets {
		for k, v := range part[:terms] {
			v -= lost[k]
			sum := logDet[k] + v
			logDet[k], lost[k] = sum, (sum-logDet[k])-v
		}
	}
	return logDet, failures[workers]
}

// process assembles supernode k's front, eliminates its pivots and leaves its update.
func (f *Factor) process(ctx context.Context, w *workspace, k int, weights, slopes []float64) error {
	s := &f.supernodes[k]
	w.size, w.stride, w.signs, w.logDet = s.size, (s.size+7)&^7|8, f.signs[s.first:], Series{}
	if need := w.size * w.terms * w.stride; len(w.data) < need {
		w.data = make([]float64, need+need/4)
	}
	for i := range w.size {
		for term := range w.terms {
			clear(w.row(i, term)[max(0, i-24):]) // tiles on the diagonal reach under it
		}
	}
	for _, e := range s.entries {
		at := int(e.row)*w.terms*w.stride + int(e.column)
		if w.data[at] += weights[e.part] * e.value; w.terms > 1 {
			w.data[at+w.stride] += slopes[e.part] * e.value
		}
	}
	for _, c := range s.children {
		u := f.updates[c]
		if w.extendAdd(u.data, f.supernodes[c].runs); u.owner == w {
			w.stack = w.stack[:len(w.stack)-len(u.data)]
		}
		f.updates[c] = update{}
	}

	if err := cmp.Or(ctx.Err(), w.eliminate(ctx, 0, s.pivots)); err != nil {
		return err
	}
	w.update(0, s.pivots, s.size)
	f.logDets[k] = w.logDet
	for i := range s.pivots {
		copy(f.block(s).Row(i)[i:], w.row(i, 0)[i:])
	}
	rest, from := s.size-s.pivots, len(w.stack)
	w.stack = slices.Grow(w.stack, w.terms*rest*(rest+1)/2)
	for i := s.pivots; i < s.size; i++ {
		for term := range w.terms {
			w.stack = append(w.stack, w.row(i, term)[i:]...)
		}
	}
	f.updates[k] = update{w.stack[from:], w}
	return nil
}

// extendAdd adds a child's update to the front.
func (f *front) extendAdd(data []float64, runs []run) {
	for k, own := range runs {
		for i := own.to; i < own.to+own.length; i++ {
			for term := range f.terms {
				row := f.row(int(i), term)
				for _, r := range runs[k:] {
					target := row[max(r.to, i) : r.to+r.length]
					if len(target) >= 8 {
						kernel.Axpy(target, 1, data)
					} else {
						for j, v := range data[:len(target)] {
							target[j] += v
						}
					}
					data = data[len(target):]
				}
			}
		}
	}
}

func (f *Factor) block(s *supernode) kernel.Matrix {
	return kernel.Matrix{Rows: s.pivots, Cols: s.size, Stride: s.size, Data: f.u[s.offset:]}
}
