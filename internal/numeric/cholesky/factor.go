package cholesky

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// Factor is a sparse factor, and the space in which it is computed again.
type Factor struct {
	*Analysis
	schedule
	u []float64 // term 0 of U: for each supernode, `pivots` rows of `size`

	// These have an entry for each supernode.
	updates []update
	logDets []Series

	workspaces []workspace // one for each worker
	sweeps     sync.Pool   // of *sweep
	inverse    *Inverse    // nil until one is asked for
}

// NewFactor allocates a factor with this structure.
func (a *Analysis) NewFactor() *Factor {
	s := a.newSchedule()
	return &Factor{
		Analysis:   a,
		schedule:   s,
		u:          kernel.New(1, a.entries).Data,
		updates:    make([]update, len(a.supernodes)),
		logDets:    make([]Series, len(a.supernodes)),
		workspaces: make([]workspace, s.workers),
	}
}

// Factorize factorises Σ (weights[k] + s·slopes[k])·part k, and returns the first
// `terms` terms of the series of log|det|. Slopes may be nil for one term.
func (f *Factor) Factorize(ctx context.Context, weights, slopes []float64, terms int) (Series, error) {
	f.prepareWorkspaces(terms)
	err := f.upward(func(worker, k int) error {
		return f.process(ctx, &f.workspaces[worker], k, weights, slopes)
	})
	if err != nil {
		return Series{}, err
	}
	return sumSeries(f.logDets, terms), nil
}

// process assembles supernode k's front, eliminates its pivots and leaves its update.
func (f *Factor) process(ctx context.Context, w *workspace, k int, weights, slopes []float64) error {
	s := &f.supernodes[k]
	w.reset(s, f.signs[s.first:])
	w.workers = 1
	if f.inTop(k) {
		w.workers = f.workers
	}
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
	w.update(0, s.pivots, s.pivots+wholeTiles(s.size-s.pivots))

	f.logDets[k] = w.logDet
	u := f.block(s)
	for i := range s.pivots {
		copy(u.Row(i)[i:], w.row(i, 0)[i:])
	}
	f.updates[k] = w.push(s)
	return nil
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
	return u, slices.Clone(f.order)
}
