package series

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
)

// Past and future together predict a knot's reading from all the others. The error
// v of that prediction is the leave-one-out residual itself, so 1 − Hᵢᵢ, which
// cancels where the fit nearly interpolates, is never formed.
//
// Where points are tied, only one of them is left out. Let R be the variance of the
// knot's reading and S that of v, so that the knot's residual is v·R/S and its
// leverage 1 − R/S. A point with the share p of the knot's weight, which lies d from
// its mean, then has the leave-one-out residual
//
//	(d + v·R/S) / (1 − p + p·R/S).

// ties lists each knot's points of positive weight.
type ties struct {
	start  []int // knot i's are points[start[i]:start[i+1]]
	points []tie
}

type tie struct{ share, deviation float64 }

func (k *Knots) listTies() *ties {
	t := &ties{start: make([]int, k.Len()+1), points: make([]tie, k.n)}
	for i, knot := range k.knotOf {
		if k.points.weight(i) > 0 {
			t.start[knot]++
		}
	}
	for knot := range k.Len() {
		t.start[knot+1] += t.start[knot]
	}
	for i, knot := range k.knotOf { // each start counts down from its knot's end
		if k.points.weight(i) > 0 {
			t.start[knot]--
			t.points[t.start[knot]] = tie{k.share(i), k.points.Y[i] - k.centre - k.y[knot]}
		}
	}
	return t
}

// of returns a knot's points, or nil if it has no more than one. t may be nil.
func (t *ties) of(knot int) []tie {
	if t == nil || t.start[knot+1]-t.start[knot] < 2 {
		return nil
	}
	return t.points[t.start[knot]:t.start[knot+1]]
}

// press returns the weighted sum of the squared leave-one-out residuals, and its
// derivatives in log λ up to the given order. The noise must be white.
func (r *run) press(ctx context.Context, t *ties, derivatives int) ([3]float64, error) {
	terms := [...]int{1, 2, 4}[derivatives]
	sums := make([]powerseries.Series, len(r.groups))
	err := r.smooth(ctx, terms, func(group int, s *smoother) {
		var sum powerseries.Series
		for step := r.length - 1; step >= 0; step-- {
			s.backTo(step)
			s.past.Merge(s.future.Triangle)
			sum = sum.Plus(1, stepPRESS(s.past, step, t))
			s.future.readBackwards(step)
		}
		sums[group] = sum
	})
	var total powerseries.Series
	for _, sum := range sums {
		total = total.Plus(1, sum)
	}
	// The series is that of PRESS at λ·(1 + s).
	return [3]float64{total.C0, total.C1, total.C1 + 2*total.C2}, err
}

// stepPRESS sums over one step of a group, given a filter that knows all other readings.
func stepPRESS(f *filter, step int, t *ties) (sum powerseries.Series) {
	type series = powerseries.Series
	m := f.model
	leftover := f.read(step)
	errors, variances := f.Value(leftover), f.Variance(leftover)
	r := &f.group.readings[step]
	for lane := range m.lanesAt(f.group, step) {
		w := r.present[lane] / r.variance[lane] // in m.w the lanes lie far apart
		v := f.Series(errors, lane)
		tied := t.of(m.knot(f.group, step, lane))
		if tied == nil && m.used > m.order { // with fewer knots, the others cannot predict this one
			sum = sum.Plus(w, v.Times(v))
		}
		if tied == nil {
			continue
		}
		own := series{C0: f.unit / w, C1: f.unit / w}
		left := own.Times(f.Series(variances, lane).Inverse()) // R/S
		residual := v.Times(left)
		for _, point := range tied {
			complement := series{C0: 1 - point.share}.Plus(point.share, left)
			e := series{C0: point.deviation}.Plus(1, residual).Times(complement.Inverse())
			sum = sum.Plus(w*point.share, e.Times(e))
		}
	}
	return sum
}
