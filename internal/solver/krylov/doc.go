// Package krylov is the iterative solver. It needs only products with X, makes
// them for eight vectors at a time, and estimates the traces from random probes.
//
// With one penalty, one Lanczos run answers for every λ (Golub and von Matt, 1997):
//
//	lanczos.go    the solver, and how far it runs
//	standard.go   the problem in standard form, which has only a ridge penalty
//	nullspace.go  the directions that a penalty leaves free, and its inverse
//	run.go        the bidiagonalisation
//	runs.go       its runs from the responses and the probes
//	fraction.go   quadrature at any λ from their coefficients, with its bounds
//	logdet.go     the log determinant from that
//	sums.go       the traces from the probes
//	solution.go   the coefficients at one λ
//
// Otherwise the normal equations are solved anew at each λ:
//
//	pointwise.go  the solver
//	method.go     products with their matrix, and its preconditioner
//	conjugate.go  conjugate gradients on a block
//
// Both need:
//
//	krylov.go     setting up, and the choice between the two
//	operator.go   products of X with a block
//	factor.go     a sparse factor of a penalty, and solving with it
//	probes.go     how many probes to take
package krylov
