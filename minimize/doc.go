// Package minimize finds a local minimum of a smooth function of one or more
// variables, within bounds, by Newton's method or one of its relatives.
//
// Every method takes the same [Problem] and [Settings] and gives the same
// [Result], which says why it stopped and what it cost. Every method checks
// that what it found is a minimum.
//
// # Files
//
// A method only proposes steps. All else is shared:
//
//	types.go        the problem, the settings and the result
//	minimize.go     the one loop, and when it stops
//	objective.go    defaults, checks, and counted evaluations
//	linesearch.go   the safeguard of a step
//	check.go        what kind of point the loop stopped at
//	quadratic.go    the quadratic model that a Hessian gives
//	differences.go  finite differences, and the choice of their step
//
// The methods are in newton.go, fdnewton.go, secant.go, broyden.go,
// dehghanhajarian.go, descent.go, aitken.go and brent.go.
package minimize
