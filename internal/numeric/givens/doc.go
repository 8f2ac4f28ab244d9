// Package givens solves many small least-squares problems side by side, one in
// each lane of the processor's vectors, and in power series of a parameter s.
//
// What is known of some unknowns x is a set of equations aᵀx = θ whose errors are
// independent, each with a variance. The one way to change it is the scaled Givens
// rotation (Gentleman, 1973), which needs no square root. It takes a pivot p of
// variance d, in which some unknown has the coefficient 1, and an equation e of
// variance v, in which it has the coefficient a, and eliminates it from e:
//
//	S = v + a²d     cos = v/S     sin = a·d/S
//
//	e ← e − a·p           of variance S
//	p ← cos·p + sin·e     of variance cos·d
//
// The errors are again independent. No variance is ever subtracted from another,
// so they may differ by hundreds of orders of magnitude.
//
//	batch.go       lanes, equations, and the operations on them
//	triangle.go    a triangular set of equations, and its solution
//	tally.go       sums over the equations that are left when all unknowns are gone
//	kernels.go     the inner loops in plain Go
//	kernels_amd64.h  the same in vector instructions, for both widths
package givens
