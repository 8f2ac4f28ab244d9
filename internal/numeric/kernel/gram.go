package kernel

import (
	"context"
	"sync"

	"github.com/gcvselect/gcvselect/internal/parallel"
)

// A Gram matrix of long vectors is a sum over stretches of their length. Each core
// takes a stretch, and packs and multiplies it span by span, so that the packed
// numbers never leave its own cache and no core waits for another. The stretches'
// sums are added in order, which makes the result the same on any number of cores.

// AddGram adds the inner products of a's vectors to c on and above its diagonal.
// Elements under the diagonal may change too.
func (m *Multiplier) AddGram(c Matrix, a Source) {
	_ = m.AddGramContext(context.Background(), c, a) // which is never cancelled
}

// AddGramContext is AddGram that stops early if ctx is cancelled, and then leaves c incomplete.
func (m *Multiplier) AddGramContext(ctx context.Context, c Matrix, a Source) error {
	const (
		fewLanes     = 240 // too few rows of c to share out
		fewStretches = 8   // too few to share evenly
	)
	lanes, depth := a.Dims()
	if lanes == 0 || depth == 0 {
		return nil
	}
	stretch := stretchLength(m.engine(), lanes, depth)
	if lanes > fewLanes && (depth/fewStretches < stretch || lanes > mostLanes) {
		m.addByRows(ctx, walk{c: c, alpha: 1, upper: true}, a)
	} else {
		m.addByStretches(ctx, c, a, stretch)
	}
	return ctx.Err()
}

// mostLanes bounds the memory of the cores' own sums, at 8 MiB each.
const mostLanes = 1024

// stretchLength returns how much of the depth one task takes.
func stretchLength(e engine, lanes, depth int) int {
	const (
		mostStretches = 64

		// A stretch must outweigh the adding of its sum, and the starting of a task.
		shortest              = 512
		fewestMultiplications = 1 << 22
	)
	length := max(shortest, 2*lanes, fewestMultiplications/lanes/lanes, ceilDiv(depth, mostStretches))
	return ceilDiv(length, e.depth) * e.depth
}

func (m *Multiplier) addByStretches(ctx context.Context, c Matrix, a Source, stretch int) {
	lanes, depth := a.Dims()
	workers := affordable(parallel.Workers(), lanes, lanes, depth)
	e := m.engine()
	packed := make([]Panels, workers)
	defer release(packed)
	panels := ceilDiv(lanes, e.width)
	tiles := max(1, panels*(panels+1)/2/tilePanels)

	sums := orderedSum{total: c, size: panels * e.width, waiting: map[int]Matrix{}}
	parallel.Ranges(depth, stretch, workers, func(worker, from, to int) {
		w := walk{c: sums.take(), alpha: 1, upper: true}
		for lo := from; lo < to && ctx.Err() == nil; lo += e.depth {
			hi := min(lo+e.depth, to)
			w.a = Span{Panels: &packed[worker], Depth: hi - lo}
			w.a.pack(e, a, lo)
			w.b = w.a
			w.ahead = newLookahead(a.Reads(hi, min(hi+e.depth, to)), tiles, e.depth)
			w.all()
		}
		sums.add(from/stretch, w.c)
	})
}

// An orderedSum adds numbered terms to an upper triangle in the order of their
// numbers, in whatever order they arrive.
type orderedSum struct {
	total Matrix
	size  int // of a term, which is padded to whole panels

	mutex   sync.Mutex
	next    int            // the first term that is not in the total
	waiting map[int]Matrix // later terms that have arrived
}

// take returns a term that is zero on and above its diagonal.
func (s *orderedSum) take() Matrix {
	term := Matrix{Rows: s.size, Cols: s.size, Stride: s.size, Data: borrow(s.size * s.size)}
	for i := range term.Rows {
		clear(term.Row(i)[i:])
	}
	return term
}

// add hands in a term, which take gave out.
func (s *orderedSum) add(number int, term Matrix) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.waiting[number] = term
	for {
		term, ok := s.waiting[s.next]
		if !ok {
			return
		}
		for i := range s.total.Rows {
			Axpy(s.total.Row(i)[i:], 1, term.Row(i)[i:])
		}
		delete(s.waiting, s.next)
		giveBack(term.Data)
		s.next++
	}
}
