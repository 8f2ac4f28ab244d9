package sparse

// The searches of many responses lay much the same grid, each at its own time. A
// factor is too large to keep for each λ, but a response's sums are small. So when a
// second response asks for a λ, the next few are fitted there too, and their sums
// wait for them. Each further asking serves eight times as many. A λ that all want
// is then factorised a few times, and one that few want wastes little.
//
// Every point is computed in the same way whoever asks first, so the results do
// not depend on how the searches interleave.

import (
	"context"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// An outcome is one response's evaluation.
type outcome struct {
	sums           solver.Sums
	beta           []float64 // nil if there are several responses
	err            error
	factorizations int // that it took, whoever shared them
}

// A demand records the responses' interest in one λ and order.
type demand struct {
	batch   int             // how many to serve at the next asking
	served  map[int]bool    // the responses that have been evaluated
	waiting map[int]outcome // those that have not yet asked
}

// pointAt returns the factor's point if that is the one asked for, and else makes
// it. With one response it always does, so that each evaluation has its own cost.
// The mutex must be held.
func (r *reduction) pointAt(ctx context.Context, lambdas []float64, order int) (*point, error) {
	p := r.current
	if len(r.responses) > 1 && p != nil && p.order == order && slices.Equal(p.system.Asked, lambdas) {
		return p, nil
	}
	return r.newPoint(ctx, lambdas, order)
}

// evaluate returns the outcome for response k.
func (r *reduction) evaluate(ctx context.Context, k int, lambdas []float64, order int) outcome {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(r.responses) == 1 {
		return r.evaluateEach(ctx, []int{k}, lambdas, order)[0]
	}

	d := r.demandFor(lambdas, order)
	if waited, ok := d.waiting[k]; ok {
		delete(d.waiting, k)
		return waited
	}
	batch := r.nextBatch(d, k)
	outcomes := r.evaluateEach(ctx, batch, lambdas, order)
	if ctx.Err() != nil { // which is no fault of the others
		return outcome{err: ctx.Err()}
	}
	for i, other := range batch {
		d.served[other] = true
		if other != k {
			d.waiting[other] = outcomes[i]
		}
	}
	return outcomes[0]
}

func (r *reduction) demandFor(lambdas []float64, order int) *demand {
	key := fmt.Sprint(order, lambdas) // which keeps every bit
	if r.demands[key] == nil {
		r.demands[key] = &demand{batch: 1, served: map[int]bool{}, waiting: map[int]outcome{}}
	}
	return r.demands[key]
}

// nextBatch returns k, and the responses after it that are to be served with it.
func (r *reduction) nextBatch(d *demand, k int) []int {
	const growth = 8
	batch := []int{k}
	if d.served[k] { // asking again shows no other's interest
		return batch
	}
	for other := k + 1; other < len(r.responses) && len(batch) < d.batch; other++ {
		if !d.served[other] && r.responses[other].Err == nil {
			batch = append(batch, other)
		}
	}
	d.batch = min(growth*d.batch, len(r.responses))
	return batch
}

// evaluateEach evaluates the listed responses at one point, on all cores.
func (r *reduction) evaluateEach(ctx context.Context, batch []int, lambdas []float64, order int) []outcome {
	p, err := r.pointAt(ctx, lambdas, order)
	outcomes := slices.Repeat([]outcome{{err: err, factorizations: p.factorizations}}, len(batch))
	if err != nil {
		return outcomes
	}
	parallel.For(len(batch), parallel.Workers(), func(_, i int) {
		o := &outcomes[i]
		o.sums, o.beta, o.err = p.evaluate(ctx, r.responses[batch[i]])
		if len(r.responses) > 1 {
			o.beta = nil
		}
	})
	return outcomes
}
