package series

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/givens"
)

// A segment is filtered without knowing the state at its start, which is carried
// along as further unknowns. That leaves two sets of rows: its end in terms of its
// start, and what its readings say of its start. Joining the segments in order then
// takes a few rotations each.
//
// The filter runs in power series of s, with the readings' variances times 1 + s.
// Let b be the eigenvalues of I − H, and c the coordinates of y along them. Then the
// equations 0 = v of variance S that are left over, by readings and by joins, give
//
//	Σ log S = −Σ log b + Σ log(1 + s·b) + const,   Σ v²/S = Σ b·c²/(1 + s·b),
//
// whose terms are the moments of the b, with alternating signs.
type moments struct {
	traces  [3]float64 // Σb, Σb², Σb³
	squares [4]float64 // Σbc², Σb²c², Σb³c², Σb⁴c²
	logDet  logarithm  // Σ log S at s = 0
}

// A logarithm is small + exponent·log 2. Two can be subtracted without loss.
type logarithm struct {
	small    float64
	exponent int64
}

func (a logarithm) minus(b logarithm) float64 {
	return a.small - b.small + float64(a.exponent-b.exponent)*math.Ln2
}

// A run is the filter's pass over a series at one λ.
type run struct {
	*model
	scale
	moments

	segmentRows []*givens.Triangle // for each group; the unknowns are the end, then the start
	pasts       []*givens.Triangle // for each group: what earlier segments say of each one's start
}

const (
	// blockLength is how many steps are summed apart, so that rounding grows slowly.
	blockLength = 32
	// forgotten is the size under which a segment's start no longer matters to its end.
	forgotten = 1e-100
)

// filter runs over the whole series, with power series of 2 or 4 terms.
func (m *model) filter(ctx context.Context, lambda float64, terms int) (*run, error) {
	r := &run{model: m, scale: newScale(lambda), segmentRows: make([]*givens.Triangle, len(m.groups))}
	sums := make([]givens.Sums, len(m.groups))
	err := m.eachGroup(ctx, func(_, i int) {
		r.segmentRows[i], sums[i] = r.filterGroup(ctx, &m.groups[i], terms)
	})
	if err != nil {
		return nil, err
	}
	r.setMoments(sumInPairs(append(sums, r.joinForwards(terms))))
	return r, nil
}

func (r *run) filterGroup(ctx context.Context, g *group, terms int) (*givens.Triangle, givens.Sums) {
	f := r.newFilter(g, r.scale, terms, 2*r.size)
	tally := givens.NewTally()
	done := r.begin(f, tally)
	sums := f.Drain(tally)
	for block := done; block < r.length && ctx.Err() == nil; block += blockLength {
		for step := block; step < min(block+blockLength, r.length); step++ {
			f.Count(tally, f.read(step))
			f.advance(step)
		}
		sums.Add(f.Drain(tally))
		f.Flush(r.size, forgotten)
	}
	return f.Triangle, sums
}

// begin takes the first steps of a group, and returns how many.
//
// Their readings depend on the start alone, so they are read with the disturbances
// left out, and the moves are then made again with them. Otherwise rounding would
// leave a trace of a disturbance in these readings, which at a tiny λ outweighs them.
func (r *run) begin(f *filter, tally *givens.Tally) int {
	for k := range f.Unknowns {
		f.SetPrior(k, diffuse)
	}
	if r.segments == 1 { // nothing is joined to it, so its end need not be tied to its start
		return 0
	}
	steps := min(r.delay, r.length)
	r.setEndToStart(f)
	f.disturbance = 0
	for step := range steps {
		f.Count(tally, f.read(step))
		f.advance(step)
	}
	r.setEndToStart(f)
	f.disturbance = r.disturbance
	for step := range steps {
		f.advance(step)
	}
	return steps
}

func (r *run) setEndToStart(f *filter) {
	for k := range r.size {
		f.SetPrior(k, exact)
		f.Scale(f.Coefficient(f.Row(k), r.size+k)[:1], -1, &givens.Ones, ones[:])
	}
}

// A joiner carries what is known of the state from one segment to the next, in one lane.
type joiner struct {
	*run
	known   *givens.Triangle // of the state at the boundary
	segment *givens.Triangle
	carried []*givens.Triangle // for each group: what was known as each segment was reached
}

func (r *run) newJoiner(terms int) *joiner {
	size := r.size
	oneLane := givens.Batch{Terms: terms, Lanes: 1}
	j := &joiner{run: r, known: givens.NewTriangle(oneLane, size), segment: givens.NewTriangle(oneLane, 2*size)}
	for k := range size {
		j.known.SetPrior(k, diffuse)
	}
	for _, g := range r.groups {
		j.carried = append(j.carried, givens.NewTriangle(givens.Batch{Terms: terms, Lanes: g.lanes}, size))
	}
	return j
}

// reach records what is known on reaching a segment, and loads that segment's rows.
func (j *joiner) reach(segment int) {
	group, lane := segment/givens.Width, segment%givens.Width
	givens.CopyBlock(j.carried[group].At(lane, 0), j.known.At(0, 0), j.known.Unknowns)
	givens.CopyBlock(j.segment.At(0, 0), j.segmentRows[group].At(lane, 0), j.segment.Unknowns)
}

// tell gives the segment row k of what is known, as a statement about its unknowns
// from the given one on. It returns the equation that is left.
func (j *joiner) tell(k, unknown int) givens.Equation {
	e := j.segment.SpareFrom(j.known, k, unknown)
	j.segment.Absorb(e, unknown+k)
	return e
}

// keep makes the segment's rows from the given unknown on what is known.
func (j *joiner) keep(unknown int) {
	givens.CopyBlock(j.known.At(0, 0), j.segment.At(0, unknown), j.known.Unknowns)
	for k := range j.known.Unknowns { // a product of extremes may have underflowed
		variance := &j.known.Variance(j.known.Row(k))[0][0]
		*variance = max(*variance, exact)
	}
}

// joinForwards sets r.pasts, and returns the sums over the equations that the joins leave.
func (r *run) joinForwards(terms int) givens.Sums {
	const end = 0
	start := r.size
	j := r.newJoiner(terms)
	t := j.segment
	tally := givens.NewTally()
	var sums givens.Sums
	for segment := range r.segments {
		j.reach(segment)
		for k := 0; k < start && segment > 0; k++ {
			t.Count(tally, j.tell(k, start))
		}
		// The start is eliminated from the end's rows as a disturbance is.
		for unknown := start; unknown < t.Unknowns; unknown++ {
			for k := start - 1; k >= end; k-- {
				t.Rotate(t.Coefficient(t.Row(k), unknown), t.Row(unknown), t.Row(k), k)
			}
		}
		j.keep(end)
		if segment%blockLength == 0 {
			sums.Add(t.Drain(tally))
		}
	}
	sums.Add(t.Drain(tally))
	r.pasts = j.carried
	return sums
}

// joinBackwards returns, for each group, what later segments say of each one's end.
func (r *run) joinBackwards(terms int) []*givens.Triangle {
	const end = 0
	start := r.size
	j := r.newJoiner(terms)
	for segment := r.segments - 1; segment >= 0; segment-- {
		j.reach(segment)
		for k := range start {
			j.tell(k, end)
		}
		j.keep(start)
	}
	return j.carried
}

// sumInPairs adds neighbours, then neighbouring pairs, and so on, so that rounding grows slowly.
func sumInPairs(sums []givens.Sums) givens.Sums {
	for width := 1; width < len(sums); width *= 2 {
		for i := 0; i+width < len(sums); i += 2 * width {
			sums[i].Add(sums[i+width])
		}
	}
	return sums[0]
}

// setMoments takes the filter's unit of variance out of its sums.
func (r *run) setMoments(sums givens.Sums) {
	sign := 1.0
	for k, square := range sums.Squares {
		r.squares[k] = sign * r.unit * square
		if k < len(r.traces) {
			r.traces[k] = sign * sums.LogSlope[k]
		}
		sign = -sign
	}

	// One S has the factor diffuse for each unknown that the series settles, which
	// is all of each segment's start but the very first rise. The others are in the unit.
	size, segments := int64(r.size), int64(r.segments)
	counted := segments*int64(r.length) + (segments-1)*size
	settled := (segments-1)*size + int64(r.order)
	r.logDet = logarithm{
		small:    sums.Log,
		exponent: sums.Exponent - settled*diffuseExponent - (counted-settled)*int64(r.unitExponent),
	}
}
