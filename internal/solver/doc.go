// Package solver holds what the solvers share. Each solver is a package below
// this one, which only linsys imports and which imports no other solver.
//
// A solver turns a [Problem] into a [Reduction], the work that depends on X
// alone. That gives a [Solver] for each response, which answers for any λ.
//
//	solver.go    the interfaces, and what a solver says of itself
//	sums.go      the sums that criteria are made of, and their derivatives
//	spectrum.go  those sums over a spectrum
//	problem.go   the checked problem
//	rows.go      its rows, and their checks
//	penalty.go   its penalties
//	errors.go    the errors, and the memory limit
//	index.go     picking and placing a vector's elements
package solver
