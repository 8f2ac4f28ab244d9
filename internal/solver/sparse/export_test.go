package sparse

import "github.com/gcvselect/gcvselect/internal/solver"

// Factorizations counts those that a reduction has really made, for all its responses.
func Factorizations(r solver.Reduction) int { return r.(*reduction).factor.count }
