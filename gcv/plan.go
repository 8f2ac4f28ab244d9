package gcv

import "slices"

// A plan is all that a local method is told, in log λ. Each slice has an entry
// for each penalty. A λ whose side is not interior is held at its start.
type plan struct {
	start, lower, upper []float64
	curvature           []float64 // rough, for methods that have no scale of their own
	sides               []side

	tol float64 // replaces Settings.Tol, if it is larger
}

// moves reports whether the plan leaves any λ free.
func (p plan) moves() bool { return slices.Contains(p.sides, interior) }

// atEnds returns the candidate for a plan that leaves no λ free.
func (p plan) atEnds(at sample) candidate {
	return candidate{
		sample:  at,
		status:  statusAt(p.sides),
		sides:   p.sides,
		plan:    p,
		history: []Iterate{{Point: at.Point}},
	}
}

// statusAt returns the status of a minimum whose λ lie at these sides.
func statusAt(sides []side) Status {
	switch {
	case slices.Contains(sides, interior):
		return Converged
	case slices.Contains(sides, lowEnd):
		return AtFloor
	}
	return AtCeiling
}

// freePenalties lists those whose λ is not held.
func (p plan) freePenalties() []int {
	var free []int
	for k, side := range p.sides {
		if side == interior {
			free = append(free, k)
		}
	}
	return free
}

// free returns the entries of values for the λ that are not held.
func (p plan) free(values []float64) []float64 {
	var free []float64
	for _, k := range p.freePenalties() {
		free = append(free, values[k])
	}
	return free
}

// whole is the inverse of free. The held entries come from others, or are 0 if that is nil.
func (p plan) whole(free, others []float64) []float64 {
	if free == nil {
		return nil
	}
	values := make([]float64, len(p.sides))
	copy(values, others)
	for i, k := range p.freePenalties() {
		values[k] = free[i]
	}
	return values
}
