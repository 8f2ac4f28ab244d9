package givens

import "math"

// A Triangle is the equations U·x = θ, where U is upper triangular with a unit
// diagonal. Row k thus gives unknown k in terms of the later ones.
type Triangle struct {
	Batch
	Unknowns int

	numbers []Lanes // the rows, and then the spare equation
	stride  int
}

// NewTriangle returns one whose numbers are all zero. Each row must be set before use.
func NewTriangle(b Batch, unknowns int) *Triangle {
	stride := (unknowns + 2) * b.Terms
	return &Triangle{Batch: b, Unknowns: unknowns, numbers: make([]Lanes, (unknowns+1)*stride), stride: stride}
}

// Row returns equation k.
func (t *Triangle) Row(k int) Equation { return t.numbers[k*t.stride : (k+1)*t.stride] }

// SavedSize is how many numbers [Triangle.Save] writes.
func (t *Triangle) SavedSize() int {
	return t.Unknowns * (t.Unknowns + 3) / 2 * t.Terms * t.Lanes
}

// Save packs what lies right of the diagonal, in the lanes that are in use.
func (t *Triangle) Save(saved []float64) {
	for k := range t.Unknowns {
		row := t.Row(k)[(k+1)*t.Terms:]
		for i := range row {
			saved = saved[copy(saved, row[i][:t.Lanes]):]
		}
	}
}

// Restore is the inverse of Save. The rest of the rows must have been set.
func (t *Triangle) Restore(saved []float64) {
	for k := range t.Unknowns {
		row := t.Row(k)[(k+1)*t.Terms:]
		for i := range row {
			saved = saved[copy(row[i][:t.Lanes], saved):]
		}
	}
}

// Set copies the rows of another triangle of the same shape.
func (t *Triangle) Set(other *Triangle) { copy(t.numbers[:t.Unknowns*t.stride], other.numbers) }

// Spare returns room for one more equation. It holds whatever was last left there.
func (t *Triangle) Spare() Equation { return t.Row(t.Unknowns) }

// SetPrior makes row k say that unknown k is 0, with the given variance.
func (t *Triangle) SetPrior(k int, variance float64) {
	row := t.Row(k)
	clear(row)
	t.Coefficient(row, k)[0] = Ones
	t.Scale(t.Variance(row)[:1], variance, &Ones, t.Coefficient(row, k))
}

// Absorb takes in an equation that has no unknown before the first. That leaves in
// e's right-hand side how far it was from what the rows predicted, and in e's
// variance the variance of that.
func (t *Triangle) Absorb(e Equation, first int) {
	for k := first; k < t.Unknowns; k++ {
		t.Rotate(t.Coefficient(e, k), t.Row(k), e, k+1)
	}
}

// Merge takes in the rows of another triangle of the same shape.
func (t *Triangle) Merge(other *Triangle) {
	e := t.Spare()
	for k := range t.Unknowns {
		t.Copy(e[k*t.Terms:], other.Row(k)[k*t.Terms:])
		t.Absorb(e, k)
	}
}

// Solve sets x to the constant terms of the solution.
func (t *Triangle) Solve(x []Lanes) {
	for k := t.Unknowns - 1; k >= 0; k-- {
		row := t.Row(k)
		x[k] = t.Value(row)[0]
		for j := k + 1; j < t.Unknowns; j++ {
			t.AddScaled(x[k:k+1], -1, &x[j], t.Coefficient(row, j))
		}
	}
}

// Influence sets z to row i of U⁻¹: how much of each equation's error is in unknown i.
func (t *Triangle) Influence(z []Lanes, i int) {
	clear(z)
	z[i] = Ones
	for k := i; k < t.Unknowns; k++ {
		for j := k + 1; j < t.Unknowns; j++ {
			t.AddScaled(z[j:j+1], -1, &z[k], t.Coefficient(t.Row(k), j))
		}
	}
}

// Covariance returns that of two unknowns in one lane, from their influences.
func (t *Triangle) Covariance(a, b []Lanes, lane int) float64 {
	var sum float64
	for k := range t.Unknowns {
		sum += a[k][lane] * t.Variance(t.Row(k))[0][lane] * b[k][lane]
	}
	return sum
}

// Gradient sets g to half the gradient at x of Σ (U·x − θ)²/variance.
func (t *Triangle) Gradient(g, x []Lanes) {
	clear(g)
	misfit := t.Spare()[:1]
	for k := range t.Unknowns {
		row := t.Row(k)
		t.Scale(misfit, -1, &Ones, t.Value(row))
		for j := k; j < t.Unknowns; j++ {
			t.AddScaled(misfit, 1, &x[j], t.Coefficient(row, j))
		}
		variance := &t.Variance(row)[0]
		for l := range t.Lanes {
			misfit[0][l] /= variance[l]
		}
		for j := k; j < t.Unknowns; j++ {
			t.AddScaled(g[j:j+1], 1, &misfit[0], t.Coefficient(row, j))
		}
	}
}

// Flush sets to zero the coefficients, from unknown first on, that are smaller
// than the limit. Ones that die away would else end as subnormal numbers, on which
// many processors are a hundred times slower.
func (t *Triangle) Flush(first int, limit float64) {
	for k := range first {
		coefficients := t.Row(k)[first*t.Terms : t.Unknowns*t.Terms]
		for i := range coefficients {
			for l, v := range coefficients[i][:t.Lanes] {
				if math.Abs(v) < limit {
					coefficients[i][l] = 0
				}
			}
		}
	}
}

// A Corner is one lane of a triangle, from one of its unknowns and that unknown's row on.
type Corner struct {
	*Triangle
	lane, unknown int
}

// At returns a corner of t.
func (t *Triangle) At(lane, unknown int) Corner { return Corner{t, lane, unknown} }

// CopyBlock copies so many rows, each with as many coefficients and with its
// right-hand side and variance. dst may have fewer terms than src.
func CopyBlock(dst, src Corner, size int) {
	for k := range size {
		copyRow(dst.Row(dst.unknown+k), dst, src.Row(src.unknown+k), src, size)
	}
}

// SpareFrom sets the spare equation's first lane to row k of a smaller triangle,
// whose unknowns are t's from the given one on, and returns it.
func (t *Triangle) SpareFrom(smaller *Triangle, k, unknown int) Equation {
	e := t.Spare()
	for i := range e {
		e[i][0] = 0
	}
	copyRow(e, t.At(0, unknown), smaller.Row(k), smaller.At(0, 0), smaller.Unknowns)
	return e
}

func copyRow(to Equation, dst Corner, from Equation, src Corner, size int) {
	for term := range dst.Terms {
		move := func(j, i int) { to[j*dst.Terms+term][dst.lane] = from[i*src.Terms+term][src.lane] }
		for j := range size {
			move(dst.unknown+j, src.unknown+j)
		}
		move(dst.Unknowns, src.Unknowns)
		move(dst.Unknowns+1, src.Unknowns+1)
	}
}
