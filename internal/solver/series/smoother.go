package series

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/givens"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// The fit at a knot joins what the readings before it say of its state with what
// those after it say: a filter forwards and another backwards (Fraser and Potter,
// 1969). Neither extrapolates or subtracts variances, and the knot's own reading can
// simply be left out.

// A smoother goes back through the steps of a group.
type smoother struct {
	past   *filter   // up to just before the step's reading; the next step overwrites it
	future *filter   // back to just after that reading
	trail  []float64 // the past at each step
}

// smooth calls work for each group, with a smoother at its end. The power series
// may have fewer terms than the run's.
func (r *run) smooth(ctx context.Context, terms int, work func(group int, s *smoother)) error {
	futures := r.joinBackwards(terms)
	trails := make([][]float64, parallel.Workers())
	return r.eachGroup(ctx, func(worker, i int) {
		s := &smoother{past: r.resume(i, r.pasts[i], terms), future: r.resume(i, futures[i], terms)}
		size := s.past.SavedSize()
		if len(trails[worker]) < r.length*size {
			trails[worker] = make([]float64, r.length*size)
		}
		s.trail = trails[worker]
		for step := range r.length {
			s.past.Save(s.trail[step*size:])
			s.past.read(step)
			s.past.advance(step)
		}
		work(i, s)
	})
}

// resume returns a filter for group i that knows what is given.
func (r *run) resume(i int, known *givens.Triangle, terms int) *filter {
	f := r.newFilter(&r.groups[i], r.scale, terms, known.Unknowns)
	for lane := range f.Lanes {
		givens.CopyBlock(f.At(lane, 0), known.At(lane, 0), known.Unknowns)
	}
	return f
}

// backTo goes to a step, once the future has read all later ones.
func (s *smoother) backTo(step int) {
	s.past.Restore(s.trail[step*s.past.SavedSize():])
	s.future.retreat(step)
}
