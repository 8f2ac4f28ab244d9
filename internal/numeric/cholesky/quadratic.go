package cholesky

// There are two ways to xᵀM⁻¹x for a sparse x. The selected inverse gives it in a few
// operations if the factor joins each of x's nonzeros to every other, as it does
// for any row of an X whose XᵀX is part of M. But its terms can cancel. Substitution
// gives it for any x as Σ sᵢ·wᵢ², where Uᵀw = x, and w is 0 except along the paths
// from x's nonzeros to the root of the tree (Gilbert and Peierls, 1988).

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A Quadratic evaluates xᵀM⁻¹x for one sparse x after another. It serves one goroutine.
type Quadratic struct {
	inverse *Inverse
	x       []nonzero
	places  []int // of x's nonzeros in one front

	// These are for substitution, and are made when it is first needed.
	w, scratch []float64
	reached    []bool
	path       []int
}

type nonzero struct {
	position int // in the order of elimination
	value    float64
}

// NewQuadratic returns a Quadratic whose x is 0.
func (v *Inverse) NewQuadratic() *Quadratic { return &Quadratic{inverse: v} }

// Reset makes x zero again.
func (q *Quadratic) Reset() { q.x = q.x[:0] }

// Set sets an element of x that is not yet set.
func (q *Quadratic) Set(row int, value float64) {
	if value != 0 {
		q.x = append(q.x, nonzero{q.inverse.factor.position[row], value})
	}
}

// Selected returns xᵀM⁻¹x from the selected inverse, and the rounding error that
// cancellation may have left in it. That is infinite if the inverse lacks an entry.
func (q *Quadratic) Selected() (value, rounding float64) {
	f := q.inverse.factor
	slices.SortFunc(q.x, func(a, b nonzero) int { return cmp.Compare(a.position, b.position) })
	var bound float64 // Σ|xⱼ|·√zⱼⱼ, whose square no partial sum can pass
	for x := q.x; len(x) > 0; {
		s := &f.supernodes[f.owner[x[0].position]]
		if !q.place(x, s) {
			return 0, math.Inf(1)
		}
		z := q.inverse.block(s)
		for places := q.places; len(x) > 0 && places[0] < s.pivots; places = places[1:] {
			row := z.Row(places[0])
			var beside float64
			for k := 1; k < len(x); k++ {
				beside += row[places[k]] * x[k].value
			}
			own, diagonal := x[0].value, row[places[0]]
			value += own * (own*diagonal + 2*beside)
			bound += math.Abs(own) * math.Sqrt(math.Abs(diagonal))
			x = x[1:]
		}
	}
	return value, 4 * finite.Epsilon * bound * bound
}

// place finds each nonzero among the front's rows, and reports whether all are there.
func (q *Quadratic) place(x []nonzero, s *supernode) bool {
	q.places = q.places[:0]
	from := 0
	for _, e := range x {
		at, found := slices.BinarySearch(s.rows[from:], int32(e.position))
		if !found {
			return false
		}
		from += at
		q.places = append(q.places, from)
	}
	return true
}

// Substituted returns xᵀM⁻¹x by substitution.
func (q *Quadratic) Substituted() float64 {
	f := q.inverse.factor
	if q.w == nil {
		q.w = make([]float64, len(f.signs))
		q.scratch = make([]float64, f.largest)
		q.reached = make([]bool, len(f.supernodes))
	}
	q.path = q.path[:0]
	for _, e := range q.x {
		q.w[e.position] = e.value
		for k := f.owner[e.position]; k != noParent && !q.reached[k]; k = f.supernodes[k].parent {
			q.reached[k] = true
			q.path = append(q.path, k)
		}
	}
	slices.Sort(q.path)

	var sum float64
	for _, k := range q.path {
		s := &f.supernodes[k]
		front := q.scratch[:s.size]
		for at, i := range s.rows {
			front[at] = q.w[i]
		}
		f.forward(s, front)
		for i, w := range front[:s.pivots] {
			sum += f.signs[s.first+i] * w * w
			front[i] = 0
		}
		for at, i := range s.rows {
			q.w[i] = front[at]
		}
		q.reached[k] = false
	}
	return sum
}
