package dense

import "github.com/gcvselect/gcvselect/internal/solver"

// Cost estimates a search on a dense solver, in operations of the Gram kernel.
// The factors allow for the steps that run slower than that kernel.
func Cost(p *solver.Problem) float64 {
	rows, cols := float64(p.Rows), float64(p.Cols)
	short := min(rows, cols)

	pass := rows * cols * (short + 100)
	spectrum := 12 * short * short * short
	cost := pass + spectrum
	if !p.OnlyRidge() {
		rotations := 4 * rows * cols * short
		pivotedRoot := 150 * cols * cols * cols
		cost += rotations + pivotedRoot
	}
	if len(p.Penalties) > 1 { // a factorisation for each point of the search
		count := float64(len(p.Penalties))
		side := min(cols, count*rows)
		cost += 200 * count * side * side * side
	}
	return cost
}

// Afford refuses a problem that the dense solvers cannot hold.
func Afford(p *solver.Problem) error { return affordRows(p, p.Rows) }

// affordRows is Afford for a given number of rows, which a stream learns as it goes.
func affordRows(p *solver.Problem, rows int) error {
	cols := float64(p.Cols)
	bytes := ridgeBytes(rows, p.Cols, p.Responses)
	if p.LeaveOneOut {
		bytes += 8 * float64(rows) * (cols*float64(4+2*len(p.Penalties)) + 4*float64(p.Responses))
	}
	if p.Variances { // the vectors, and their factorisation
		bytes += 8 * 2 * min(float64(rows), cols) * cols
	}
	for _, penalty := range p.Penalties {
		switch {
		case penalty.Entries != nil:
			bytes += 8 * cols * (2*float64(penalty.Entries.Rows) + 2*cols)
		case !p.OnlyRidge():
			bytes += 8 * 3 * cols * cols
		}
	}
	return p.Memory.Afford("a dense solver", bytes)
}

// affordAccumulator refuses an accumulator that the machine could not solve with.
func affordAccumulator(rows, cols, responses int) error {
	return solver.NewMemoryLimit(0).Afford("the accumulator", ridgeBytes(rows, cols, responses))
}

// ridgeBytes estimates what ridge needs: two copies of the reduced rows, three
// squares, and four copies of each further response.
func ridgeBytes(rows, cols, responses int) float64 {
	width := float64(cols) + 2
	short := min(float64(rows), width)
	return 8 * short * (2*width + 3*short + 4*float64(responses-1))
}
