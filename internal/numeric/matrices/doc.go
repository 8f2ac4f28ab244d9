// Package matrices reads the matrices that callers hand in, whatever their type.
//
//	kinds.go  the sparse and the matrix-free kind, as the solvers see them
//	shape.go  a matrix's size, where it may be nil
//	read.go   its nonzeros, and its rows
package matrices
